#include "host/text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>

namespace fluxmarch {

namespace {

using namespace std::string_view_literals;

constexpr std::array<Encoding, 4> wide_encodings{{{"UTF-32LE", "\xFF\xFE\0\0"sv, 4, 0},
                                                  {"UTF-32BE", "\0\0\xFE\xFF"sv, 4, 3},
                                                  {"UTF-16LE", "\xFF\xFE", 2, 0},
                                                  {"UTF-16BE", "\xFE\xFF", 2, 1}}};
constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

// Without a mark, the first two letters tell.
bool is_in(const Encoding& encoding, std::string_view bytes) {
    bool fits = bytes.size() >= 2 * encoding.unit;
    for (std::size_t byte = 0; fits && byte < 2 * encoding.unit; ++byte) {
        fits = (bytes[byte] != 0) == (byte % encoding.unit == encoding.low_byte);
    }
    return fits || bytes.substr(0, encoding.byte_order_mark.size()) == encoding.byte_order_mark;
}

// A unit that means nothing in that encoding becomes a question mark.
std::string converted(std::string_view bytes, const char* encoding, std::size_t unit) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw std::runtime_error(std::string("this system's iconv cannot read ") + encoding);
    }
    std::string text(bytes.size() / unit * 4, '\0');
    char* in = const_cast<char*>(bytes.data());
    char* out = text.data();
    std::size_t left = bytes.size();
    std::size_t room = text.size();
    while (left >= unit) {
        if (iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && left >= unit) {
            *out++ = '?';
            --room;
            in += unit;
            left -= unit;
        }
    }
    iconv_close(converter);
    text.resize(text.size() - room);
    return text;
}

void unify_line_ends(std::string& text) {
    std::size_t kept = std::min(text.find('\r'), text.size());
    for (std::size_t next = kept; next < text.size(); ++next) {
        if (text[next] != '\r' || text[next + 1] != '\n') {
            text[kept++] = text[next] == '\r' ? '\n' : text[next];
        }
    }
    text.resize(kept);
}

}  // namespace

bool is_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(), [](unsigned char byte) { return byte < 0x80; });
}

std::string_view first_character(std::string_view text) {
    const auto byte = [&](std::size_t place) {
        return place < text.size() ? static_cast<unsigned char>(text[place]) : 0U;
    };
    const std::size_t most = byte(0) < 0xC0 ? 1 : (byte(0) < 0xE0 ? 2 : (byte(0) < 0xF0 ? 3 : 4));
    std::size_t length = 1;
    while (length < most && (byte(length) & 0xC0U) == 0x80U) {
        ++length;
    }
    return text.substr(0, length);
}

bool is_valid_character(std::string_view character) {
    const auto lies_in = [&](std::string_view first, std::string_view last) {
        return character.size() == first.size() && first <= character && character <= last;
    };
    return is_ascii(character) || lies_in("\xC2\x80", "\xDF\xBF") || lies_in("\xE0\xA0\x80", "\xED\x9F\xBF") ||
           lies_in("\xEE\x80\x80", "\xEF\xBF\xBF") || lies_in("\xF0\x90\x80\x80", "\xF4\x8F\xBF\xBF");
}

std::string as_utf8(std::string_view bytes) {
    static const std::array<std::string, 256> legacy = [] {
        std::array<std::string, 256> letters;
        for (std::size_t code = 0x80; code < letters.size(); ++code) {
            letters[code] = converted(std::string(1, static_cast<char>(code)), "CP1252", 1);
        }
        return letters;
    }();
    std::string text;
    while (!bytes.empty()) {
        const std::string_view character = first_character(bytes);
        const bool is_valid = is_valid_character(character);
        text += is_valid ? character : legacy[static_cast<unsigned char>(bytes[0])];
        bytes.remove_prefix(is_valid ? character.size() : 1);
    }
    return text;
}

Encoding encoding_of(std::string_view first_bytes) {
    const auto wide = std::find_if(wide_encodings.begin(), wide_encodings.end(),
                                   [&](const Encoding& encoding) { return is_in(encoding, first_bytes); });
    return wide != wide_encodings.end() ? *wide : Encoding{"UTF-8", byte_order_mark, 1, 0};
}

std::size_t length_of_whole_lines(std::string_view bytes, const Encoding& encoding) {
    const auto unit_of = [&](char letter) {
        std::string unit(encoding.unit, '\0');
        unit[encoding.low_byte] = letter;
        return unit;
    };
    const std::string line_feed = unit_of('\n');
    const std::string carriage_return = unit_of('\r');
    const std::size_t whole_units = bytes.size() / encoding.unit * encoding.unit;
    for (std::size_t end = whole_units; end > 0; end -= encoding.unit) {
        const std::string_view unit = bytes.substr(end - encoding.unit, encoding.unit);
        if (unit == line_feed || (unit == carriage_return && end < whole_units)) {
            return end;
        }
    }
    return 0;
}

std::string decode_text(std::string bytes) {
    const Encoding encoding = encoding_of(bytes);
    return decode_text(std::move(bytes), encoding);
}

std::string decode_text(std::string bytes, const Encoding& encoding) {
    if (encoding.unit > 1) {
        bytes = converted(bytes, encoding.name, encoding.unit);
    } else if (!is_ascii(bytes)) {
        bytes = as_utf8(bytes);
    }
    bytes.erase(0, bytes.rfind(byte_order_mark, 0) == 0 ? byte_order_mark.size() : 0);
    // DOS ends a file with this.
    bytes.erase(bytes.find_last_not_of('\x1A') + 1);
    unify_line_ends(bytes);
    return bytes;
}

std::string with_plain_signs(std::string_view text) {
    // clang-format off
    static const std::map<std::string_view, std::string_view> plain{
        {"\u2212", "-"}, {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"}, {"\u2013", "-"}, {"\u2014", "-"},
        {"\u00A0", " "}, {"\u2007", " "}, {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "},
        {"\u200B", ""},  {"\u200E", ""},  {"\u2060", ""},  {"\uFEFF", ""},
        {"\u201C", "\""}, {"\u201D", "\""}, {"\u201E", "\""}, {"\u00AB", "\""}, {"\u00BB", "\""},
        {"\u2018", "'"}, {"\u2019", "'"}, {"\u201A", "'"}, {"\u00D7", "*"}};
    // clang-format on
    if (is_ascii(text)) {
        return std::string(text);
    }
    std::string result;
    while (!text.empty()) {
        const std::string_view character = first_character(text);
        const auto found = character.size() > 1 ? plain.find(character) : plain.end();
        result += found != plain.end() ? found->second : character;
        text.remove_prefix(character.size());
    }
    return result;
}

}  // namespace fluxmarch
