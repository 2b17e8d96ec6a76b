// Updates any one cell from the fluxes around it, which stay in registers.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {

template <class Law, class Method, class Riemann>
struct CellKernel {
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;

    SweepPass pass;
    Law law;
    Convection<Method, Riemann> convection;

    FLUXMARCH_INLINE Real operator()(Index number) const {
        const Triple<Index> extent = pass.cells.extent();
        return update(pass.cells.cell(unflatten(number, extent[0], extent[1])));
    }

    // Gives the new |q| of the first field.
    FLUXMARCH_INLINE Real update(const Triple<Index>& cell) const {
        const Medium& medium = pass.medium;
        const Index size = medium.grid.size;
        const Index at = medium.grid.at(cell);
        State inflow = law.state_from([&](int field) { return medium.source[at + field * size]; });
        [[maybe_unused]] State nonconservative = law.zeros();
        // Only the flux of a law that follows a flow is short enough to be written out for each face.
        FLUXMARCH_UNROLL_BY(Law::follows_flow ? 3 : 1)
        for (int axis = 0; axis < 3; ++axis) {
            if (axis >= medium.grid.dimension) {
                continue;
            }
            const Fluxes outflow = net_outflow(axis, cell, at);
            const Real inverse_width = medium.inverse_width[axis][at];
            for (int field = 0; field < law.field_count(); ++field) {
                entry(inflow, field) -= entry(outflow, field) * inverse_width;
            }
            if constexpr (Law::has_nonconservative_term) {
                const State term = law.nonconservative_term(law.state_at(medium.q + at, size), outflow,
                                                            NormalOf<Law>::along_axis(axis, 1));
                nonconservative = law.state_from([&](int f) { return nonconservative[f] + term[f] * inverse_width; });
            }
        }
        for (int field = 0; field < law.field_count(); ++field) {
            const Index place = at + field * size;
            Real& value = entry(inflow, field);
            if constexpr (Law::has_nonconservative_term) {
                pass.update.nonconservative.book(place, nonconservative[field]);
                value += nonconservative[field];
            }
            pass.update.result[place] = value = pass.update.combine(place, value, pass.update.alpha_count);
        }
        return magnitude(entry(inflow, 0));
    }

private:
    // The flux through the upper face less that through the lower.
    FLUXMARCH_INLINE Fluxes net_outflow(int axis, const Triple<Index>& cell, Index at) const {
        auto net = law.template zeros<Fluxes>();
        FLUXMARCH_UNROLL_BY(Law::follows_flow ? 2 : 1)
        for (int end = 0; end < 2; ++end) {
            const Fluxes through = flux(axis, cell, at, end);
            for (int number = 0; number < law.flux_count(); ++number) {
                entry(net, number) = entry(through, number) - entry(net, number);
            }
        }
        return net;
    }

    // Through the cell's lower (0) or upper (1) face.
    FLUXMARCH_INLINE Fluxes flux(int axis, const Triple<Index>& cell, Index at, int end) const {
        const Grid& grid = pass.medium.grid;
        const int layer = grid.periodic[axis] ? -1 : pass.boundary_fluxes.layer_of(cell[axis] + end, grid.cells[axis]);
        if (layer < 0) {
            return inner_flux(axis, at + end * grid.stride[axis]);
        }
        auto stored = law.template zeros<Fluxes>();
        for (int number = 0; number < law.flux_count(); ++number) {
            entry(stored, number) = *pass.boundary_fluxes.at(layer, grid.line_through(axis, cell), number);
        }
        return stored;
    }

    FLUXMARCH_INLINE Fluxes inner_flux(int axis, Index at) const {
        const Medium& medium = pass.medium;
        const Index stride = medium.grid.stride[axis];
        const FaceOf<Law> face = medium.inner_face_law(law, axis, at);
        const auto cells = [&](int field) {
            return StridedCells<Real>{medium.q + field * medium.grid.size + at, stride};
        };
        Fluxes fluxes = Law::follows_flow && (Method::radius == 1 || !medium.is_uneven(axis))
                            ? convection.flux(face, [&](int field) { return stencil_of(cells(field)); })
                            : convection.flux(face, [&, spacing = medium.spacing(axis, at)](int field) {
                                  return stencil_of(cells(field), OpenRoom{}, spacing);
                              });
        constexpr bool may_weight = std::is_same_v<Method, Upwind> || !Law::follows_flow;
        for (int field = 0; field < law.field_count() && medium.diffuses; ++field) {
            entry(fluxes, field) +=
                medium.diffusion.template flux<may_weight>(medium.conductance_at(axis, at, field), face, cells(field));
        }
        return fluxes;
    }
};

}  // namespace fluxmarch
