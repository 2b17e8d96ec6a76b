// How much the same field differs on two meshes.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

struct MeshDifference {
    ErrorNorms norms;
    // Whether the fine field could be carried over exactly. Else the norms include an error of second order.
    bool is_nested = true;
};

// The norms are over the coarse mesh. A fine box must have a whole number of cells in each coarse one.
MeshDifference difference_on_coarse_mesh(const Case& coarse, const List<double>& coarse_q, const Case& fine,
                                         const List<double>& fine_q);

}  // namespace fluxmarch
