#include "kernels/cartesian/row_reconstruction.hpp"

#include <algorithm>
#include <utility>

#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

template <class Reconstruction>
void reconstruct_one_side([[maybe_unused]] const Scheme& scheme, const Real* q, const Real* inverse_widths,
                          Index stride, int count, Real* values) {
    Reconstruction method{};
    if constexpr (Reconstruction::radius == Weno5<Real>::radius) {
        method = weno5_of<Real>(scheme);
    }
    const auto fill = [=](auto spacing) {
        for_lanes(count, [=](int face) {
            const auto stencil = stencil_of(StridedCells<Real>{q + face, stride}, OpenRoom{}, spacing(face));
            values[face] = method.face_value(stencil.side(true));
        });
    };
    if (inverse_widths == nullptr) {
        fill([](int /*face*/) { return EvenSpacing{}; });
    } else {
        fill([=](int face) { return UnevenSpacing<Real>::from(StridedCells<Real>{inverse_widths + face, stride}); });
    }
}

template <class Limiter>
bool limit_both_faces(const Scheme& /*scheme*/, const Real* q, Index stride, int count, Real share, const Real* scale,
                      Real* at_lower, Real* at_upper) {
    const auto change_of = [=](int cell) {
        return Limiter::change(q[cell] - q[cell - stride], q[cell + stride] - q[cell]);
    };
    if (at_lower == nullptr) {
        for_lanes(count, [=](int cell) { at_upper[cell] = change_of(cell); });
        return false;
    }
    const auto limit = [=](int cell) {
        const Real own = q[cell];
        const Real change = change_of(cell);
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

// It knows of no safe change.
[[gnu::flatten]] bool weigh_both_faces(const Scheme& scheme, const Real* q, Index stride, int count, Real /*share*/,
                                       const Real* /*scale*/, Real* at_lower, Real* at_upper) {
    for_lanes(count, [=, method = weno5_of<Real>(scheme)](int cell) FLUXMARCH_IN_LOOP {
        FaceStates<Real> values = method.values_at_both_faces(StridedCells<Real>{q + cell, stride});
        at_lower[cell] = values.left;
        at_upper[cell] = values.right;
    });
    return false;
}

}  // namespace

RowReconstruction::RowReconstruction(const Scheme& scheme, List<SafeChange<Real>> safe_changes, bool may_give_changes,
                                     std::unique_ptr<const FrameRows> frames)
    : scheme_(scheme),
      frames_(std::move(frames)),
      safe_changes_(std::move(safe_changes)),
      gives_changes_(may_give_changes && scheme.convection == ConvectionKind::muscl),
      one_side_(with_reconstruction<Real>(scheme, [](auto method) -> OneSide {
          return decltype(method)::radius > 1 ? reconstruct_one_side<decltype(method)> : nullptr;
      })) {
    if (scheme.convection == ConvectionKind::muscl) {
        both_faces_ = Limiters::visit(scheme.limiter, [](auto limiter) -> BothFaces {
            using Limiter = decltype(limiter);
            return Limiter::is_symmetric ? limit_both_faces<Limiter> : nullptr;
        });
    } else if (scheme.convection == ConvectionKind::weno5) {
        both_faces_ = weigh_both_faces;
    }
}

RowStates RowReconstruction::operator()(const Medium& medium, int axis, Index first, int count,
                                        ScratchRows& rows) const {
    const Index stride = medium.grid.stride[axis];
    if (frames_) {
        return by_cells(medium, axis, first, count, rows);
    }
    if (one_side_ == nullptr) {
        return {{medium.q + first - stride, medium.q + first}, medium.grid.size, true};
    }
    if (both_faces_ != nullptr && medium.volumes == nullptr) {
        return by_cells(medium, axis, first, count, rows);
    }
    const Real* const widths = shifted(medium.inverse_width[axis].values, first);
    for (int field = 0; field < medium.fields; ++field) {
        const Real* const q = medium.q + field * medium.grid.size + first;
        one_side_(scheme_, q, widths, stride, count, rows.left + field * rows.to_next_field);
        one_side_(scheme_, q - stride, shifted(widths, -stride), -stride, count,
                  rows.right + field * rows.to_next_field);
    }
    return {{rows.left, rows.right}, rows.to_next_field, false};
}

void RowReconstruction::in_frames(const AxisRow& cells, FaceStates<Real*> edges) const {
    const auto of_field = [this](const Real* q, const Real* widths, Index stride, int count, FaceStates<Real*> values) {
        if (one_side_ == nullptr) {
            std::fill_n(values.left, count, Real(0));
            std::fill_n(values.right, count, Real(0));
        } else if (both_faces_ != nullptr && widths == nullptr) {
            both_faces_(scheme_, q, stride, count, 0, nullptr, values.left, values.right);
        } else {
            one_side_(scheme_, q - stride, shifted(widths, -stride), -stride, count, values.left);
            one_side_(scheme_, q + stride, shifted(widths, stride), stride, count, values.right);
        }
    };
    frames_->reconstruct(cells, of_field, 1, edges);
}

RowStates RowReconstruction::by_cells(const Medium& medium, int axis, Index first, int count, ScratchRows& rows) const {
    const Index stride = medium.grid.stride[axis];
    const auto fill = [&](Index from, int cells, Real* at_lower, Real* at_upper) {
        if (frames_) {
            in_frames({medium, axis, from, cells, rows.to_next_field}, {at_lower, at_upper});
            return false;
        }
        const Real* const q = medium.q + from;
        bool is_safe = true;
        for (int field = 0; field < medium.fields; ++field) {
            const Index offset = field * rows.to_next_field;
            const bool checks = !safe_changes_.empty();
            is_safe &= both_faces_(scheme_, q + field * medium.grid.size, stride, cells,
                                   checks ? safe_changes_[field].share : 0,
                                   checks ? q + safe_changes_[field].scale * medium.grid.size : nullptr,
                                   gives_changes_ ? nullptr : at_lower + offset, at_upper + offset);
        }
        return is_safe;
    };
    RowStates states{{rows.left, rows.right + 1}, rows.to_next_field, false};
    const Real* changes_ahead = rows.left + 1;
    if (axis == 0) {
        states.is_safe = fill(first - 1, count + 1, rows.right, rows.left);
    } else {
        const Index flag = rows.to_next_field - 1;
        const bool is_safe_behind =
            rows.behind != nullptr ? rows.behind[flag] != 0 : fill(first - stride, count, rows.right, rows.left);
        const bool is_safe_ahead = fill(first, count, rows.right, rows.ahead);
        rows.ahead[flag] = is_safe_ahead ? 1 : 0;
        states = {{rows.behind != nullptr ? rows.behind : rows.left, rows.right},
                  rows.to_next_field,
                  is_safe_behind && is_safe_ahead};
        changes_ahead = rows.ahead;
    }
    return gives_changes_
               ? RowStates{{medium.q + first - stride, medium.q + first}, 0, false, {states.left, changes_ahead}}
               : states;
}

}  // namespace fluxmarch
