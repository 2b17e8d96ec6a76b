#include "kernels/cartesian/split_rows.hpp"

#include "kernels/numerics/equations/advection.hpp"

namespace fluxmarch {
namespace {

// Two rows of cells with both their edges, two of faces, the rises, and one for edges that are not wanted.
constexpr int rows_of_a_flux = 8;
constexpr int swept_rows = 2 * sizeof(SweptRows) / sizeof(Real*);

template <class Slope>
void fill_slopes(const Real* q, const Real* inverse_widths, Index stride, int count, Real of_cell, Real of_change,
                 Real* row) {
    if (inverse_widths == nullptr) {
        for_lanes(count, [=](int cell) {
            const Real change = Slope::change(q[cell] - q[cell - stride], q[cell + stride] - q[cell]);
            row[cell] = multiply_add(of_change, change, of_cell * q[cell]);
        });
        return;
    }
    for_lanes(count, [=](int cell) FLUXMARCH_IN_LOOP {
        const Real* const inverse = inverse_widths + cell;
        ThreeCells<Real> cells{q[cell - stride], q[cell], q[cell + stride],
                               Stretch<Real>::of(inverse[-stride], *inverse, inverse[stride])};
        row[cell] = multiply_add(of_change, Muscl<Slope>::change_to_face(cells), of_cell * q[cell]);
    });
}

// Where the grid is even and the density uniform.
template <int Dimension>
[[gnu::flatten]] void fill_pseudo_densities(const SweepPass& pass, Index first, int count, const SweptRows rows) {
    const Medium& medium = pass.medium;
    const Triple<ScaledField> flows = medium.speed;
    const Triple<Index> strides = medium.grid.stride;
    Triple<Real> ratios{};
    for (int axis = 0; axis < Dimension; ++axis) {
        ratios[axis] = pass.update.step * medium.inverse_width[axis].uniform;
    }
    for_lanes(count, [=, part = pass.update.part, own = ratios[pass.update.part.axis]](int cell) FLUXMARCH_IN_LOOP {
        Triple<Real> outflows{};
        for_each_entry<Dimension>(Dimension, [&](int axis) {
            const Real* const lower = flows[axis].values + first + cell;
            outflows[axis] = (flows[axis].scale * lower[strides[axis]] - flows[axis].scale * *lower) * ratios[axis];
        });
        rows.put(cell, swept_cell(part, own, outflows));
    });
}

}  // namespace

class SplitRows::TileSweep {
public:
    TileSweep(const SplitRows& owner, const SweepPass& pass, Real* rows)
        : owner_(owner),
          pass_(pass),
          medium_(pass.medium),
          grid_(pass.medium.grid),
          axis_(pass.update.part.axis),
          stride_(grid_.stride[axis_]),
          length_(owner.row_length_),
          is_linear_(owner.joins_ == nullptr),
          compresses_(medium_.speed[0].values != nullptr),
          is_uniform_(!compresses_ && medium_.volumes == nullptr),
          is_folded_(is_linear_ && is_uniform_ && !owner.scheme_.is_centred) {
        const auto take = [&](int count) { return std::exchange(rows, rows + count * length_); };
        for (Cells* const cells : {&behind_, &ahead_}) {
            *cells = {{take(owner.flux_count_), take(owner.flux_count_)}, {take(1), take(1), take(1), take(1)}, false};
        }
        fluxes_ = {take(owner.flux_count_), take(owner.flux_count_)};
        rises_ = take(owner.flux_count_);
        unwanted_ = take(owner.flux_count_);
    }

    void sweep(const Block& tile) {
        const int count = tile.row_length();
        for (int cell = 0; cell < count + 2 && is_uniform_ && !is_folded_; ++cell) {
            const SweptCell<Real> any{pass_.update.step * medium_.inverse_width[axis_].uniform};
            behind_.swept.put(cell, any);
            ahead_.swept.put(cell, any);
        }
        if (axis_ == 0) {
            tile.for_each_row([&](const Triple<Index>& first) { sweep_along_row(first, count); });
        } else {
            tile.cut(axis_, tile.begin[axis_], tile.begin[axis_] + 1).for_each_row([&](const Triple<Index>& first) {
                march(first, tile.end[axis_], count);
            });
        }
    }

private:
    // A row of cells.
    struct Cells {
        // At their lower and upper faces.
        FaceStates<Real*> edges;
        SweptRows swept;
        bool is_safe;

