#include "kernels/cartesian/row_reconstruction.hpp"

#include <utility>

#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

template <class Reconstruction>
void reconstruct_one_side(const Real* q, const Real* inverse_widths, Index stride, int count, Real* values) {
    const auto fill = [=](auto spacing) {
        for_lanes(count, [=](int face) {
            const auto stencil = stencil_of(StridedCells<Real>{q + face, stride}, OpenRoom{}, spacing(face));
            values[face] = Reconstruction::face_value(stencil.side(true));
        });
    };
    if (inverse_widths == nullptr) {
        fill([](int /*face*/) { return EvenSpacing{}; });
    } else {
        fill([=](int face) { return UnevenSpacing<Real>::from(StridedCells<Real>{inverse_widths + face, stride}); });
    }
}

template <class Limiter>
bool limit_both_faces(const Real* q, Index stride, int count, Real share, const Real* scale, Real* at_lower,
                      Real* at_upper) {
    const auto limit = [=](int cell) {
        const Real own = q[cell];
        const Real change = Limiter::change(own - q[cell - stride], q[cell + stride] - own);
        at_lower[cell] = own - change;
        at_upper[cell] = own + change;
        return change;
    };
    if (scale == nullptr) {
        for_lanes(count, limit);
        return false;
    }
    return max_over_lanes(count, [=](int cell) { return multiply_add(-share, scale[cell], magnitude(limit(cell))); }) <
           0;
}

}  // namespace

RowReconstruction::RowReconstruction(const Scheme& scheme, List<SafeChange<Real>> safe_changes)
    : safe_changes_(std::move(safe_changes)), one_side_(with_reconstruction<Real>(scheme, [](auto method) -> OneSide {
          return decltype(method)::radius > 1 ? reconstruct_one_side<decltype(method)> : nullptr;
      })) {
    if (scheme.convection == ConvectionKind::muscl) {
        both_faces_ = Limiters::visit(scheme.limiter, [](auto limiter) -> BothFaces {
            using Limiter = decltype(limiter);
            return Limiter::is_symmetric ? limit_both_faces<Limiter> : nullptr;
        });
    }
}

RowStates RowReconstruction::operator()(const Medium& medium, int axis, Index first, int count,
                                        ScratchRows& rows) const {
    const Index stride = medium.grid.stride[axis];
    if (one_side_ == nullptr) {
        return {{medium.q + first - stride, medium.q + first}, medium.grid.size, true};
    }
    // Along z the row before has left no slopes, so only the test for safe changes is a gain.
    if (both_faces_ != nullptr && medium.volumes == nullptr && (axis < 2 || !safe_changes_.empty())) {
        return by_cells(medium, axis, first, count, rows);
    }
    const Real* const widths = shifted(medium.inverse_width[axis].values, first);
    for (int field = 0; field < medium.fields; ++field) {
        const Real* const q = medium.q + field * medium.grid.size + first;
        one_side_(q, widths, stride, count, rows.left + field * rows.to_next_field);
        one_side_(q - stride, shifted(widths, -stride), -stride, count, rows.right + field * rows.to_next_field);
    }
    return {{rows.left, rows.right}, rows.to_next_field, false};
}

RowStates RowReconstruction::by_cells(const Medium& medium, int axis, Index first, int count, ScratchRows& rows) const {
    const Index stride = medium.grid.stride[axis];
    const auto fill = [&](Index from, int cells, Real* at_lower, Real* at_upper) {
        const Real* const q = medium.q + from;
        bool is_safe = true;
        for (int field = 0; field < medium.fields; ++field) {
            const Index offset = field * rows.to_next_field;
            const bool checks = !safe_changes_.empty();
            is_safe &= both_faces_(q + field * medium.grid.size, stride, cells, checks ? safe_changes_[field].share : 0,
                                   checks ? q + safe_changes_[field].scale * medium.grid.size : nullptr,
                                   at_lower + offset, at_upper + offset);
        }
        return is_safe;
    };
    if (axis == 0) {
        return {{rows.left, rows.right + 1}, rows.to_next_field, fill(first - 1, count + 1, rows.right, rows.left)};
    }
    if (axis == 2) {
        const bool is_safe_behind = fill(first - stride, count, rows.right, rows.left);
        return {
            {rows.left, rows.right}, rows.to_next_field, fill(first, count, rows.right, rows.lower) && is_safe_behind};
    }
    // Along y one row of faces follows another, which has left the values behind it.
    std::swap(rows.lower, rows.upper);
    const bool follows = std::exchange(rows.upper_first, first) == first - stride;
    const bool is_safe_behind = follows ? rows.is_upper_safe : fill(first - stride, count, rows.right, rows.lower);
    rows.is_upper_safe = fill(first, count, rows.right, rows.upper);
    return {{rows.lower, rows.right}, rows.to_next_field, is_safe_behind && rows.is_upper_safe};
}

}  // namespace fluxmarch
