#include "host/text/csv_columns.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

using Cells = std::vector<std::string_view>;

// Spaces come in runs. Empty cells at the end are left out.
Cells split_row(std::string_view line, char separator) {
    Cells cells;
    bool is_quoted = false;
    for (std::size_t start = 0, end = 0; end <= line.size(); ++end) {
        is_quoted = is_quoted != (end < line.size() && line[end] == '"');
        if (end == line.size() || (!is_quoted && (separator == ' ' ? is_space(line[end]) : line[end] == separator))) {
            if (end > start || separator != ' ') {
                cells.push_back(unquoted(line.substr(start, end - start)));
            }
            start = end + 1;
        }
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

class Lines {
public:
    explicit Lines(std::string_view all) : rest_(all) {}

    int number = 0;
    std::string_view text;

    bool advance() {
        if (rest_.empty()) {
            return false;
        }
        text = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
        ++number;
        return true;
    }

private:
    std::string_view rest_;
};

struct Header {
    Lines line;
    char separator;
    Names names;
    // How many of the required names it has.
    std::ptrdiff_t hits;
};

std::ptrdiff_t count_alike(const Names& names, const std::string& name) {
    return std::count_if(names.begin(), names.end(), [&](const std::string& other) { return are_alike(other, name); });
}

// A title may hold a field's name too, so the last line that fits is taken, and spaces separate only if nothing else
// does.
Header find_header(std::string_view text, const Names& required) {
    constexpr int most_lines_above = 50;
    Header best{Lines(text), ',', {}, 0};
    for (const std::string_view separators : {"\t;,", " "}) {
        const std::ptrdiff_t to_beat = best.hits;
        for (Lines line(text); line.advance() && line.number <= most_lines_above;) {
            // NumPy writes its header as a comment.
            const std::string_view words = line.text.substr(line.text.rfind('#', 0) == 0 ? 1 : 0, 1 << 16);
            for (const char separator : separators) {
                const Cells cells = split_row(words, separator);
                Header header{line, separator, {cells.begin(), cells.end()}, 0};
                header.hits = std::count_if(required.begin(), required.end(), [&](const std::string& name) {
                    return count_alike(header.names, name) > 0;
                });
                if (header.hits > to_beat && header.hits >= best.hits) {
                    best = std::move(header);
                }
            }
        }
    }
    return best;
}

class CsvReader {
public:
    CsvReader(std::string_view text, const std::string& source, const Names& required)
        : source_(source), header_(find_header(text, required)), line_(header_.line) {
        for (const std::string& name : required) {
            if (count_alike(header_.names, name) == 0) {
                fail(fmt::format("no header names a column {}. Put one above the numbers, with the names {}", name,
                                 list_of(required, "and")));
            }
        }
        // A lone column shows no separator, and a comma in it can only be a decimal one.
        header_.separator = header_.names.size() == 1 ? ';' : header_.separator;
    }

    CsvColumns read(const Names& wanted, std::size_t most_rows) {
        std::vector<std::optional<std::size_t>> places;
        for (const std::string& name : wanted) {
            const bool is_found = places.emplace_back(find_name(name, header_.names)).has_value();
            if ((!is_found && count_alike(header_.names, name) > 0) ||
                std::count(header_.names.begin(), header_.names.end(), name) > 1) {
                fail(fmt::format("several columns are called {}. Keep one", name));
            }
        }
        CsvColumns table{std::vector<std::vector<double>>(wanted.size()), {}};
        while (line_.advance()) {
            const Cells cells = split_row(line_.text, header_.separator);
            if (is_blank(cells) || ++table.rows > most_rows) {
                continue;
            }
            refuse_extra_cells(cells);
            table.lines.push_back(line_.number);
            for (std::size_t column = 0; column < wanted.size(); ++column) {
                if (const std::optional<std::size_t> place = places[column]) {
                    table.values[column].push_back(
                        number_in(*place < cells.size() ? cells[*place] : "", wanted[column]));
                }
            }
        }
        settle_marks();
        return table;
    }

private:
    struct Sighting {
        int line = 0;
        std::string_view text;
    };

    // The first number with a point or a comma that must be decimal, and the first where it need not be.
    struct Mark {
        Sighting certain;
        Sighting ambiguous;
    };

    [[noreturn]] void fail(const std::string& message) const { throw InputError({source_, line_.number, ""}, message); }

    bool is_blank(const Cells& cells) const {
        return cells.empty() || cells[0].rfind('#', 0) == 0 ||
               line_.text.find_first_not_of(", \t") == std::string_view::npos;
    }

    void refuse_extra_cells(const Cells& cells) const {
        if (cells.size() > header_.names.size()) {
            fail(fmt::format(
                "this row has {} values, and the header names {}. {}", cells.size(), header_.names.size(),
                header_.separator == ','
                    ? "A decimal comma splits a number in two: write 0.5, or separate columns with semicolons"
                    : "Give each column a name"));
        }
    }

    double number_in(std::string_view cell, const std::string& column) {
        const std::optional<TypedNumber> number = read_number(cell);
        if (!number) {
            fail(cell.empty() ? fmt::format("this row has no value of {}. Give one in each row", column)
                              : fmt::format("{} is {}. Give a finite number, without a unit or separators of thousands",
                                            column, in_quotes(std::string(cell))));
        }
        Mark& mark = number->mark == ',' ? comma_ : point_;
        if (Sighting& first = number->is_ambiguous ? mark.ambiguous : mark.certain;
            number->mark != 0 && first.line == 0) {
            first = {line_.number, cell};
        }
        return number->value;
    }

    // The other numbers of the file tell what the mark in 1,500 or 1.500 is.
    void settle_marks() {
        const auto refuse = [&](const Sighting& number, const std::string& message) {
            line_.number = number.line;
            fail(message);
        };
        if (comma_.certain.line > 0 && point_.certain.line > 0) {
            refuse(comma_.certain,
                   fmt::format("{} has a decimal comma, but {} on line {} has a point. Use one of the two",
                               comma_.certain.text, point_.certain.text, point_.certain.line));
        }
        if (comma_.ambiguous.line > 0 && comma_.certain.line == 0) {
            refuse(comma_.ambiguous, complaint_about_mark(comma_.ambiguous.text));
        }
        const bool expects_commas = comma_.certain.line > 0 || (header_.separator == ';' && header_.names.size() > 1);
        if (point_.ambiguous.line > 0 && point_.certain.line == 0 && expects_commas) {
            refuse(point_.ambiguous, complaint_about_mark(point_.ambiguous.text));
        }
    }

    const std::string& source_;
    Header header_;
    Lines line_;
    Mark point_;
    Mark comma_;
};

}  // namespace

CsvColumns read_csv_columns(std::string bytes, const std::string& source, const Names& required, const Names& optional,
                            std::size_t most_rows) {
    if (bytes.rfind("PK\x03\x04", 0) == 0 || bytes.rfind("\xD0\xCF\x11\xE0", 0) == 0) {
        throw InputError({source, 0, ""}, "this is a workbook or an archive. Save the sheet as CSV");
    }
    const std::string text = with_plain_signs(decode_text(std::move(bytes)));
    Names wanted = required;
    wanted.insert(wanted.end(), optional.begin(), optional.end());
    return CsvReader(text, source, required).read(wanted, most_rows);
}

}  // namespace fluxmarch
