#include "host/text/csv_rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/csv_lines.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"
#include "host/text/text_pieces.hpp"

namespace fluxmarch {

namespace {

using Cells = std::vector<std::string_view>;

// Spaces come in runs. Only a quotation mark that starts a cell hides separators.
Cells split_row(std::string_view line, char separator) {
    const std::string_view separators = separator == ' ' ? " \t" : std::string_view(&separator, 1);
    Cells cells;
    for (std::size_t start = 0; start <= line.size();) {
        std::size_t end = start;
        const std::size_t first = separator == ' ' ? start : line.find_first_not_of(' ', start);
        // A doubled mark closes the quotation and opens it again.
        for (std::size_t mark = first; mark < line.size() && line[mark] == '"'; mark = end) {
            end = std::min(line.find('"', mark + 1), line.size() - 1) + 1;
        }
        end = std::min(line.find_first_of(separators, end), line.size());
        if (end > start || separator != ' ') {
            cells.push_back(unquoted(line.substr(start, end - start)));
        }
        start = end + 1;
    }
    return cells;
}

std::size_t filled_count(const Cells& cells) {
    return static_cast<std::size_t>(
        cells.rend() - std::find_if(cells.rbegin(), cells.rend(), [](std::string_view cell) { return !cell.empty(); }));
}

struct Header {
    CsvLines line;
    char separator;
    Names names;
};

std::ptrdiff_t count_alike(const Names& names, const std::string& name) {
    return std::count_if(names.begin(), names.end(), [&](const std::string& other) { return are_alike(other, name); });
}

// Without their units. NumPy writes a header as a comment, and some put a label such as "columns:" first.
Names names_in_header(std::string_view line, char separator) {
    if (is_comment(line)) {
        line.remove_prefix(std::max(line.find('#'), line.find(": ") < 12 ? line.find(": ") : 0) + 1);
    }
    const Cells cells = split_row(line.substr(0, 1 << 16), separator);
    Names names;
    for (std::size_t column = 0; column < filled_count(cells); ++column) {
        const std::size_t unit = cells[column].find_first_of("([");
        if (unit != 0 || separator != ' ') {
            names.emplace_back(trimmed(cells[column].substr(0, unit)));
        }
    }
    return names;
}

bool has_numbers_below(Header header, const Names& required) {
    const Cells cells = header.line.advance_to_row() ? split_row(header.line.text, header.separator) : Cells{};
    return std::all_of(required.begin(), required.end(), [&](const std::string& name) {
        const std::size_t column = find_name(name, header.names).value_or(cells.size());
        return column < cells.size() && read_number(cells[column]);
    });
}

// A title or a comment may hold the fields' names too, so every line that could be the header is weighed.
Header find_header(std::string_view text, const Names& required) {
    constexpr int most_lines_above = 50;
    Header best{CsvLines(text), ',', {}};
    std::tuple<std::ptrdiff_t, bool, bool, bool> best_merit{1, false, false, false};
    for (CsvLines line(text); line.advance() && line.number <= most_lines_above;) {
        for (const char separator : {' ', '\t', ',', ';'}) {
            Header header{line, separator, names_in_header(line.text, separator)};
            const auto hits = std::count_if(required.begin(), required.end(), [&](const std::string& name) {
                return count_alike(header.names, name) > 0;
            });
            const std::tuple merit{hits, hits > 0 && has_numbers_below(header, required), !is_comment(line.text),
                                   separator != ' '};
            if (merit >= best_merit) {
                best = std::move(header);
                best_merit = merit;
            }
        }
    }
    return best;
}

class CsvReader {
public:
    CsvReader(std::istream& file, const std::string& source, const Names& required, bool may_choose = false)
        : source_(source),
          pieces_(file, source),
          piece_(pieces_.next()),
          header_(find_header(piece_, required)),
          line_(header_.line) {
        line_.separators = header_.separator == ' ' ? " \t" : std::string(1, header_.separator);
        line_.read_on = [this](std::string_view rest) -> std::string_view {
            piece_ = std::string(rest) + pieces_.next();
            return piece_;
        };
        if (piece_.rfind("PK\x03\x04", 0) == 0 || piece_.rfind(as_utf8("\xD0\xCF\x11\xE0"), 0) == 0) {
            throw InputError({source, 0, ""}, "this is a workbook or an archive. Save the sheet as CSV");
        }
        for (const std::string& name : required) {
            if (CsvLines first(piece_); may_choose && count_alike(header_.names, name) == 0 && first.advance_to_row()) {
                fail(
                    fmt::format("no header names a column {}, and the first row is {}. Say which one is meant with "
                                "column = \"NAME\"",
                                name, in_quotes(first.text)));
            }
            if (count_alike(header_.names, name) == 0) {
                fail(fmt::format("no header names a column {}. Put one above the numbers, with the names {}", name,
                                 list_of(required, "and")));
            }
        }
    }

