// The fluxes at the ends of a box's lines. Ghost cells behind a boundary exist only here.
#pragma once

#include "kernels/cartesian/stage.hpp"
#include "kernels/numerics/boundaries/boundary.hpp"
#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"

namespace fluxmarch {

// One end of a line, whose cells and faces count inward from the boundary.
template <class Law>
struct LineEnd {
    using Policy = Boundary<FaceOf<Law>, LineEndConditions>;

    const Medium& medium;
    const Law& law;
    int axis;
    Index line;
    // The index of the line's lowest cell.
    Index first;
    // 0 for the lower end, and 1 for the upper.
    int end;

    FLUXMARCH_INLINE Index count() const { return medium.grid.cells[axis]; }
    FLUXMARCH_INLINE Real inward_sign() const { return end == 0 ? Real(1) : Real(-1); }
    FLUXMARCH_INLINE Index position(int depth) const { return end == 0 ? depth : count() - depth; }
    FLUXMARCH_INLINE Index face(int depth) const { return first + position(depth) * medium.grid.stride[axis]; }
    FLUXMARCH_INLINE Index cell(int depth) const { return face(depth) - end * medium.grid.stride[axis]; }
    FLUXMARCH_INLINE LineEnd opposite() const { return {medium, law, axis, line, first, 1 - end}; }

    FLUXMARCH_INLINE LineEndConditions conditions() const {
        return {medium, axis, medium.grid.boundary_face(line, end), face(0)};
    }

    FLUXMARCH_INLINE typename Law::State state(int depth) const { return medium.state_at(law, cell(depth)); }

    // As in CellFaces, from a cell along the axis.
    FLUXMARCH_INLINE Real fall(int depth) const { return medium.fall(axis, cell(depth)); }

    // The state of a cell, with the pressure that it would bring to the boundary at rest. On a short line the last one
    // repeats.
    FLUXMARCH_INLINE typename Law::State operator()(int wanted) const {
        const auto depth = static_cast<int>(min<Index>(wanted, count() - 1));
        return feels_gravity(law) ? with_more_pressure(law, state(depth), rise_to_boundary(depth)) : state(depth);
    }

    FLUXMARCH_LONG Real rise_to_boundary(int depth) const {
        Real rise = 0;
        FLUXMARCH_KEEP_LOOP
        for (int passed = 0; passed <= depth; ++passed) {
            rise -= (passed < depth ? 2 : 1) * inward_sign() * rest_change(law, state(passed), fall(passed));
        }
        return rise;
    }

    FLUXMARCH_INLINE Policy policy() const {
        BoundaryCells<typename Law::State, Real> cells{(*this)(0), (*this)(1), medium.speed[axis][face(1)]};
        if constexpr (Law::is_scalar) {
            if (const Real* const inverse = medium.inverse_width[axis].values) {
                // As it would be one width away. Stretching it further could make new extrema.
                const Real next = inverse[cell(count() > 1 ? 1 : 0)];
                cells.inner =
                    cells.cell + (cells.inner - cells.cell) * min(2 * next / (inverse[cell(0)] + next), Real(1));
            }
        }
        return {medium.face_law(law, axis, face(0), -inward_sign()), conditions(), cells};
    }
};

// The cells that the faces near one end read, ghost cells included.
template <class Law, int MostRadius>
class PaddedEnd {
public:
    using Policy = typename LineEnd<Law>::Policy;

    // The outermost ghost cell is read only for the state outside, which is not used.
    FLUXMARCH_INLINE void fill(const LineEnd<Law>& end, const Policy& policy) {
        const int radius = MostRadius > 1 ? end.medium.grid.radius : 1;
        FLUXMARCH_KEEP_LOOP
        for (int depth = -1; depth < 2 * radius - 1; ++depth) {
            put(end.law, depth < 0 ? -radius : depth, end(max(depth, 0)));
        }
        FLUXMARCH_KEEP_LOOP
        for (int layer = 1; layer < radius; ++layer) {
            spare_registers();
            put(end.law, -layer, policy.ghost(layer, end));
        }
    }