        Cells from(Index cell) const { return {{edges.left + cell, edges.right + cell}, swept.from(cell), is_safe}; }
    };

    // The places along the axis that lie so far inside the boundaries.
    ValueRange<Index> inside(Index layers) const {
        return grid_.periodic[axis_] ? ValueRange<Index>{-1, grid_.cells[axis_]}
                                     : ValueRange<Index>{layers, grid_.cells[axis_] - 1 - layers};
    }

    AxisRow row_at(const Triple<Index>& first, int count) const {
        return {medium_, axis_, grid_.at(first), count, length_};
    }

    void sweep_along_row(const Triple<Index>& first, int count) {
        const Index begin = first[0];
        // Calls take(first cell, count, its place in the scratch rows) for the part of a range that the row needs.
        const auto in_range = [&](Index lowest, Index highest, const auto& take) {
            lowest = max(lowest, begin - 1);
            if (const Index cells = min(highest, begin + count) + 1 - lowest; cells > 0) {
                take(Triple<Index>{{lowest, first[1], first[2]}}, static_cast<int>(cells), lowest - begin + 1);
            }
        };
        const Index last = grid_.cells[0] - 1;
        const auto [lowest, highest] = inside(1);
        if (!is_folded_) {
            const auto fill_swept = [&](const Triple<Index>& cell, int cells, Index place) {
                find_swept(cell, cells, ahead_.swept.from(place));
            };
            const auto fill_edges = [&](const Triple<Index>& cell, int cells, Index place) {
                ahead_.is_safe = find_edges(cell, cells, ahead_.from(place));
            };
            in_range(0, last, fill_swept);
            for (const Index end : {inside(0).lowest, inside(0).highest}) {
                grid_.periodic[0] ? in_range(end, end, fill_swept) : in_range(end, end, fill_edges);
            }
            in_range(lowest, highest, fill_edges);
        }
        in_range(max(lowest + 1, begin), highest, [&](const Triple<Index>& face, int faces, Index place) {
            find_fluxes(face, faces, ahead_.from(place - 1), ahead_.from(place), fluxes_.left + place - 1);
        });
        const BoundaryFluxes& stored = pass_.boundary_fluxes;
        // Last to first, since on a short line the earlier layer is the one that is filled.
        for (int layer = 2 * stored.radius - 1; layer >= 0 && !grid_.periodic[0]; --layer) {
            if (const Index place = stored.face_of(layer, last + 1) - begin; place >= 0 && place <= count) {
                copy_stored(layer, first, 1, fluxes_.left + place);
            }
        }
        update(row_at(first, count), ahead_.from(1), {fluxes_.left, fluxes_.left + 1});
    }

    void march(Triple<Index> place, Index end, int count) {
        const Index begin = place[axis_];
        const auto [lowest, highest] = inside(0);
        for (--place[axis_]; place[axis_] <= end; ++place[axis_]) {
            std::swap(behind_, ahead_);
            std::swap(fluxes_.left, fluxes_.right);
            if (!is_folded_ && place[axis_] >= lowest && place[axis_] <= highest) {
                find_swept(place, count, ahead_.swept);
                ahead_.is_safe = find_edges(place, count, ahead_);
            }
            if (place[axis_] < begin) {
                continue;
            }
            const int layer =
                grid_.periodic[axis_] ? -1 : pass_.boundary_fluxes.layer_of(place[axis_], grid_.cells[axis_]);
            layer >= 0 ? copy_stored(layer, place, count, fluxes_.right)
                       : find_fluxes(place, count, behind_, ahead_, fluxes_.right);
            if (place[axis_] > begin) {
                update({medium_, axis_, grid_.at(place) - stride_, count, length_}, behind_,
                       {fluxes_.left, fluxes_.right});
            }
        }
    }

