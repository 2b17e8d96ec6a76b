// TOML as people type it.
#pragma once

#include <string>
#include <string_view>

#include "host/support/errors.hpp"

namespace fluxmarch {

// Mends what can mean only one thing: curly quotes, a Unicode minus, .5, a decimal comma, semicolons in a list or at
// the end of a line, and comments that start with one. Each line keeps its number. Throws InputError.
std::string mend_toml(std::string_view text, const Origin& origin);

// For a line that is still not valid.
std::string cure_for_toml(std::string_view line);

}  // namespace fluxmarch
