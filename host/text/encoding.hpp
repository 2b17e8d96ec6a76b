// From the bytes that an editor or a spreadsheet saves to UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace fluxmarch {

// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Lines then end in \n alone.
std::string decode_text(std::string bytes);

// Keeps what is valid UTF-8, and reads any other byte as Windows-1252.
std::string as_utf8(std::string_view bytes);

// The minus signs, spaces and quotation marks of a word processor become those of a keyboard.
std::string with_plain_signs(std::string_view text);

// The first character, with all its bytes in UTF-8.
std::string_view first_character(std::string_view text);

bool is_valid_character(std::string_view character);
bool is_ascii(std::string_view text);

}  // namespace fluxmarch
