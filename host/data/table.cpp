#include "host/data/table.hpp"

#include <fmt/format.h>

#include "host/support/free_memory.hpp"
#include "host/text/csv_rows.hpp"
#include "host/text/dates.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

// The header's own spelling of the first of these that it has, and that is not yet taken.
std::optional<std::string> column_among(const Names& header, const Names& names, const Names& taken) {
    for (const std::string& name : names) {
        const std::optional<std::size_t> found = find_name(name, header);
        if (found && std::count(taken.begin(), taken.end(), header[*found]) == 0) {
            return header[*found];
        }
    }
    return std::nullopt;
}

class TableReader {
public:
    explicit TableReader(const std::string& source) : dates_(source) { table_.source = source; }

    DataTable read(std::istream& file, const std::string& column) {
        read_chosen_rows(
            file, table_.source, column, [&](const Names& header) { return choose(header, column); },
            [&](const std::vector<double>& values, const std::vector<std::string_view>& texts, int line) {
                add_row(values, texts, line);
            });
        if (table_.values.empty()) {
            throw InputError({table_.source, 0, ""}, "the file has a header and no rows. Give the values below it");
        }
        if (!dates_.empty()) {
            static_cast<std::vector<double>&>(table_.times) = dates_.seconds();
        }
        return std::move(table_);
    }

private:
    CsvColumns choose(const Names& header, const std::string& column) {
        CsvColumns columns{{column_among(header, {column}, {}).value_or(column)}, {}};
        for (int axis = 0; axis < 3; ++axis) {
            const std::string name(1, axis_name(axis));
            // ParaView and Fluent have names of their own.
            if (const auto found = column_among(
                    header,
                    {name, fmt::format("Points:{}", axis), fmt::format("Points_{}", axis), name + "-coordinate"},
                    columns.numbers)) {
                columns.numbers.push_back(*found);
                axes_.push_back(axis);
            }
        }
        Names taken = columns.numbers;
        // Beside coordinates, that is a temperature.
        taken.insert(taken.end(), axes_.empty() ? 0 : 1, "T");
        const std::optional<std::string> date = column_among(header, {"date"}, taken);
        const std::optional<std::string> time = column_among(header, {"time", "t", "datetime", "timestamp"}, taken);
        for (const std::optional<std::string>& name : {date, time}) {
            columns.texts.insert(columns.texts.end(), name ? 1 : 0, name.value_or(""));
        }
        has_only_dates_ = date && !time;
        return columns;
    }

    void add_time(double number, const std::vector<std::string_view>& texts, int line) {
        // A number in a column of dates is one such as 20240301.
        const bool is_date = std::isnan(number) || has_only_dates_;
        if (is_date ? !table_.times.empty() : !dates_.empty()) {
            throw InputError({table_.source, line, ""},
                             fmt::format("the time is {}, and those above are {}. Write all times alike",
                                         in_quotes(std::string(texts.back())), is_date ? "numbers" : "dates"));
        }
        if (!is_date) {
            table_.times.push_back(number);
        } else if (texts.size() == 2 && !read_date(texts.back()).value_or(TypedDate{}).has_date) {
            dates_.add(fmt::format("{} {}", texts.front(), texts.back()), line);
        } else {
            dates_.add(texts.back(), line);
        }
    }

    void add_row(const std::vector<double>& values, const std::vector<std::string_view>& texts, int line) {
        constexpr std::size_t rows_between_looks = 1 << 20;
        constexpr double bytes_of_a_row = 200;
        const std::size_t rows = table_.values.size() + 1;
        if (rows % rows_between_looks == 0 && bytes_of_a_row * static_cast<double>(rows) > free_memory()) {
            throw InputError({table_.source, line, ""},
                             "the file has more rows than this machine has memory for. Thin it out");
        }
        table_.values.push_back(values.front());
        table_.lines.push_back(line);
        for (std::size_t column = 0; column < axes_.size(); ++column) {
            table_.coordinates[axes_[column]].push_back(values[column + 1]);
        }
        if (!texts.empty()) {
            add_time(values.back(), texts, line);
        }
    }

    DataTable table_;
    std::vector<int> axes_;
    bool has_only_dates_ = false;
    DateColumn dates_;
};

// Loggers write these for a value that they lack.
void warn_of_fillers(const DataTable& table, Warnings& warnings) {
    const auto is_filler = [](double value) {
        return value == -999 || value == -9999 || value == -99'999 || value == -999'999;
    };
    const auto filler = std::find_if(table.values.begin(), table.values.end(), is_filler);
    if (filler != table.values.end() && std::all_of(table.values.begin(), table.values.end(), [&](double value) {
            return is_filler(value) || value > *filler / 2;
        })) {
        warnings.add(table.origin_of(filler - table.values.begin()),
                     fmt::format("{:g} is taken as a value. If it marks a missing one, take such rows out", *filler));
    }
}

}  // namespace

DataTable read_table(std::istream& file, const std::string& source, const DataColumn& column, Warnings& warnings) {
    // The header's units are passed over.
    const std::string name(trimmed(std::string_view(column.name).substr(0, column.name.find_first_of("(["))));
    DataTable table =
        TableReader(source).read(file, column.component ? fmt::format("{}:{}", name, *column.component) : name);
    warn_of_fillers(table, warnings);
    return table;
}

}  // namespace fluxmarch
