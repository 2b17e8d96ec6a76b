// The rates of single cells of a box.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/numerics/boundaries/boundary.hpp"
#include "kernels/state/rates.hpp"

namespace fluxmarch {

// `speed` is the largest at the face.
FLUXMARCH_INLINE Real face_peclet(Real speed, Real conductance) { return speed > 0 ? speed / conductance : 0; }

// The largest Courant number of a cell's sweeps, in any order, for a dt of 1. Each axis must find the mass that it
// carries off, after the others have taken theirs.
struct DirectionalRate {
    Real drained = 0;
    Real passing = 0;

    // From the flows out of the cell along one axis and into it, over its width.
    FLUXMARCH_INLINE void add(Real out, Real in) {
        drained += max(out - in, Real(0));
        passing = max(min(out, in), passing);
    }

    FLUXMARCH_INLINE void add_flows(Real lower, Real upper, Real inverse_width) {
        add((max(-lower, Real(0)) + max(upper, Real(0))) * inverse_width,
            (max(lower, Real(0)) + max(-upper, Real(0))) * inverse_width);
    }

    FLUXMARCH_INLINE Real value() const { return drained + passing; }
};

// That of a linear law, before the division by density.
FLUXMARCH_INLINE Real directional_rate(const Medium& medium, Index at) {
    DirectionalRate rate;
    FLUXMARCH_KEEP_LOOP
    for (int axis = 0; axis < medium.grid.dimension; ++axis) {
        rate.add_flows(medium.speed[axis][at], medium.speed[axis][at + medium.grid.stride[axis]],
                       medium.inverse_width[axis][at]);
    }
    return rate.value();
}

// The rates of any one cell. It reads no ghost cells, so it may run while they are filled.
template <class Law>
class RatesOfCell {
public:
    FLUXMARCH_INLINE RatesOfCell(const Medium& medium, const Law& law, const Triple<Index>& cell)
        : medium_(medium), law_(law), cell_(cell), at_(medium.grid.at(cell)) {}

    [[gnu::flatten]] FLUXMARCH_LONG CellRates operator()() const { return given(convective_rates()); }

    // From the convective rate and the Peclet number.
    FLUXMARCH_INLINE CellRates given(const CellRates& of_waves) const {
        CellRates rates;
        FLUXMARCH_KEEP_LOOP
        for (int field = 0; field < (medium_.diffuses ? law_.field_count() : 1); ++field) {
            rates.merge(with_diffusion(of_waves, field));
        }
        return rates;
    }

private:
    // Calls visit(face, whether it is a boundary, sign of its outward normal, index of the neighbour).
    template <class Visit>
    FLUXMARCH_INLINE void for_each_face(const Visit& visit) const {
        const Grid& grid = medium_.grid;
        FLUXMARCH_KEEP_LOOP
        for (int side = 0; side < 2 * grid.dimension; ++side) {
            spare_registers();
            const int axis = side / 2;
            const int end = side % 2;
            const Index face = at_ + end * grid.stride[axis];
            const Index place = axis == 0 ? cell_[0] : (axis == 1 ? cell_[1] : cell_[2]);
            const bool is_at_side = place == end * (grid.cells[axis] - 1);
            const Index onward = (2 * end - 1) * (is_at_side ? 1 - grid.cells[axis] : 1) * grid.stride[axis];
            visit(LineEndConditions{medium_, axis, grid.boundary_face(grid.line_through(axis, cell_), end), face},
                  is_at_side && !grid.periodic[axis], end == 0 ? Real(-1) : Real(1), at_ + onward);
        }
    }

    FLUXMARCH_INLINE CellRates convective_rates() const {
        const auto own = medium_.state_at(law_, at_);
        const Real auxiliary = medium_.auxiliary_at(law_, at_);
        CellRates rates;
        Real at_lower_face = 0;
        for_each_face([&](const LineEndConditions& side, bool is_boundary, Real sign, Index neighbour) {
            const FaceOf<Law> face = medium_.face_law(law_, side.axis, side.face, sign);
            const auto other = is_boundary ? state_outside(face, side, own) : medium_.state_at(law_, neighbour);
            const Real beyond = is_boundary ? law_.auxiliary(other) : medium_.auxiliary_at(law_, neighbour);
            const Real rate =
                face.outward_rate({own, other}, {auxiliary, beyond}) * medium_.inverse_width[side.axis][at_];
            rates.convective += rate;
            if (!Law::is_linear && medium_.is_split) {
                rates.directional = max(sign > 0 ? at_lower_face + rate : Real(0), rates.directional);
                at_lower_face = rate;
            }
            if constexpr (Law::is_scalar) {
                const Real speed = max(face.largest_speed(own, 0), face.largest_speed(is_boundary ? own : other, 0));
                rates.cell_peclet = max(face_peclet(speed, conductance(side, is_boundary, 0)), rates.cell_peclet);
            }
        });
        rates.convective = checked_rate(law_, own, auxiliary, rates.convective);
        return rates;
    }

    // That at a boundary counts as a mirrored cell's would.
    FLUXMARCH_INLINE Real conductance(const LineEndConditions& side, bool is_boundary, int field) const {
        return is_boundary ? Real(0.5) * side(field).conductance : medium_.conductance_at(side.axis, side.face, field);
    }

    FLUXMARCH_INLINE CellRates with_diffusion(CellRates rates, int field) const {
        Real stiffness = source_stiffness(medium_.source_slope[at_]);
        if (medium_.diffuses) {
            for_each_face([&](const LineEndConditions& side, bool is_boundary, Real /*sign*/, Index /*neighbour*/) {
                const Real inverse_width = medium_.inverse_width[side.axis][at_];
                const Real across = conductance(side, is_boundary, field);
                stiffness += (is_boundary ? side(field).stiffness() : across) * inverse_width;
                rates.diffusive += Real(0.5) * across * inverse_width;
            });
        }
        const Real density = medium_.density[at_];
        return {(rates.convective + stiffness) / density, rates.convective / density, rates.diffusive / density,
                Law::is_scalar ? rates.cell_peclet : face_peclet(rates.convective, rates.diffusive),
                Law::is_linear && medium_.is_split ? directional_rate(medium_, at_) / density : rates.directional};
    }

    const Medium& medium_;
    const Law& law_;
    Triple<Index> cell_;
    Index at_;
};

// The rates of the two cells at the ends of a line between boundaries.
template <class Law>
FLUXMARCH_INLINE CellRates rates_at_boundaries(const Medium& medium, const Law& law, const Line& line) {
    CellRates rates;
    FLUXMARCH_KEEP_LOOP
    for (int end = 0; end < 2 && !medium.grid.periodic[line.axis]; ++end) {
        if (const Triple<Index> cell = line.cell_at_end(medium.grid, end); medium.grid.owned.holds(cell)) {
            rates.merge(RatesOfCell<Law>(medium, law, cell)());
        }
    }
    return rates;
}

}  // namespace fluxmarch
