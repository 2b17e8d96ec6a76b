// Names and numbers as people type them. Nothing here looks at the locale.
#pragma once

#include <optional>
#include <string_view>

#include "host/support/errors.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr char lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}
constexpr bool is_in_name(char letter) {
    return is_digit(letter) || letter == '_' || (lower_case(letter) >= 'a' && lower_case(letter) <= 'z');
}
constexpr bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
// Without the spaces and the pair of quotation marks around it.
std::string_view unquoted(std::string_view text);

// Where `word` first stands in `text`, in any letter case.
std::size_t find_in_any_case(std::string_view text, std::string_view word, std::size_t from = 0);

// Whatever the letter case, and with -, _ or a space between their parts or not.
bool are_alike(std::string_view name, std::string_view other);
// The place of that very name, or else of the only one that is alike.
std::optional<std::size_t> find_name(std::string_view name, const Names& names);

// The enumerator at that name's place. Throws InputError, with `subject` as "--backend".
template <class Choice, class List>
Choice choice_named(const std::string& subject, const std::string& name, const List& list) {
    const Names names(list.begin(), list.end());
    if (const std::optional<std::size_t> found = find_name(name, names)) {
        return static_cast<Choice>(*found);
    }
    throw InputError(subject + " is " + in_quotes(name) + ". " + suggest(name, names));
}

struct TypedNumber {
    double value = 0;
    // Its decimal point or comma, or 0.
    char mark = 0;
    // As in 1,500, where the mark could separate thousands.
    bool is_ambiguous = false;
};

// A finite number and nothing else, with a decimal point or comma.
std::optional<TypedNumber> read_number(std::string_view text);
// Why a number with an ambiguous mark is refused, and the cure.
std::string complaint_about_mark(std::string_view number);

}  // namespace fluxmarch
