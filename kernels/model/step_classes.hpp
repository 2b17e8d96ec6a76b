// Under local time steps, the cells of a mesh fall into classes whose steps differ by about a factor of 2.
#pragma once

#include <cstdint>

#include "kernels/model/list.hpp"

namespace fluxmarch {

// Class 0 has the shortest steps. Cells that share a face or a vertex are at most one class apart. Each class has two
// bands: its rim, which touches the class before it, and then its core.
struct StepClasses {
    // Of each class, in the whole mesh.
    List<Index> sizes;
    // Of each cell.
    List<std::uint8_t> bands;

    static constexpr int rim_of(int step_class) { return 2 * step_class; }
    static constexpr int core_of(int step_class) { return 2 * step_class + 1; }

    int count() const { return sizes.count(); }
    int of(Index cell) const { return bands[cell] / 2; }
    bool is_on_rim(Index cell) const { return bands[cell] % 2 == 0; }
};

}  // namespace fluxmarch