    const Names& header() const { return header_.names; }

    std::size_t read(const CsvColumns& columns, std::size_t most_rows, const TextRowVisitor& visit) {
        Names wanted = columns.numbers;
        wanted.insert(wanted.end(), columns.texts.begin(), columns.texts.end());
        Cells texts(columns.texts.size());
        std::vector<std::optional<std::size_t>> places;
        for (const std::string& name : wanted) {
            const bool is_found = places.emplace_back(find_name(name, header_.names)).has_value();
            if ((!is_found && count_alike(header_.names, name) > 0) ||
                std::count(header_.names.begin(), header_.names.end(), name) > 1) {
                fail(fmt::format("several columns are called {}. Keep one", name));
            }
        }
        std::vector<double> values(wanted.size(), NAN);
        std::size_t rows = 0;
        while (line_.advance_to_row()) {
            if (++rows > most_rows) {
                continue;
            }
            // A lone column shows no separator, so a comma inside it is a decimal one.
            const std::string_view row = line_.text;
            const Cells cells = split_row(row.substr(0, row.find_last_not_of(',') + 1), header_.separator);
            refuse_other_count(cells);
            for (std::size_t column = 0; column < wanted.size(); ++column) {
                if (const std::optional<std::size_t> place = places[column]) {
                    const std::string_view cell = *place < cells.size() ? cells[*place] : "";
                    const bool may_be_text = column >= columns.numbers.size();
                    values[column] = number_in(cell, wanted[column], may_be_text);
                    if (may_be_text) {
                        texts[column - columns.numbers.size()] = cell;
                    }
                }
            }
            visit(values, texts, line_.number);
        }
        settle_marks();
        return rows;
    }

private:
    struct Sighting {
        int line = 0;
        std::string text;
    };

    // The first number with a point or a comma that must be decimal, and the first where it need not be.
    struct Mark {
        Sighting certain;
        Sighting ambiguous;
    };

    [[noreturn]] void fail(const std::string& message) const { throw InputError({source_, line_.number, ""}, message); }

    // Where spaces or tabs separate, a short row may lack any of its values.
    void refuse_other_count(const Cells& cells) const {
        const std::size_t columns = header_.names.size();
        if (filled_count(cells) > columns || (is_space(header_.separator) && cells.size() < columns)) {
            fail(fmt::format(
                "this row has {}, and the header names {}. {}",
                counted(static_cast<double>(filled_count(cells)), "value"), columns,
                header_.separator == ','
                    ? "A decimal comma splits a number in two: write 0.5, or separate columns with semicolons"
                    : "Give each column one name without spaces, and a value in each row"));
        }
    }

    // A quoted cell before it may have taken several lines.
    int line_of(std::string_view cell) const {
        const std::ptrdiff_t breaks = cell.empty() ? 0 : std::count(line_.text.data(), cell.data(), '\n');
        return static_cast<int>(std::min<std::ptrdiff_t>(line_.number + breaks, std::numeric_limits<int>::max()));
    }

    double number_in(std::string_view cell, const std::string& column, bool may_be_text) {
        const std::optional<TypedNumber> number = read_number(cell);
        if (!number && may_be_text && !cell.empty()) {
            return NAN;
        }
        if (!number) {
            throw InputError(
                {source_, line_of(cell), ""},
                cell.empty() ? fmt::format("this row has no value of {}. Give one in each row", column)
                             : fmt::format("{} is {}. Give a finite number, without a unit or separators of thousands",
                                           column, in_quotes(std::string(cell))));
        }
        Mark& mark = number->mark == ',' ? comma_ : point_;
        if (Sighting& first = number->is_ambiguous ? mark.ambiguous : mark.certain;
            number->mark != 0 && first.line == 0) {
            first = {line_of(cell), std::string(cell)};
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
    TextPieces pieces_;
    std::string piece_;
    Header header_;
    CsvLines line_;
    Mark point_;
    Mark comma_;
};

}  // namespace

std::size_t read_csv_rows(std::istream& file, const std::string& source, const Names& required, const Names& optional,
                          std::size_t most_rows, const RowVisitor& visit) {
    Names wanted = required;
    wanted.insert(wanted.end(), optional.begin(), optional.end());
    return CsvReader(file, source, required)
        .read({wanted, {}}, most_rows,
              [&](const std::vector<double>& values, const Cells& /*texts*/, int line) { visit(values, line); });
}

void read_chosen_rows(std::istream& file, const std::string& source, const std::string& column,
                      const std::function<CsvColumns(const Names& header)>& choose, const TextRowVisitor& visit) {
    CsvReader reader(file, source, {column}, true);
    reader.read(choose(reader.header()), SIZE_MAX, visit);
}

}  // namespace fluxmarch
