#pragma once

#include <functional>

#include "kernels/model/list.hpp"

namespace fluxmarch {

// Sorts by key, and keeps equal keys in their order.
using Sorter = std::function<void(List<std::uint64_t>& keys, List<Id>& values)>;

void sort_on_host(List<std::uint64_t>& keys, List<Id>& values);

}  // namespace fluxmarch
