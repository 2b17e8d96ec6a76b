#pragma once

#include "host/case/value.hpp"

namespace fluxmarch {

// Writes a case's settings as TOML, and drops their empty tables. Each value's origin becomes its line in that text,
// so the tree is left as if the text had been parsed from the file `source`.
std::string transcribe(Value& settings, const std::string& source);

}  // namespace fluxmarch
