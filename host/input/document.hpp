// Parses TOML into a tree of values.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/case/value.hpp"

namespace fluxmarch {

// Keys come out in lower case, save for the names of constants and of named tables. `source` names the text in
// messages. Throws InputError.
Value parse_document(std::string_view text, const std::string& source);
// One value, which is no line of a file, or nothing if it is not TOML. `origin` has its key.
std::optional<Value> parse_value(const std::string& text, const Origin& origin);
// Whether the user names the tables under this key, as in [boundary.inlet].
bool holds_named_tables(const std::string& key);

// The parts of a dotted key, spelt as parse_document would, or none if it is not one.
Names parts_of_key(const std::string& key, const std::string& source);
}  // namespace fluxmarch
