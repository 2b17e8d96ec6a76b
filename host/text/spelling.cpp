#include "host/text/spelling.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "host/text/encoding.hpp"

namespace fluxmarch {

namespace {

std::string bare_name(std::string_view name) {
    std::string bare = lower_case(with_plain_signs(name));
    // The capitals of Latin-1, in UTF-8.
    for (std::size_t lead = bare.find('\xC3'); lead < bare.size(); lead = bare.find('\xC3', lead + 1)) {
        if (const auto code = static_cast<unsigned char>(bare[lead + 1]); code >= 0x80 && code <= 0x9E) {
            bare[lead + 1] = static_cast<char>(code + 0x20);
        }
    }
    bare.erase(std::remove_if(bare.begin(), bare.end(),
                              [](char letter) { return letter == '-' || letter == '_' || is_space(letter); }),
               bare.end());
    return bare;
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string lower(text);
    std::transform(lower.begin(), lower.end(), lower.begin(), [](char letter) { return lower_case(letter); });
    return lower;
}

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_space(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && is_space(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

std::string_view unquoted(std::string_view text) {
    text = trimmed(text);
    const bool is_quoted = text.size() > 1 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
    return is_quoted ? trimmed(text.substr(1, text.size() - 2)) : text;
}

std::size_t find_in_any_case(std::string_view text, std::string_view word, std::size_t from) {
    const auto found = std::search(text.begin() + from, text.end(), word.begin(), word.end(),
                                   [](char one, char other) { return lower_case(one) == lower_case(other); });
    return found != text.end() ? static_cast<std::size_t>(found - text.begin()) : std::string_view::npos;
}

bool are_alike(std::string_view name, std::string_view other) { return bare_name(name) == bare_name(other); }

std::optional<std::size_t> find_name(std::string_view name, const Names& names) {
    const auto is_alike = [bare = bare_name(name)](const std::string& other) { return bare_name(other) == bare; };
    auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end() && std::count_if(names.begin(), names.end(), is_alike) == 1) {
        found = std::find_if(names.begin(), names.end(), is_alike);
    }
    return found != names.end() ? std::optional(static_cast<std::size_t>(found - names.begin())) : std::nullopt;
}

std::optional<TypedNumber> read_number(std::string_view text) {
    std::string digits(unquoted(text));
    const std::size_t first = !digits.empty() && (digits[0] == '+' || digits[0] == '-') ? 1 : 0;
    TypedNumber number;
    if (const std::size_t mark = digits.find_first_of(".,"); mark != std::string::npos) {
        number.mark = std::exchange(digits[mark], '.');
        const bool has_three_after = digits.size() == mark + 4 && std::all_of(digits.end() - 3, digits.end(), is_digit);
        number.is_ambiguous = has_three_after && mark > first && mark <= first + 3 && digits[first] != '0';
        if (number.mark == ',' && !is_digit(digits[mark + 1])) {
            return std::nullopt;
        }
    }
    // Fortran's exponent.
    std::replace_if(
        digits.begin(), digits.end(), [](char letter) { return lower_case(letter) == 'd'; }, 'e');
    const char* const end = digits.data() + digits.size();
    const auto [stop, problem] = std::from_chars(digits.data() + first, end, number.value);
    if (problem != std::errc{} || stop != end || digits[first] == '-' || !std::isfinite(number.value)) {
        return std::nullopt;
    }
    number.value = digits[0] == '-' ? -number.value : number.value;
    return number;
}

std::string complaint_about_mark(std::string_view number) {
    std::string whole(unquoted(number));
    std::string decimal = whole;
    const std::size_t mark = whole.find_first_of(".,");
    const char* const name = whole[mark] == ',' ? "comma" : "point";
    return fmt::format("{} may have a decimal {} or a separator of thousands. Write {}0 or {}", unquoted(number), name,
                       decimal.replace(mark, 1, "."), whole.erase(mark, 1));
}

}  // namespace fluxmarch
