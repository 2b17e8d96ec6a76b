// Each cell gathers the fluxes of its own faces, so nothing is scattered and results repeat exactly.
#pragma once

#include "kernels/state/stage_loop.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// faces.flux(medium, cell, half) is the flux of each field out through a face between cells.
template <class Faces>
struct GatherKernel {
    using Fluxes = Array<Real, Faces::fluxes>;

    MeshMedium medium;
    StageUpdate update;
    Faces faces;
    Index first_cell = 0;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const auto cell = static_cast<Id>(first_cell + number);
        Id half_face = medium.first_half_face[cell];
        const Id end = medium.first_half_face[cell + 1];
        Array<Real, Faces::fields> outflow{};
        if constexpr (!thread_per_cell && Faces::fields == 1) {
            // On a CPU, the loop's own cost is that of a triangle's fluxes. A cell's boundaries come last.
            if (end - half_face >= 3 && medium.neighbour[half_face + 2] >= 0) {
                outflow[0] = faces.flux(medium, cell, half_face)[0] + faces.flux(medium, cell, half_face + 1)[0] +
                             faces.flux(medium, cell, half_face + 2)[0];
                half_face += 3;
            }
        }
        Array<Real, Faces::fields> products{};
        for (; half_face < end; ++half_face) {
            const Id neighbour = medium.neighbour[half_face];
            const Fluxes out = neighbour < 0
                                   ? fields_at<Fluxes>(medium.boundary_flux + ~neighbour, medium.boundary_count)
                                   : faces.flux(medium, cell, half_face);
            for (int field = 0; field < Faces::fields; ++field) {
                outflow[field] += out[field];
            }
            if constexpr (has_products<Faces>) {
                faces.add_products(medium, cell, half_face, out, products);
            }
        }
        for (int field = 0; field < Faces::fields; ++field) {
            const Index place = field * medium.field_size + cell;
            if constexpr (has_products<Faces>) {
                medium.products[place] = products[field] * medium.inverse_volume[cell];
                outflow[field] -= products[field];
            }
            update.result[place] = update.combine(
                place, medium.source[place] - outflow[field] * medium.inverse_volume[cell], update.alpha_count);
        }
    }
};

}  // namespace fluxmarch
