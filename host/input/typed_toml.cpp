#include "host/input/typed_toml.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

struct Piece {
    enum class Kind { blank, word, string, symbol };

    Kind kind;
    std::string text;
    int line;

    bool is(char symbol) const { return kind == Kind::symbol && text[0] == symbol; }
};

// The length of a string in straight quotation marks, or 0 if it is not closed.
std::size_t length_of_string(std::string_view text) {
    const std::string triple(3, text[0]);
    const std::string_view mark = text.substr(0, text.substr(0, 3) == triple ? 3 : 1);
    for (std::size_t end = mark.size(); end < text.size() && (mark.size() > 1 || text[end] != '\n'); ++end) {
        if (text.substr(end, mark.size()) == mark) {
            return mark.size() > 1 ? std::min(text.find_first_not_of(text[0], end), text.size()) : end + 1;
        }
        end += text[end] == '\\' && mark[0] == '"' ? 1 : 0;
    }
    return 0;
}

class Splitter {
public:
    explicit Splitter(std::string_view text) : rest_(text) {}

    bool at_end() const { return rest_.empty(); }

    Piece next() {
        const std::string plain = with_plain_signs(first_character(rest_));
        const char letter = plain.empty() ? ' ' : plain[0];
        Piece piece{Piece::Kind::blank, "", line_};
        if (letter == '#' || (letter == ';' && starts_line_)) {
            take(rest_.find('\n'));
        } else if (letter == '"' || letter == '\'') {
            piece = {Piece::Kind::string, take_string(letter), piece.line};
        } else if (is_in_word(plain)) {
            piece.kind = Piece::Kind::word;
            while (!at_end() && is_in_word(with_plain_signs(first_character(rest_)))) {
                piece.text += with_plain_signs(take(first_character(rest_).size()));
            }
        } else {
            take(first_character(rest_).size());
            piece = {is_space(letter) && letter != '\n' ? Piece::Kind::blank : Piece::Kind::symbol, plain, piece.line};
        }
        starts_line_ = piece.is('\n') || (starts_line_ && piece.kind == Piece::Kind::blank);
        return piece;
    }

private:
    static bool is_in_word(const std::string& plain) {
        return plain.empty() || !is_ascii(plain) || is_in_name(plain[0]) || plain == "." || plain == "-" ||
               plain == "+";
    }

    std::string_view take(std::size_t length) {
        const std::string_view taken = rest_.substr(0, length);
        line_ += static_cast<int>(std::count(taken.begin(), taken.end(), '\n'));
        rest_.remove_prefix(taken.size());
        return taken;
    }

    std::string take_string(char mark) {
        if (const std::size_t length = rest_[0] == mark ? length_of_string(rest_) : 0; length > 0) {
            return std::string(take(length));
        }
        take(first_character(rest_).size());
        std::string text{mark};
        while (!at_end() && rest_[0] != '\n') {
            const std::string_view character = take(first_character(rest_).size());
            if (with_plain_signs(character) == std::string{mark}) {
                return text + mark;
            }
            text += character;
        }
        return text;
    }

    std::string_view rest_;
    int line_ = 1;
    bool starts_line_ = true;
};

// Mends one key and its value, which a list may spread over many lines.
class Statement {
public:
    Statement(Splitter& splitter, const Origin& origin) : origin_(origin) {
        for (int depth = 0; !splitter.at_end() && (pieces_.empty() || depth > 0 || !pieces_.back().is('\n'));) {
            const Piece& piece = pieces_.emplace_back(splitter.next());
            depth += (piece.is('[') || piece.is('{') ? 1 : 0) - (piece.is(']') || piece.is('}') ? 1 : 0);
            lists_have_semicolons_ = lists_have_semicolons_ || (depth > 0 && piece.is(';'));
        }
    }

