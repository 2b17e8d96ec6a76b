#include "host/support/free_memory.hpp"

#include <algorithm>

#include "host/support/memory_limits.hpp"

namespace fluxmarch {

double free_memory() { return std::min(free_on_node(), free_to_process()); }

}  // namespace fluxmarch
