// From the bytes that an editor or a spreadsheet saves to UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace fluxmarch {

struct Encoding {
    const char* name;
    std::string_view byte_order_mark;
    std::size_t unit;
    // Where in a unit an ASCII letter has its one byte that is not 0.
    std::size_t low_byte;
};

// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
Encoding encoding_of(std::string_view first_bytes);

// Lines then end in \n alone.
std::string decode_text(std::string bytes, const Encoding& encoding);
std::string decode_text(std::string bytes);

// Up to the last line end that more bytes could not lengthen.
std::size_t length_of_whole_lines(std::string_view bytes, const Encoding& encoding);

// Keeps what is valid UTF-8, and reads any other byte as Windows-1252.
std::string as_utf8(std::string_view bytes);

// The minus signs, spaces and quotation marks of a word processor become those of a keyboard.
std::string with_plain_signs(std::string_view text);

// The first character, with all its bytes in UTF-8.
std::string_view first_character(std::string_view text);

bool is_valid_character(std::string_view character);
bool is_ascii(std::string_view text);

}  // namespace fluxmarch
