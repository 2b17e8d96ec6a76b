// Treats both ends of each line. Ghost cells behind a boundary exist only here, in registers.
#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/stage.hpp"
#include "kernels/cartesian/tiling.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

// A line between boundaries, extended by mirrored ghost cells and seen from one face.
struct MirroredCells {
    const Real* first;
    Index stride;
    Index count;
    Real lower_face;
    Real upper_face;
    Index face;

    FLUXMARCH_INLINE Real operator()(int offset) const {
        const Index cell = face + offset;
        if (cell < 0) {
            return 2 * lower_face - first[min(-1 - cell, count - 1) * stride];
        }
        if (cell >= count) {
            return 2 * upper_face - first[max<Index>(2 * count - 1 - cell, 0) * stride];
        }
        return first[cell * stride];
    }
};

template <class Law>
struct BoundaryKernel {
    BoundaryPass pass;
    ChosenConvection<Real> scheme;

    // Gives the largest rate of the line's boundary cells, if that is wanted.
    FLUXMARCH_INLINE Real operator()(Index number) const {
        const Line line = line_of(pass.medium.grid, number);
        const Index first = pass.medium.grid.at(line.first_cell);
        if (pass.medium.grid.periodic[line.axis]) {
            wrap_line(pass.medium.grid, line.axis, pass.fluxes.radius, pass.medium.q + first);
            return 0;
        }
        fill_boundary_fluxes(line.axis, number, first);
        if constexpr (!Law::is_linear) {
            return pass.boundary_rate != nullptr ? rates_at_boundaries<Law>(pass.medium, line).total : 0;
        } else {
            return 0;
        }
    }

    void treat_block(const Block& block) const {
        const Grid& grid = pass.medium.grid;
        for (int side = 0; side < 2 * grid.dimension; ++side) {
            const int axis = side / 2;
            const Index place = side % 2 * (grid.cells[axis] - 1);
            const Block at_boundary = block.cut(axis, place, place + 1);
            if (!grid.periodic[axis] && !at_boundary.is_empty()) {
                at_boundary.for_each_cell([&](const Triple<Index>& cell) {
                    fill_one_end(axis, grid.line_through(axis, cell), grid.at(cell) - place * grid.stride[axis],
                                 side % 2);
                });
            }
        }
    }

private:
    struct End {
        Mirror mirror;
        Real outward_flux;
        Real supply;
        bool is_anchored;
    };

    FLUXMARCH_INLINE End treat_end(int axis, Index line, Index first, int end) const {
        const Medium& medium = pass.medium;
        const Index count = medium.grid.cells[axis];
        const Index inward = end == 0 ? medium.grid.stride[axis] : -medium.grid.stride[axis];
        const Index at = end == 0 ? first : first - (count - 1) * inward;
        const Index face = end == 0 ? at : at - inward;
        const Real cell = medium.q[at];
        const Index next = count > 1 ? at + inward : at;
        Real inner = medium.q[next];
        if (const Real* const inverse = medium.inverse_width[axis].values) {
            // As it would be one width away. Stretching it further could make new extrema.
            inner = cell + (inner - cell) * min(2 * inverse[next] / (inverse[at] + inverse[next]), Real(1));
        }
        const FaceCondition boundary = medium.boundary(axis, line, end, face);
        const Law law{end == 0 ? -medium.speed[axis][face] : medium.speed[axis][face]};
        const Mirror mirror = boundary.mirror(law, medium.speed[axis][face + inward], inner, cell);
        return {mirror, boundary.outward_flux(law, scheme, medium.diffusion, inner, cell, mirror.face),
                boundary.supply(pass.step_over_density),
                scheme.scheme.anchors_inlets && boundary.copies_in(law, medium.speed[axis][face + inward], cell)};
    }

    // Along the axis.
    FLUXMARCH_INLINE Real& flux_at_end(int axis, Index line, int end) const {
        const Index count = pass.medium.grid.cells[axis];
        return *pass.fluxes.at(pass.fluxes.layer_of(end * count, count), line);
    }

    FLUXMARCH_INLINE void book(int axis, Index line, Index first, int end, Real supply) const {
        const Medium& medium = pass.medium;
        if (pass.budget_entry.to != nullptr) {
            const double area = pass.area_of_line(axis, first);

            pass.budget_entry.book(medium.grid.boundary_face(line, end),
                                   static_cast<double>(flux_at_end(axis, line, end)) * (end == 0 ? area : -area),
                                   supply);
        }
    }

