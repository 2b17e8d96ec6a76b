#pragma once

#include "host/plot/picture.hpp"

namespace fluxmarch {

std::string svg_of(const Picture& picture);

}  // namespace fluxmarch
