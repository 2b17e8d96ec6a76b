// Kernels that turn sampled coefficients into values on the half-faces, cell by cell.
#pragma once

#include "kernels/coefficients/coefficients.hpp"
#include "kernels/numerics/boundaries/half_cell.hpp"
#include "kernels/portable/tabulate.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

struct FillSpeeds {
    MeshMedium medium;
    const Id* face_of_half_face;
    // The velocity on faces with their areas, or else the stream function at the two ends of each face.
    Triple<Coefficient> velocity;
    Vectors areas;
    const double* psi;
    const Id* ends;
    Coefficient boundary_density;
    Real* speed;
    Real factor = 1;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (const Id half_face : medium.half_faces_of[cell]) {
            const bool is_right = face_of_half_face[half_face] < 0;
            const Index face = is_right ? ~face_of_half_face[half_face] : face_of_half_face[half_face];
            const Id neighbour = medium.neighbour[half_face];
            const Real flow = psi != nullptr
                                  ? static_cast<Real>(psi[ends[2 * face + 1]] - psi[ends[2 * face]])
                                  : dot(areas[face], {{velocity[0][face], velocity[1][face], velocity[2][face]}});
            const Real density = neighbour < 0 ? boundary_density[~neighbour]
                                               : Real(0.5) * (medium.density[cell] + medium.density[neighbour]);
            speed[half_face] = factor * density * (is_right ? -flow : flow);
        }
    }
};

struct FillConductances {
    MeshMedium medium;
    const Real* coupling;
    Diffusivity diffusivity;
    bool is_arithmetic;
    Real* conductance;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (const Id half_face : medium.half_faces_of[cell]) {
            conductance[half_face] = coupling[half_face] * mean(diffusivity.in_cells[cell], half_face);
        }
    }

    FLUXMARCH_INLINE Real mean(Real own, Id half_face) const {
        const Id neighbour = medium.neighbour[half_face];
        if (neighbour < 0) {
            return diffusivity.at_boundary != nullptr ? half_cell_diffusivity(medium.boundaries.kind(~neighbour), own,
                                                                              diffusivity.at_boundary[~neighbour])
                                                      : own;
        }
        const Real other = diffusivity.in_cells[neighbour];
        if (is_arithmetic) {
            return Real(0.5) * (own + other);
        }
        const Real weighted = medium.share[half_face] * other + medium.share[medium.twin[half_face]] * own;
        return weighted > 0 ? min(own, other) * (max(own, other) / weighted) : Real(0);
    }
};

}  // namespace fluxmarch
