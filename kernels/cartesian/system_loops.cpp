#include "kernels/cartesian/system_loops.hpp"

namespace fluxmarch {
namespace {

template <class Limiter>
bool limit_both_faces(const Real* q, Index stride, int count, Real share, const Real* scale, Real* at_lower,
                      Real* at_upper) {
    const Real excess = max_over_lanes(count, [=](int cell) {
        const Real own = q[cell];
        const Real change = Limiter::change(own - q[cell - stride], q[cell + stride] - own);
        at_lower[cell] = own - change;
        at_upper[cell] = own + change;
        return multiply_add(-share, scale[cell], magnitude(change));
    });
    return excess < 0;
}

}  // namespace

Array<const Real*, 2> rows_to_come(const Medium& medium, const StageUpdate& update, int axis, Index first) {
    if (axis == 0) {
        return {{update.result + first, (update.alpha_count > 0 ? update.earlier[0] : update.state) + first}};
    }
    const Triple<Index>& stride = medium.grid.stride;
    const Index next_row = min(first + stride[1] + stride[axis], medium.grid.size - stride[1]);
    return {{medium.q + next_row, update.state + max<Index>(first - stride[axis], 0)}};
}

RowReconstruction::RowReconstruction(const Scheme& scheme, const GentleChanges& gentle)
    : advection_(make_advection_loops(scheme)), gentle_(gentle) {
    if (scheme.convection == ConvectionKind::muscl) {
        both_faces_ = Limiters::visit(scheme.limiter, [](auto limiter) -> BothFaces {
            using Limiter = decltype(limiter);
            return Limiter::is_symmetric ? limit_both_faces<Limiter> : nullptr;
        });
    }
}

RowSides RowReconstruction::operator()(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const {
    return both_faces_ != nullptr && medium.volumes == nullptr ? by_cells(medium, axis, first, count, rows)
                                                               : by_faces(medium, axis, first, count, rows);
}

RowSides RowReconstruction::by_cells(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const {
    const Index stride = medium.grid.stride[axis];
    const auto fill = [&](Index from, int cells, Real* at_lower, Real* at_upper) {
        bool is_gentle = true;
        for (int field = 0; field < medium.system.fields; ++field) {
            const Index offset = field * rows.to_next_field;
            const Real* const scale = medium.q + gentle_[field].of_field * medium.grid.size + from;
            is_gentle &= both_faces_(medium.q + field * medium.grid.size + from, stride, cells, gentle_[field].share,
                                     scale, at_lower + offset, at_upper + offset);
        }
        return is_gentle;
    };
    if (axis == 0) {
        return {rows.along_x, rows.spare + 1, fill(first - 1, count + 1, rows.spare, rows.along_x)};
    }
    if (axis == 2) {
        const bool is_gentle_behind = fill(first - stride, count, rows.spare, rows.along_x);
        return {rows.along_x, rows.spare, fill(first, count, rows.spare, rows.lower) && is_gentle_behind};
    }
    // Along y one row of faces follows another, which has left the values behind it.
    std::swap(rows.lower, rows.upper);
    const bool follows = std::exchange(rows.upper_first, first) == first - stride;
    const bool is_gentle_behind = follows ? rows.is_upper_gentle : fill(first - stride, count, rows.spare, rows.lower);
    rows.is_upper_gentle = fill(first, count, rows.spare, rows.upper);
    return {rows.lower, rows.spare, is_gentle_behind && rows.is_upper_gentle};
}

RowSides RowReconstruction::by_faces(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const {
    Medium carried = medium;
    for (int field = 0; field < medium.system.fields; ++field, carried.q += medium.grid.size) {
        Real* const right = rows.spare + field * rows.to_next_field;
        carried.speed[axis].scale = 1;
        advection_->convect(carried, axis, first, count, rows.along_x + field * rows.to_next_field, rows);
        carried.speed[axis].scale = -1;
        advection_->convect(carried, axis, first, count, right, rows);
        for_lanes(count, [=](int face) { right[face] = -right[face]; });
    }
    return {rows.along_x, rows.spare};
}

}  // namespace fluxmarch