    void append_to(std::string& text) {
        std::string brackets;
        bool is_value = false;
        for (std::size_t place = 0; place < pieces_.size(); ++place) {
            Piece& piece = pieces_[place];
            if (piece.is('[') || piece.is('{')) {
                brackets += piece.text;
                is_value = is_value && piece.is('[');
            } else if ((piece.is(']') || piece.is('}')) && !brackets.empty()) {
                brackets.pop_back();
            } else if (piece.is('=') || piece.is(',') || piece.is(';')) {
                is_value = piece.is('=') || (!brackets.empty() && brackets.back() == '[');
                piece.text = !piece.is(';') ? piece.text : (!brackets.empty() ? "," : (ends_line(place) ? " " : ";"));
            } else if (piece.kind == Piece::Kind::word && is_value) {
                mend_number(place, brackets.empty() || brackets.back() == '{' || lists_have_semicolons_);
            } else if (piece.kind == Piece::Kind::word && !is_ascii(piece.text)) {
                piece.text = quoted_parts(piece.text);
            }
            text += piece.text;
        }
    }

private:
    // TOML wants quotation marks around a key with accents.
    static std::string quoted_parts(const std::string& key) {
        std::string quoted;
        for (std::size_t start = 0, end = 0; start <= key.size(); start = end + 1) {
            end = std::min(key.find('.', start), key.size());
            quoted += (end > start ? '"' + key.substr(start, end - start) + '"' : "") + key.substr(end, 1);
        }
        return quoted;
    }

    [[noreturn]] void refuse(const Piece& piece, const std::string& message) const {
        throw InputError({origin_.source, origin_.key.empty() ? piece.line : 0, origin_.key}, message);
    }

    bool ends_line(std::size_t place) const {
        while (++place < pieces_.size() && pieces_[place].kind == Piece::Kind::blank) {
        }
        return place == pieces_.size() || pieces_[place].is('\n');
    }

    void mend_number(std::size_t place, bool may_have_comma) {
        Piece& piece = pieces_[place];
        if (may_have_comma && place + 2 < pieces_.size() && pieces_[place + 1].is(',')) {
            const std::string joined = piece.text + "," + pieces_[place + 2].text;
            if (const std::optional<TypedNumber> number = read_number(joined)) {
                if (number->is_ambiguous) {
                    refuse(piece, complaint_about_mark(joined));
                }
                piece.text = joined;
                pieces_[place + 1] = pieces_[place + 2] = {Piece::Kind::blank, "", piece.line};
            }
        }
        const std::optional<TypedNumber> number = read_number(piece.text);
        if (number && place > 1 && pieces_[place - 1].is(',') && piece.text[0] == '0' && is_digit(piece.text[1])) {
            refuse(piece, fmt::format("{},{} has a decimal comma or a separator of thousands, which splits it in a "
                                      "list. Write it with a point, or without a mark",
                                      pieces_[place - 2].text, piece.text));
        }
        if (number && !number->is_ambiguous) {
            piece.text = number->mark != 0 ? fmt::format("{:.17e}", number->value) : fmt::format("{}", number->value);
        }
    }

    const Origin& origin_;
    std::vector<Piece> pieces_;
    bool lists_have_semicolons_ = false;
};

}  // namespace

std::string mend_toml(std::string_view text, const Origin& origin) {
    std::string mended;
    for (Splitter splitter(text); !splitter.at_end();) {
        Statement(splitter, origin).append_to(mended);
    }
    return mended;
}

std::string cure_for_toml(std::string_view line) {
    const auto has = [&](const char* letters) { return line.find_first_of(letters) != std::string_view::npos; };
    if (has("\\")) {
        return "A backslash starts an escape. Write a path with / between its folders";
    }
    if (has(";")) {
        return "A semicolon does not separate settings. Put each on a line of its own";
    }
    if (!has("=[]\"'")) {
        return "Write a setting as key = value, and put # before a title or a note";
    }
    return "Write each line as key = value, each key once, lists in [square brackets], and names and formulas in "
           "\"quotation marks\"";
}

}  // namespace fluxmarch
