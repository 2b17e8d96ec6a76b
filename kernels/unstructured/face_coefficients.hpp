// Kernels that turn sampled coefficients into values on the halves of faces, cell by cell.
#pragma once

#include "kernels/boundaries/half_cell.hpp"
#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/tabulate.hpp"

namespace fluxmarch {

struct FillSpeeds {
    MeshMedium medium;
    const Id* face_of_half;
    // The velocity on faces with their areas, or else the stream function at the two ends of each face.
    Triple<Coefficient> velocity;
    Vectors areas;
    const double* psi;
    const Id* ends;
    Coefficient wall_density;
    Real* speed;
    Real factor = 1;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (Id half = medium.first_half[cell]; half < medium.first_half[cell + 1]; ++half) {
            const bool is_right = face_of_half[half] < 0;
            const Index face = is_right ? ~face_of_half[half] : face_of_half[half];
            const Id neighbour = medium.neighbour[half];
            const Real flow = psi != nullptr
                                  ? static_cast<Real>(psi[ends[2 * face + 1]] - psi[ends[2 * face]])
                                  : dot(areas[face], {{velocity[0][face], velocity[1][face], velocity[2][face]}});
            const Real density = neighbour < 0 ? wall_density[~neighbour]
                                               : Real(0.5) * (medium.density[cell] + medium.density[neighbour]);
            speed[half] = factor * density * (is_right ? -flow : flow);
        }
    }
};

struct FillConductances {
    MeshMedium medium;
    const Real* coupling;
    const Real* diffusivity;
    // Null unless the diffusivity depends on q.
    const Real* wall_diffusivity;
    bool is_arithmetic;
    Real* conductance;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (Id half = medium.first_half[cell]; half < medium.first_half[cell + 1]; ++half) {
            conductance[half] = coupling[half] * mean(diffusivity[cell], half);
        }
    }

    FLUXMARCH_INLINE Real mean(Real own, Id half) const {
        const Id neighbour = medium.neighbour[half];
        if (neighbour < 0) {
            return wall_diffusivity != nullptr
                       ? half_cell_diffusivity(medium.walls.kind(~neighbour), own, wall_diffusivity[~neighbour])
                       : own;
        }
        const Real other = diffusivity[neighbour];
        if (is_arithmetic) {
            return Real(0.5) * (own + other);
        }
        const Real weighted = medium.share[half] * other + medium.share[medium.twin[half]] * own;
        return weighted > 0 ? min(own, other) * (max(own, other) / weighted) : Real(0);
    }
};

}  // namespace fluxmarch