    void fill_one_end(int axis, Index line, Index first, int end) const {
        const End boundary = treat_end(axis, line, first, end);
        flux_at_end(axis, line, end) = end == 0 ? -boundary.outward_flux : boundary.outward_flux;
        book(axis, line, first, end, boundary.supply);
        for (int depth = 1; depth < pass.fluxes.radius; ++depth) {
            const int layer = end == 0 ? depth : 2 * pass.fluxes.radius - 1 - depth;
            const Index face = pass.fluxes.face_of(layer, pass.medium.grid.cells[axis]);
            *pass.fluxes.at(layer, line) = inner_flux(axis, first, face, boundary, boundary);
        }
    }

    FLUXMARCH_INLINE void fill_boundary_fluxes(int axis, Index line, Index first) const {
        const Index count = pass.medium.grid.cells[axis];
        End lower{};
        End upper{};
        FLUXMARCH_KEEP_LOOP
        for (int end = 0; end < 2; ++end) {
            lower = upper;
            upper = treat_end(axis, line, first, end);
        }
        book(axis, line, first, 0, lower.supply);
        book(axis, line, first, 1, upper.supply);
        flux_at_end(axis, line, 0) = -lower.outward_flux;
        flux_at_end(axis, line, 1) = upper.outward_flux;

        for (int layer = 1; layer < 2 * pass.fluxes.radius - 1; ++layer) {
            const Index face = pass.fluxes.face_of(layer, count);
            if (face > 0 && face < count) {
                *pass.fluxes.at(layer, line) = inner_flux(axis, first, face, lower, upper);
            }
        }
    }

    FLUXMARCH_INLINE Real inner_flux(int axis, Index first, Index face, const End& lower, const End& upper) const {
        const Medium& medium = pass.medium;
        const Index count = medium.grid.cells[axis];
        const Index at = first + face * medium.grid.stride[axis];
        const MirroredCells mirrored{medium.q + first,  medium.grid.stride[axis], count,
                                     lower.mirror.face, upper.mirror.face,        face};
        const Array<Real, 6> row{{mirrored(-3), mirrored(-2), mirrored(-1), mirrored(0), mirrored(1), mirrored(2)}};
        const auto cells = [&](int offset) { return row[offset + 3]; };
        const Room<Real> room{face == 1 ? lower.mirror.room : infinity,
                              face == count - 1 ? upper.mirror.room : infinity};
        const Law law{medium.speed[axis][at]};
        const bool is_upwind = (face == 1 && lower.is_anchored) || (face == count - 1 && upper.is_anchored);
        return (is_upwind ? ChosenRiemann{scheme.scheme.riemann}.flux(law, cells(-1), cells(0))
                          : scheme.flux(law, cells, room, medium.spacing(axis, at))) +
               medium.diffusion.flux(medium.conductance[axis][at], law.speed, cells);
    }
};

struct WrapSlabs {
    Grid grid;
    int radius;
    Real* q;
    Index threads;

    void operator()(Index thread) const { wrap_ghosts(grid, radius, slab_of(grid, grid.all(), thread, threads), q); }
};

template <class Law>
void launch_boundaries(const Executor& executor, const Scheme& scheme, const BoundaryPass& pass) {
    const Grid& grid = pass.medium.grid;
#ifndef FLUXMARCH_THREAD_PER_CELL
    // Line by line, this would cost as much as the sweep of a small grid.
    if (!grid.has_boundaries() && grid.is_at_least(pass.fluxes.radius)) {
        const Index threads = slab_count(executor, grid, grid.all());
        for_each_index(executor, "boundaries", {threads, product(grid.cells)},
                       WrapSlabs{grid, pass.fluxes.radius, pass.medium.q, threads});
        return;
    }
#endif
    for_each_finding<!Law::is_linear>(executor, "boundaries", {grid.line_count(), grid.has_boundaries() ? 32 : 4},
                                      BoundaryKernel<Law>{pass, {scheme}}, pass.boundary_rate);
}

}  // namespace

void prepare_boundaries(const Executor& executor, EquationKind equation, const Scheme& scheme,
                        const BoundaryPass& pass) {
    if (pass.medium.system.fields > 1) {
        prepare_system_boundaries(executor, scheme, pass);
        return;
    }
    (equation == EquationKind::burgers ? launch_boundaries<Burgers<Real>>
                                       : launch_boundaries<Advection<Real>>)(executor, scheme, pass);
}

#ifndef FLUXMARCH_THREAD_PER_CELL
void prepare_block_boundaries(EquationKind equation, const Scheme& scheme, const BoundaryPass& pass,
                              const Block& block) {
    if (equation == EquationKind::burgers) {
        BoundaryKernel<Burgers<Real>>{pass, {scheme}}.treat_block(block);
    } else {
        BoundaryKernel<Advection<Real>>{pass, {scheme}}.treat_block(block);
    }
}
#endif

}  // namespace fluxmarch
