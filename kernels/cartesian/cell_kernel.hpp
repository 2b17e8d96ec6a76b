// Updates any one cell from the fluxes around it, which stay in registers.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/numerics/fluxes/upwind.hpp"

namespace fluxmarch {

template <class Law, class Convection>
struct ScalarFaces {
    static constexpr int fields = 1;
    static constexpr int fluxes = 1;
    static constexpr bool has_peak = !Law::is_linear;

    Convection scheme;

    FLUXMARCH_INLINE Array<Real, 1> flux(const Medium& medium, int axis, Index face) const {
        const StridedCells<Real> cells{medium.q + face, medium.grid.stride[axis]};
        const Law law{medium.speed[axis][face]};
        const Real convective = Convection::radius > 1 && medium.inverse_width[axis].values != nullptr
                                    ? scheme.flux(law, cells, OpenRoom{}, medium.spacing(axis, face))
                                    : scheme.flux(law, cells, OpenRoom{});
        return {{medium.diffuses ? convective + medium.diffusion.template flux<is_upwind<Convection>>(
                                                    medium.conductance[axis][face], law.speed, cells)
                                 : convective}};
    }
};

template <class Faces>
struct CellKernel {
    using Fields = Array<Real, Faces::fields>;
    using Fluxes = Array<Real, Faces::fluxes>;

    SweepPass pass;
    Faces faces;

    FLUXMARCH_INLINE Real operator()(Index number) const {
        const Triple<Index> extent = pass.cells.extent();
        return update(pass.cells.cell(unflatten(number, extent[0], extent[1])));
    }

    // Gives the new |q|.
    FLUXMARCH_INLINE Real update(const Triple<Index>& cell) const {
        const Grid& grid = pass.medium.grid;
        const Index at = grid.at(cell);
        Fields inflow{};
        for (int field = 0; field < Faces::fields; ++field) {
            inflow[field] = pass.medium.source[at + field * grid.size];
        }
        if constexpr (Faces::fields == 1) {
            FLUXMARCH_UNROLL
            for (int axis = 0; axis < 3; ++axis) {
                if (axis < grid.dimension) {
                    inflow[0] +=
                        (flux(axis, cell, at, 0)[0] - flux(axis, cell, at, 1)[0]) * pass.medium.inverse_width[axis][at];
                }
            }
        } else {
            add_system_inflows(cell, at, inflow);
        }
        for (int field = 0; field < Faces::fields; ++field) {
            const Index place = at + field * grid.size;
            pass.update.result[place] = inflow[field] =
                pass.update.combine(place, inflow[field], pass.update.alpha_count);
        }
        return magnitude(inflow[0]);
    }

    // A system's flux is too long to be written out for each face.
    FLUXMARCH_INLINE void add_system_inflows(const Triple<Index>& cell, Index at, Fields& inflow) const {
        const Medium& medium = pass.medium;
        Fields products{};
        FLUXMARCH_KEEP_LOOP
        for (int axis = 0; axis < medium.grid.dimension; ++axis) {
            Fluxes net{};
            FLUXMARCH_KEEP_LOOP
            for (int end = 0; end < 2; ++end) {
                const Fluxes through = flux(axis, cell, at, end);
                for (int number = 0; number < Faces::fluxes; ++number) {
                    net[number] = through[number] - net[number];
                }
            }
            // An index that is not known at compile time would send the array to a GPU's slow memory.
            Real across = 0;
            for (int number = Faces::fields; number < Faces::fluxes; ++number) {
                across = number == Faces::fields + axis ? net[number] : across;
            }
            for (int field = 0; field < Faces::fields; ++field) {
                inflow[field] -= net[field] * medium.inverse_width[axis][at];
                if constexpr (Faces::fluxes > Faces::fields) {
                    const Real* const own = medium.q + at;
                    products[field] += Real(0.5) * medium.inverse_width[axis][at] *
                                       (own[field * medium.grid.size] * across -
                                        own[axis * medium.grid.size] * net[Faces::fields + field]);
                }
            }
        }
        for (int field = 0; field < Faces::fields && Faces::fluxes > Faces::fields; ++field) {
            const Index place = at + field * medium.grid.size;
            inflow[field] += medium.products[place] = products[field];
        }
    }

    // Through the cell's lower (0) or upper (1) face.
    FLUXMARCH_INLINE Fluxes flux(int axis, const Triple<Index>& cell, Index at, int end) const {
        const Grid& grid = pass.medium.grid;
        const int layer = grid.periodic[axis] ? -1 : pass.boundary_fluxes.layer_of(cell[axis] + end, grid.cells[axis]);
        if (layer < 0) {
            return faces.flux(pass.medium, axis, at + end * grid.stride[axis]);
        }
        Fluxes stored{};
        for (int field = 0; field < Faces::fluxes; ++field) {
            stored[field] = *pass.boundary_fluxes.at(layer, grid.line_through(axis, cell), field);
        }
        return stored;
    }
};

}  // namespace fluxmarch
