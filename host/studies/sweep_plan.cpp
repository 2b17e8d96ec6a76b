#include "host/studies/sweep_plan.hpp"

#include <set>
#include <utility>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr double most_swept_runs = 10'000;

// A list, a table, a call or a text in quotation marks stays whole.
Names split_outside_brackets(const std::string& text, char separator) {
    Names parts(1);
    int depth = 0;
    char quote = 0;
    for (const char letter : text) {
        if (quote != 0 || letter == '"' || letter == '\'') {
            quote = quote == 0 ? letter : (letter == quote ? '\0' : quote);
        } else if (letter == separator && depth == 0) {
            parts.emplace_back();
            continue;
        } else if (const std::size_t bracket = std::string_view("([{)]}").find(letter);
                   bracket != std::string_view::npos) {
            depth += bracket < 3 ? 1 : -1;
        }
        parts.back() += letter;
    }
    std::transform(parts.begin(), parts.end(), parts.begin(), trimmed);
    return parts;
}

Names values_of_range(const Names& parts, const Origin& origin) {
    const std::vector<double> numbers = Variation{"", parts}.numbers();
    if (numbers.size() != 3 || numbers[2] != std::floor(numbers[2]) || numbers[2] < 2 || numbers[2] > most_swept_runs) {
        throw InputError(
            origin,
            fmt::format(
                "a range is FROM:TO:COUNT, with two numbers and a count from 2 to {}. Write it as time.cfl=0.5:1.2:15",
                most_swept_runs));
    }
    Names values;
    for (int step = 0; step < numbers[2]; ++step) {
        const double share = step / (numbers[2] - 1);
        const double value = (1 - share) * numbers[0] + share * numbers[1];
        // Round-off must not show in a value, or move one off a limit such as 1.
        values.push_back(
            fmt::format("{:.12g}", std::abs(value) < 1e-13 * std::abs(numbers[1] - numbers[0]) ? 0 : value));
    }
    return values;
}

}  // namespace

Variation Variation::parse(const std::string& text) {
    const Origin origin{"--vary " + in_quotes(text), 0, ""};
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
        throw InputError(origin, "this is not KEY=A,B,C or KEY=FROM:TO:COUNT. Write it as --vary time.cfl=0.5,0.9");
    }
    Names values = split_outside_brackets(text.substr(equals + 1), ',');
    if (const Names parts = split_outside_brackets(values.front(), ':'); values.size() == 1 && parts.size() > 1) {
        values = values_of_range(parts, origin);
    }
    if (std::count(values.begin(), values.end(), "") > 0) {
        throw InputError(origin, "a value is empty. Put one comma between two values, and no space after it");
    }
    return {std::string(trimmed(text.substr(0, equals))), values};
}

std::vector<double> Variation::numbers() const {
    std::vector<double> numbers;
    for (const std::string& value : values) {
        if (const std::optional<TypedNumber> number = read_number(value); number && number->mark != ',') {
            numbers.push_back(number->value);
        }
    }
    return numbers.size() == values.size() ? numbers : std::vector<double>{};
}

std::vector<std::vector<std::size_t>> combinations_of(const std::vector<Variation>& variations) {
    if (variations.empty()) {
        throw InputError("a sweep needs a key to vary. Give one, as in --vary time.cfl=0.5:1.2:15");
    }
    double count = 1;
    std::set<std::string> keys;
    for (const auto& [key, values] : variations) {
        if (values.empty() || !keys.insert(key).second) {
            throw InputError(fmt::format("the sweep has {} {}. Give one list of values for each key",
                                         values.empty() ? "no value for" : "two lists for", in_quotes(key)));
        }
        count *= static_cast<double>(values.size());
    }
    if (count > most_swept_runs) {
        throw InputError(fmt::format("this makes {}, and the limit is {}. Give fewer values", counted(count, "run"),
                                     counted(most_swept_runs, "run")));
    }
    std::vector<std::vector<std::size_t>> combinations(1);
    for (const Variation& variation : variations) {
        for (const std::vector<std::size_t>& earlier : std::exchange(combinations, {})) {
            for (std::size_t value = 0; value < variation.values.size(); ++value) {
                combinations.emplace_back(earlier).push_back(value);
            }
        }
    }
    return combinations;
}

}  // namespace fluxmarch
