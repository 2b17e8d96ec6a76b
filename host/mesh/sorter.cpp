#include "host/mesh/sorter.hpp"

#include <algorithm>
#include <tuple>

namespace fluxmarch {

void sort_on_host(List<std::uint64_t>& keys, List<Id>& values) {
    List<std::pair<std::uint64_t, Id>> pairs;
    pairs.reserve(keys.size());
    for (Id entry = 0; entry < keys.count(); ++entry) {
        pairs.emplace_back(keys[entry], values[entry]);
    }
    std::stable_sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    for (Id entry = 0; entry < keys.count(); ++entry) {
        std::tie(keys[entry], values[entry]) = pairs[entry];
    }
}

}  // namespace fluxmarch
