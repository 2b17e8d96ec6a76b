#pragma once

#include "host/march/march.hpp"

namespace fluxmarch {

// Why a march ended before its time, and the cure.
std::string failure_text(const Case& description, const MarchResult& result);

}  // namespace fluxmarch
