// Each cell gathers the fluxes of its own faces, so nothing is scattered and results repeat exactly.
#pragma once

#include "kernels/integrators/stage_loop.hpp"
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
        Id half = medium.first_half[cell];
        const Id end = medium.first_half[cell + 1];
        Array<Real, Faces::fields> outflow{};
        if constexpr (!thread_per_cell && Faces::fields == 1) {
            // On a CPU, the loop's own cost is that of a triangle's fluxes. A cell's walls come last.
            if (end - half >= 3 && medium.neighbour[half + 2] >= 0) {
                outflow[0] = faces.flux(medium, cell, half)[0] + faces.flux(medium, cell, half + 1)[0] +
                             faces.flux(medium, cell, half + 2)[0];
                half += 3;
            }
        }
        Array<Real, Faces::fields> products{};
        for (; half < end; ++half) {
            const Id neighbour = medium.neighbour[half];
            const Fluxes out = neighbour < 0 ? fields_at<Fluxes>(medium.wall_flux + ~neighbour, medium.wall_count)
                                             : faces.flux(medium, cell, half);
            for (int field = 0; field < Faces::fields; ++field) {
                outflow[field] += out[field];
            }
            if constexpr (has_products<Faces>) {
                faces.add_products(medium, cell, half, out, products);
            }
        }
        for (int field = 0; field < Faces::fields; ++field) {
            const Index place = field * medium.field_size + cell;
            if constexpr (has_products<Faces>) {
                medium.products[place] = products[field] * medium.inverse_volume[cell];
                outflow[field] -= products[field];
            }
            update.result[place] = update.combine(
                place, medium.source[place] - outflow[field] * medium.inverse_volume[cell], update.pulls);
        }
    }
};

}  // namespace fluxmarch
