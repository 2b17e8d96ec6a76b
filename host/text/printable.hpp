// Text that is safe on a terminal. A control character becomes an escape such as \u001b, which JSON and TOML read as
// that character, and a byte that is not UTF-8 becomes one such as \xe9.
#pragma once

#include <string>
#include <string_view>

namespace fluxmarch {

// On one line.
std::string printable(std::string_view text);

// Keeps the line breaks, for a text that has been laid out.
std::string printable_lines(std::string_view text);

// A warning or an error indents its further lines. Any other line break came with the input, and is escaped.
std::string printable_message(std::string_view text);

}  // namespace fluxmarch