    void find_swept(Triple<Index> first, int count, const SweptRows& rows) const {
        if (is_uniform_) {
            return;
        }
        // The flow has no ghost cells.
        first[axis_] = (first[axis_] + grid_.cells[axis_]) % grid_.cells[axis_];
        const Index at = grid_.at(first);
        if (medium_.volumes == nullptr && medium_.density.values == nullptr) {
            constexpr std::array fills{fill_pseudo_densities<1>, fill_pseudo_densities<2>, fill_pseudo_densities<3>};
            fills.data()[grid_.dimension - 1](pass_, at, count, rows);
            return;
        }
        for (int cell = 0; cell < count; ++cell) {
            rows.put(cell, swept_cell<true>(medium_, pass_.update.part, pass_.update.step, at + cell));
        }
    }

    // The boundary kernel has the edges of a cell at a boundary. Here it counts with its own state.
    bool find_edges(const Triple<Index>& first, int count, const Cells& cells) const {
        const AxisRow row = row_at(first, count);
        const auto [lowest, highest] = inside(1);
        if (owner_.scheme_.is_centred || first[axis_] < lowest || first[axis_] > highest) {
            for (int field = 0; field < medium_.fields && pass_.update.nonconservative.to != nullptr; ++field) {
                for (Real* const edge : {cells.edges.left, cells.edges.right}) {
                    std::copy_n(medium_.q + field * grid_.size + row.first, count, edge + field * length_);
                }
            }
            return false;
        }
        const auto predict = [&](int sign, FaceStates<Real*> edges) {
            find_rises(row, sign);
            return owner_.predictor_->predict(row, pass_.update.step, rises_, cells.swept, edges);
        };
        if (owner_.scheme_.is_symmetric) {
            return predict(1, cells.edges);
        }
        const bool is_safe_below = predict(-1, {cells.edges.left, unwanted_});
        return predict(1, {unwanted_, cells.edges.right}) && is_safe_below;
    }

    // From the slopes towards the upper faces, or if `sign` is -1 the lower ones.
    void find_rises(const AxisRow& row, int sign) const {
        const auto fill = [&](const Real* q, const Real* inverse_widths, Index stride, int count, Real* rises) {
            owner_.slopes_(q, inverse_widths, sign * stride, count, 0, static_cast<Real>(sign), rises);
        };
        if (owner_.frames_) {
            const auto of_field = [&](const Real* q, const Real* widths, Index stride, int count,
                                      FaceStates<Real*> changes) {
                std::fill_n(changes.left, count, Real(0));
                fill(q, widths, stride, count, changes.right);
            };
            owner_.frames_->reconstruct(row, std::cref(of_field), 0, {unwanted_, rises_});
            return;
        }
        for (int field = 0; field < medium_.fields; ++field) {
            fill(medium_.q + field * grid_.size + row.first, shifted(medium_.inverse_width[axis_].values, row.first),
                 stride_, row.count, rises_ + field * length_);
        }
    }

    void find_fluxes(const Triple<Index>& first, int count, const Cells& left, const Cells& right, Real* fluxes) const {
        const AxisRow faces = row_at(first, count);
        const ScaledField& speed = medium_.speed[axis_];
        if (is_folded_) {
            const Real courant = magnitude(speed.scale) * pass_.update.step * medium_.inverse_width[axis_].uniform;
            owner_.slopes_(medium_.q + faces.first - (speed.scale < 0 ? 0 : stride_), nullptr,
                           speed.scale < 0 ? -stride_ : stride_, count, speed.scale, speed.scale * (1 - courant),
                           fluxes);
        } else if (owner_.scheme_.is_centred) {
            owner_.predictor_->fill_centred_fluxes(faces, {left.swept, right.swept}, fluxes);
        } else if (is_linear_) {
            speed.from(faces.first, [=, on_left = left.edges.right, on_right = right.edges.left](auto flow) {
                for_lanes(count, [=](int face) {
                    fluxes[face] = Advection<Real>{}.godunov_flux(on_left[face], on_right[face], {flow(face)});
                });
            });
        } else {
            const Index onward = axis_ == 0 ? grid_.stride[1] : 2 * stride_;
            const Index later = min(faces.first + onward, grid_.size - count);
            owner_.joins_->join(medium_, axis_, faces.first, count,
                                {{left.edges.right, right.edges.left}, length_, left.is_safe && right.is_safe}, fluxes,
                                length_,
                                {{medium_.fields > 1 ? medium_.q + later : nullptr, pass_.update.state + faces.first}});
        }
    }