    FLUXMARCH_INLINE void put(const Law& law, int depth, const typename Law::State& state) {
        for (int field = 0; field < law.field_count(); ++field) {
            values_[field][MostRadius + depth] = entry(state, field);
        }
    }

    // Around the face at a depth, in the order of the axis.
    FLUXMARCH_INLINE StridedCells<Real> cells(int field, int depth, int end) const {
        return {&values_[field][MostRadius + depth - end], 1 - 2 * end};
    }

private:
    Array<Array<Real, 3 * MostRadius - 1>, Law::fields == any_count ? most_fields : Law::fields> values_;
};

// Calls visit(end) for the ends of lines that lie in a block.
template <class Law, class Visit>
void for_each_line_end(const Medium& medium, const Law& law, const Block& block, const Visit& visit) {
    const Grid& grid = medium.grid;
    for (int side = 0; side < 2 * grid.dimension; ++side) {
        const int axis = side / 2;
        const Index place = side % 2 * (grid.cells[axis] - 1);
        const Block at_boundary = block.cut(axis, place, place + 1);
        if (!grid.periodic[axis] && !at_boundary.is_empty()) {
            at_boundary.for_each_cell([&](const Triple<Index>& cell) {
                visit(LineEnd<Law>{medium, law, axis, grid.line_through(axis, cell),
                                   grid.at(cell) - place * grid.stride[axis], side % 2});
            });
        }
    }
}

// What the fluxes at line ends need under any integrator.
template <class Law, int MostRadius>
struct StoredEndFluxes {
    using Padded = PaddedEnd<Law, MostRadius>;

    const BoundaryPass& pass;
    const Law& law;

    FLUXMARCH_INLINE void book(const LineEnd<Law>& end) const {
        const LineEndConditions conditions = end.conditions();
        for (int field = 0; field < law.field_count() && pass.budget.entry.to != nullptr; ++field) {
            pass.book(pass.budget, conditions, field, conditions(field), end.first,
                      end.inward_sign() * stored_flux(end, 0, field));
        }
    }

    // Along the axis.
    FLUXMARCH_INLINE Real& stored_flux(const LineEnd<Law>& end, int depth, int number) const {
        return *pass.fluxes.at(pass.fluxes.layer_of(end.position(depth), end.count()), end.line, number);
    }

    FLUXMARCH_INLINE void store(const LineEnd<Law>& end, int depth, const typename Law::Fluxes& fluxes,
                                Real sign) const {
        for (int number = 0; number < law.flux_count(); ++number) {
            stored_flux(end, depth, number) = (number < law.field_count() ? sign : Real(1)) * entry(fluxes, number);
        }
    }

    struct FarEnd {
        Real room;
        bool copies_in;
    };

    // On a short line, the stencils at one end read the ghost cells of the other.
    FLUXMARCH_LONG static FarEnd reach_far_end(const LineEnd<Law>& end, Padded& padded) {
        const auto far = end.opposite().policy();
        const auto count = static_cast<int>(end.count());
        const Real across =
            feels_gravity(end.law) ? end.rise_to_boundary(count - 1) - end.opposite().rise_to_boundary(0) : 0;
        FLUXMARCH_KEEP_LOOP
        for (int depth = count; depth < 2 * end.medium.grid.radius - 1; ++depth) {
            spare_registers();
            padded.put(end.law, depth,
                       with_more_pressure(end.law, far.ghost(depth - count + 1, end.opposite()), across));
        }
        return {far.room(), far.copies_in()};
    }
};

template <class Law, class Method, class Riemann>
struct LineEndFluxes : StoredEndFluxes<Law, Method::radius> {
    using Fluxes = typename Law::Fluxes;
    using Policy = typename LineEnd<Law>::Policy;
    using Stored = StoredEndFluxes<Law, Method::radius>;
    using Stored::law;
    using Stored::pass;
    using Stored::reach_far_end;
    using Stored::store;
    using typename Stored::FarEnd;
    using typename Stored::Padded;

    const Convection<Method, Riemann>& convection;

