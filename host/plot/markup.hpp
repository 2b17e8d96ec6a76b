#pragma once

#include <string>
#include <string_view>

namespace fluxmarch {

// Any bytes as text for HTML, SVG or XML, in an element or an attribute. What XML cannot hold becomes U+FFFD.
std::string escaped(std::string_view text);

std::string base64(std::string_view bytes);

}  // namespace fluxmarch