    void copy_stored(int layer, const Triple<Index>& face, int count, Real* fluxes) const {
        for (int number = 0; number < owner_.flux_count_; ++number) {
            std::copy_n(pass_.boundary_fluxes.at(layer, grid_.line_through(axis_, face), number), count,
                        fluxes + number * length_);
        }
    }

    void update(const AxisRow& row, const Cells& cells, FaceStates<const Real*> fluxes) const {
        const StageUpdate& update = pass_.update;
        for (int field = 0; field < medium_.moving_fields; ++field) {
            const Real* const state = update.state + field * grid_.size + row.first;
            Real* const result = update.result + field * grid_.size + row.first;
            const FaceStates<const Real*> flux{fluxes.left + field * length_, fluxes.right + field * length_};
            medium_.inverse_width[axis_].from(row.first, [&, step = update.step](auto inverse_width) {
                const auto ratio = [=](int cell) { return step * inverse_width(cell); };
                if (compresses_) {
                    for_lanes(row.count, [=, swept = cells.swept, is_last = update.part.is_last_sweep](int cell) {
                        result[cell] = swept.at<true>(cell).updated(
                            state[cell], ratio(cell) * (flux.left[cell] - flux.right[cell]), is_last);
                    });
                } else {
                    for_lanes(row.count, [=](int cell) {
                        result[cell] = multiply_add(ratio(cell), flux.left[cell] - flux.right[cell], state[cell]);
                    });
                }
            });
        }
        if (update.nonconservative.to != nullptr) {
            owner_.predictor_->add_cell_terms(row, update, {cells.edges.left, cells.edges.right}, fluxes);
        }
    }

    const SplitRows& owner_;
    const SweepPass& pass_;
    const Medium& medium_;
    const Grid& grid_;
    const int axis_;
    const Index stride_;
    const Index length_;
    const bool is_linear_;
    const bool compresses_;
    // Whether all cells are swept alike, and whether one loop then gives a row of fluxes.
    const bool is_uniform_;
    const bool is_folded_;
    Cells behind_{};
    Cells ahead_{};
    // Through the lower and the upper faces.
    FaceStates<Real*> fluxes_{};
    Real* rises_;
    Real* unwanted_;
};

SplitRows::SplitRows(const Executor& executor, const Grid& grid, const LawSetup<Real>& law, const Scheme& scheme,
                     const FluxRows* joins)
    : joins_(joins),
      scheme_(OneStep::of(scheme, joins == nullptr)),
      slopes_(Slopes::visit(scheme_.slope, [](auto slope) -> SlopeRow { return fill_slopes<decltype(slope)>; })),
      predictor_(make_predictor_rows(law, scheme_)),
      frames_(make_frame_rows(law, scheme)),
      flux_count_(joins != nullptr ? joins->flux_count : 1),
      // A sweep keeps no plane.
      tiling_(grid, executor.cache_bytes / 64 / flux_count_, executor.cache_bytes << 20),
      row_length_(tiling_.width + cells_of_a_cache_line),
      entries_of_a_thread_((rows_of_a_flux * flux_count_ + swept_rows) * row_length_),
      rows_(executor, "split rows", executor.threads * entries_of_a_thread_) {}

void SplitRows::sweep(const SweepPass& pass, const Block& block, Index thread) const {
    TileSweep tiles(*this, pass, rows_.data() + thread * entries_of_a_thread_);
    tiling_.for_each_tile(block, [&](const Block& tile) { tiles.sweep(tile); });
}

}  // namespace fluxmarch