    // Those of the faces whose stencil crosses this end's boundary.
    FLUXMARCH_LONG void fill(const LineEnd<Law>& end) const {
        const Medium& medium = pass.medium;
        const int radius = Method::radius > 1 ? medium.grid.radius : 1;
        Padded padded;

        const Policy near = end.policy();
        if (radius > 1 || !Law::is_scalar) {
            padded.fill(end, near);
        }
        spare_registers();
        const FarEnd far =
            radius > 1 && end.count() < 2 * radius ? reach_far_end(end, padded) : FarEnd{infinity, false};
        spare_registers();
        const auto stencils_at = [&](int depth) {
            const Real outer = depth == 1 ? near.room() : infinity;
            const Real inner = depth == end.count() - 1 ? far.room : infinity;
            const Room<Real> room{end.end == 0 ? outer : inner, end.end == 0 ? inner : outer};
            const UnevenSpacing<Real> spacing = medium.spacing(end.axis, end.face(depth));
            return [&padded, depth, side = end.end, room, spacing](int field) {
                return stencil_of(padded.cells(field, depth, side), room, spacing);
            };
        };
        const auto at_face = [&] { return face_state(end, stencils_at(0), 0, end.end == 1); };
        // A GPU has no registers to keep a system's policy in, and makes it again.
        store(end, 0,
              (Law::is_scalar || !is_device_code ? near : end.policy())
                  .outward_flux(convection, medium.diffusion, at_face, Law::is_scalar ? Terms::all : medium.terms),
              -end.inward_sign());

        FLUXMARCH_KEEP_LOOP
        for (int depth = 1; depth < radius && depth < end.count(); ++depth) {
            spare_registers();
            const FaceOf<Law> face = medium.inner_face_law(law, end.axis, end.face(depth));
            Fluxes fluxes = inner_flux(end, face, stencils_at(depth), depth);
            if constexpr (Law::is_scalar) {
                if (convection.method.scheme.anchors_inlets &&
                    ((depth == 1 && near.copies_in()) || (depth == end.count() - 1 && far.copies_in))) {
                    fluxes = Upwind{}.flux(face, convection.riemann, stencils_at(depth)(0));
                }
            }
            for (int field = 0; field < law.field_count() && medium.diffuses; ++field) {
                entry(fluxes, field) += medium.diffusion.flux(medium.conductance_at(end.axis, end.face(depth), field),
                                                              face, padded.cells(field, depth, end.end));
            }
            store(end, depth, fluxes, 1);
        }
    }

private:
    // That of the cell at a depth, at the face whose stencils are given.
    template <class Stencils>
    FLUXMARCH_INLINE typename Law::State face_state([[maybe_unused]] const LineEnd<Law>& end, const Stencils& stencils,
                                                    [[maybe_unused]] int depth, bool is_left) const {
        if constexpr (has_cell_frames<Law> && Method::radius == Weno5<Real>::radius) {
            if (const bool is_in_waves = convection.method.scheme.is_in_waves; is_in_waves || feels_gravity(law)) {
                const CellFrame<Law, NormalOf<Law>> frame{law, NormalOf<Law>::along_axis(end.axis, 1), is_in_waves,
                                                          end.state(depth)};
                return convection.method.face_state_in(frame, stencils, is_left,
                                                       is_left ? end.fall(depth) : -end.fall(depth));
            }
        }
        return convection.method.face_state(law, stencils, is_left);
    }

    template <class Stencils>
    FLUXMARCH_INLINE Fluxes inner_flux([[maybe_unused]] const LineEnd<Law>& end, const FaceOf<Law>& face,
                                       const Stencils& stencils, [[maybe_unused]] int depth) const {
        if constexpr (Law::is_scalar) {
            return convection.method.flux(face, convection.riemann, stencils(0));
        } else {
            const int left = depth - 1 + end.end;
            const int right = depth - end.end;
            const auto cell = [&](int offset, int its_depth) {
                return feels_gravity(law) ? end.state(its_depth)
                                          : law.state_from([&](int field) { return stencils(field).cells(offset); });
            };
            return numerical_flux<FaceOf<Law>, Riemann, typename Law::State>(
                face, convection.riemann,
                {face_state(end, stencils, left, true), face_state(end, stencils, right, false)},
                {cell(-1, left), cell(0, right)});
        }
    }
};

}  // namespace fluxmarch
