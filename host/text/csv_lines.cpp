#include "host/text/csv_lines.hpp"

#include <algorithm>
#include <limits>

#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"
#include "host/text/text_pieces.hpp"

namespace fluxmarch {
namespace {

// Whether these letters, going away from a quotation mark, put it at an end of its cell.
template <class Letters>
bool borders_cell(Letters letter, Letters end, std::string_view separators) {
    letter =
        std::find_if(letter, end, [&](char next) { return next != ' ' || separators.find(' ') < separators.size(); });
    return letter == end || *letter == '\n' || separators.find(*letter) < separators.size();
}

// A doubled mark is text.
std::size_t closing_mark(std::string_view text, std::size_t opening) {
    std::size_t mark = text.find('"', opening + 1);
    while (mark < text.size() && text.substr(mark + 1, 1) == "\"") {
        mark = text.find('"', mark + 2);
    }
    return mark;
}

struct LineEnd {
    std::size_t place;
    // Whether more text could close a quotation, and so move it.
    bool is_in_doubt;
};

// A quotation that does not end its cell was a stray mark, and spans no lines.
LineEnd end_of_first_line(std::string_view text, std::string_view separators) {
    std::string_view line = text.substr(0, text.find('\n'));
    for (std::size_t mark = line.find('"'); mark < line.size() && !is_comment(line); mark = line.find('"', mark + 1)) {
        if (!borders_cell(std::make_reverse_iterator(text.begin() + mark), text.rend(), separators)) {
            continue;
        }
        mark = closing_mark(text, mark);
        if (mark >= text.size()) {
            return {line.size(), true};
        }
        if (mark > line.size() && borders_cell(text.begin() + mark + 1, text.end(), separators)) {
            line = text.substr(0, text.find('\n', mark));
        }
    }
    return {line.size(), false};
}

// Where straight marks quote the cells, curly ones are text inside them.
std::string plain_line(std::string_view line) {
    if (line.find('"') == std::string_view::npos) {
        return with_plain_signs(line);
    }
    std::string result;
    while (!line.empty()) {
        const std::string_view character = first_character(line);
        const std::string plain = with_plain_signs(character);
        result += plain == "\"" ? character : plain;
        line.remove_prefix(character.size());
    }
    return result;
}

}  // namespace

bool is_comment(std::string_view line) {
    line = trimmed(line);
    if (line.substr(0, 1) != "#") {
        return false;
    }
    const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
    return word != "#N/A" && word.back() != '!' && word.back() != '?';
}

bool CsvLines::extend() {
    const std::size_t held = rest_.size();
    rest_ = read_on && held < TextPieces::longest_line ? read_on(rest_) : rest_;
    return rest_.size() > held;
}

bool CsvLines::advance() {
    if (rest_.empty() && !extend()) {
        return false;
    }
    LineEnd end = end_of_first_line(rest_, separators);
    while (end.is_in_doubt && extend()) {
        end = end_of_first_line(rest_, separators);
    }
    const std::string_view line = rest_.substr(0, end.place);
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    if (is_ascii(line)) {
        text = line;
    } else {
        text = plain_line(line);
    }
    number = static_cast<int>(std::min<long long>(lines_passed_ + 1, std::numeric_limits<int>::max()));
    lines_passed_ += 1 + std::count(line.begin(), line.end(), '\n');
    return true;
}

bool CsvLines::advance_to_row() {
    while (advance()) {
        if (!is_comment(text) && text.find_first_not_of(",; \t\n\"") != std::string::npos) {
            return true;
        }
    }
    return false;
}

}  // namespace fluxmarch
