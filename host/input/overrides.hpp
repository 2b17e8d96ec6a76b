#pragma once

#include "host/input/document.hpp"

namespace fluxmarch {

// `setting` is KEY=VALUE, with a dotted key. VALUE is TOML, or else taken as a string. Throws InputError.
void apply_override(Value& document, const std::string& setting);

}  // namespace fluxmarch
