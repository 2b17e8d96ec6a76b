#include "host/text/dates.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

class DateScanner {
public:
    explicit DateScanner(std::string_view text) : rest_(trimmed(text)) {}

    std::optional<TypedDate> read() {
        const std::size_t digits = count_while(is_digit);
        date_.has_date = digits == 0 || rest_.substr(digits, 1) != ":";
        if (date_.has_date && !(digits == 8 ? read_packed_day() : read_day())) {
            return std::nullopt;
        }
        skip(" ,T_t");
        return rest_.empty() || (read_time() && read_zone() && rest_.empty()) ? std::optional(date_) : std::nullopt;
    }

private:
    struct Part {
        int value = -1;
        // 0 for the name of a month.
        std::size_t digits = 0;
    };

    static bool is_letter(char letter) { return lower_case(letter) >= 'a' && lower_case(letter) <= 'z'; }

    std::size_t count_while(bool (*holds)(char)) const {
        return static_cast<std::size_t>(std::find_if_not(rest_.begin(), rest_.end(), holds) - rest_.begin());
    }

    void skip(std::string_view letters) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(letters), rest_.size()));
    }

    bool take(std::string_view word) {
        const bool is_next = rest_.size() >= word.size() && find_in_any_case(rest_.substr(0, word.size()), word) == 0;
        rest_.remove_prefix(is_next ? word.size() : 0);
        return is_next;
    }

    Part number(std::size_t most_digits) {
        Part part{-1, std::min(count_while(is_digit), most_digits)};
        std::from_chars(rest_.data(), rest_.data() + part.digits, part.value);
        rest_.remove_prefix(part.digits);
        return part;
    }

    Part number_or_month() {
        constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                          "may",       "june",     "july",     "august",
                                                          "september", "october",  "november", "december"};
        const std::size_t letters = count_while(is_letter);
        for (std::size_t month = 0; month < months.size() && letters >= 3; ++month) {
            if (letters <= months[month].size() && take(months[month].substr(0, letters))) {
                return {static_cast<int>(month) + 1, 0};
            }
        }
        return number(4);
    }

    bool read_packed_day() {
        date_.year = number(4).value;
        date_.month = number(2).value;
        date_.day = number(2).value;
        return true;
    }

    bool read_day() {
        const Part first = number_or_month();
        const bool has_dots = rest_.substr(0, 1) == ".";
        skip("-/. ");
        const Part second = number_or_month();
        skip("-/., ");
        const Part third = number(4);
        const bool starts_with_year = first.digits == 4;
        date_.year = (starts_with_year ? first : third).value;
        date_.month = (first.digits == 0 ? first : second).value;
        date_.day = (starts_with_year ? third : (first.digits == 0 ? second : first)).value;
        date_.may_swap = !starts_with_year && !has_dots && first.digits > 0 && second.digits > 0;
        return (starts_with_year || third.digits == 4) && date_.month > 0 && date_.day > 0;
    }

    bool read_time() {
        int hour = number(date_.has_date ? 2 : 6).value;
        take(":");
        const int minute = number(2).value;
        double second = take(":") || count_while(is_digit) > 0 ? number(2).value : 0;
        if (take(".") || take(",")) {
            double unit = 1;
            for (; count_while(is_digit) > 0; rest_.remove_prefix(1)) {
                second += (rest_.front() - '0') * (unit /= 10);
            }
        }
        skip(" ");
        if (const bool is_after_noon = take("pm"); is_after_noon || take("am")) {
            hour = hour >= 1 && hour <= 12 ? hour % 12 + (is_after_noon ? 12 : 0) : -1;
        }
        date_.second_of_day = 3600.0 * hour + 60 * minute + second;
        return hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second < 61 &&
               (!date_.has_date || date_.second_of_day < 86'401);
    }

    bool read_zone() {
        skip(" ");
        date_.has_zone = take("z") || take("utc") || take("gmt");
        const int sign = take("+") ? 1 : (take("-") ? -1 : 0);
        if (sign == 0) {
            return true;
        }
        const int hours = number(2).value;
        const int minutes = take(":") || !rest_.empty() ? number(2).value : 0;
        date_.has_zone = true;
        date_.second_of_day -= sign * (3600 * hours + 60 * minutes);
        return hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60;
    }

    std::string_view rest_;
    TypedDate date_;
};

// In the Gregorian calendar, from a distant first of March. Nothing if there is no such day.
std::optional<std::int64_t> day_number(int year, int month, int day) {
    const auto first_of = [year](int its_month) {
        const std::int64_t years = year + 400 - (its_month <= 2 ? 1 : 0);
        const int since_march = its_month + (its_month <= 2 ? 9 : -3);
        return 365 * years + years / 4 - years / 100 + years / 400 + (153 * since_march + 2) / 5;
    };
    const bool exists = month >= 1 && month <= 12 && day >= 1 && day <= first_of(month + 1) - first_of(month);
    return exists ? std::optional(first_of(month) + day - 1) : std::nullopt;
}

}  // namespace

std::optional<TypedDate> read_date(std::string_view text) { return DateScanner(text).read(); }

void DateColumn::add(std::string_view text, int line) {
    const std::optional<TypedDate> date = read_date(text);
    if (!date) {
        throw InputError(
            {source_, line, ""},
            fmt::format("the time is {}. Give a number, or a date with its whole year such as 2024-03-01 12:00:00",
                        in_quotes(std::string(text))));
    }
    if (!empty() &&
        (date->has_date != rows_.front().first.has_date || date->has_zone != rows_.front().first.has_zone)) {
        throw InputError(
            {source_, line, ""},
            fmt::format("of this row and line {}, only one has a {}. Write all times alike", rows_.front().second,
                        date->has_date != rows_.front().first.has_date ? "date" : "time zone"));
    }
    rows_.emplace_back(*date, line);
}

bool DateColumn::has_month_first() const {
    const auto any_row = [&](const auto& holds) {
        return std::find_if(rows_.begin(), rows_.end(),
                            [&](const auto& row) { return row.first.may_swap && holds(row.first); });
    };
    if (const auto telling = any_row([](const TypedDate& date) { return std::max(date.day, date.month) > 12; });
        telling != rows_.end()) {
        return telling->first.month > 12;
    }
    // Within one day it makes no difference.
    const TypedDate& first = rows_.front().first;
    const auto other = any_row([&](const TypedDate& date) {
        return date.day != first.day || date.month != first.month || date.year != first.year;
    });
    if (other != rows_.end()) {
        throw InputError(
            {source_, other->second, ""},
            "no row tells whether the day or the month comes first in these dates. Write them as 2024-03-01");
    }
    return false;
}

std::vector<double> DateColumn::seconds() const {
    const bool swaps = has_month_first();
    std::vector<double> times;
    std::optional<std::int64_t> first_day;
    for (auto [date, line] : rows_) {
        if (swaps && date.may_swap) {
            std::swap(date.day, date.month);
        }
        const std::optional<std::int64_t> day = day_number(date.year, date.month, date.day);
        if (!day) {
            throw InputError({source_, line, ""}, fmt::format("there is no day {} in month {} of {}. Mend the date",
                                                              date.day, date.month, date.year));
        }
        first_day = first_day.value_or(*day);
        times.push_back(86'400 * static_cast<double>(*day - *first_day) + date.second_of_day);
    }
    const double earliest = *std::min_element(times.begin(), times.end());
    std::transform(times.begin(), times.end(), times.begin(), [=](double time) { return time - earliest; });
    return times;
}

}  // namespace fluxmarch
