#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Dates and times of day, as loggers and spreadsheets write them.

namespace fluxmarch {

struct TypedDate {
    bool has_date = false;
    // As 01/03/2024, where the other rows must tell whether the day or the month comes first. The day is taken to.
    bool may_swap = false;
    bool has_zone = false;
    int year = 1970;
    int month = 1;
    int day = 1;
    // In UTC if it has a zone.
    double second_of_day = 0;
};

std::optional<TypedDate> read_date(std::string_view text);

// All the dates of one file. Every function throws InputError.
class DateColumn {
public:
    explicit DateColumn(std::string source) : source_(std::move(source)) {}

    bool empty() const { return rows_.empty(); }
    void add(std::string_view text, int line);
    // From the earliest date.
    std::vector<double> seconds() const;

private:
    bool has_month_first() const;

    std::string source_;
    std::vector<std::pair<TypedDate, int>> rows_;
};

}  // namespace fluxmarch
