// The second pass of the gradients in a CPU's shape. Only the sums over a cell's corners are taken cell by cell: a
// longer chain would leave the processor waiting.
#pragma once

#include "kernels/unstructured/gradient_kernels.hpp"
#include "kernels/unstructured/half_face_batch.hpp"

namespace fluxmarch {

// If `Sides` is not 0, each cell has so many corners and faces.
template <int Dimension, class Steps, int Sides>
class BatchGradients {
public:
    // It serves the states of muscl and the non-orthogonal correction.
    static bool serves(const GradientPass& pass) {
        return !pass.is_sensor && pass.centroid_q == nullptr && HalfFaceBatch::serves(pass.medium, capacity);
    }

    explicit BatchGradients(const GradientPass& pass) : steps_{pass} {}

    void operator()(const Run& run) const {
        const MeshMedium& medium = steps_.pass.medium;
        HalfFaceBatch::for_each(medium, run.first[0], run.lanes(), capacity, [&](const HalfFaceBatch& batch) {
            Array<CellFits, Steps::fields> fits;
            fit_cells(steps_, batch, fits);
            for (int slot = 0; slot < Steps::fields; ++slot) {
                if (slot == 0 || steps_.pass.fields[slot] != steps_.pass.fields[slot - 1]) {
                    fill_half_faces(batch, steps_.pass.fields[slot], fits[slot]);
                }
            }
        });
    }

private:
    static constexpr int capacity = HalfFaceBatch::capacity_for(1);
    using CellRow = Array<Real, HalfFaceBatch::most_cells>;
    using FaceRow = Array<Real, capacity>;

    // Of one field.
    struct alignas(64) CellFits {
        Array<CellRow, Dimension> moment;
        // As in Fit.
        CellRow room;
    };

    // No store can change the copy of `steps`.
    [[gnu::flatten]] static void fit_cells(const Steps steps, const HalfFaceBatch& batch,
                                           Array<CellFits, Steps::fields>& fits) {
        const GradientPass& pass = steps.pass;
        const auto take = [&](auto has_boundaries) {
            for (int number = 0, count = batch.cells; number < count; ++number) {
                const Index cell = batch.first_cell + number;
                const auto own = steps.values_at(cell);
                auto fit = steps.start_fit(own);
                const auto add = [&](Id place) { steps.add_corner(steps.corner_at(place), own, fit); };
                if constexpr (Sides > 0) {
                    for_each_entry<Sides>(Sides, [&](int side) { add(static_cast<Id>(cell) * Sides + side); });
                    foresee(steps, cell);
                } else {
                    for (const Id place : pass.corners.of_cell[cell]) {
                        add(place);
                    }
                }
                if (has_boundaries) {
                    steps.add_boundaries(pass.medium.half_faces_of[cell], fit);
                }
                auto room = fit.room(own);
                for_each_entry<Steps::fields>(Steps::fields, [&](int slot) {
                    for_each_entry<Dimension>(
                        Dimension, [&](int axis) { fits[slot].moment[axis][number] = fit.moment[axis][slot]; });
                    if constexpr (Steps::has_range) {
                        fits[slot].room[number] = room[slot];
                    }
                });
            }
        };
        pass.boundary_fits != nullptr&& batch.may_touch_boundary ? take(std::true_type{}) : take(std::false_type{});
    }

    // Asks for what a later cell reads. Vertices are numbered as the cells come to them.
    static void foresee(const Steps& steps, Index cell) {
        constexpr Index cells_ahead = 64;
        constexpr Index vertices_ahead = 32;
        const GradientPass& pass = steps.pass;
        const Index later = (cell + cells_ahead) * Sides;
        for (const Vectors& vectors : {pass.corners.arm_at_cell, Steps::has_range ? pass.offsets : pass.skews}) {
            prefetch(shifted(vectors.values, later * Dimension), Index{Sides} * Dimension);
        }
        prefetch(pass.corners.vertex + later, 1);
        prefetch(steps.corner_at(static_cast<Id>(cell) * Sides).sums + vertices_ahead * Steps::entries_of_a_vertex,
                 Steps::entries_of_a_vertex);
    }

    void fill_half_faces(const HalfFaceBatch& batch, int field, const CellFits& fits) const {
        const GradientPass& pass = steps_.pass;
        const Index first = field * pass.medium.half_faces + batch.first;
        alignas(64) Array<FaceRow, Dimension> moments;
        for (int axis = 0; axis < Dimension; ++axis) {
            batch.spread(fits.moment[axis].items, moments[axis].items);
        }
        const auto find_changes = [&](const Vectors& vectors, Real* changes) {
            for_lanes(batch.count, [&, own = vectors.values + Index{batch.first} * Dimension](Index lane) {
                Real change = own[lane * Dimension] * moments[0].items[lane];
                for_each_entry<Dimension>(Dimension, [&](int axis) {
                    change = axis == 0 ? change : change + own[lane * Dimension + axis] * moments[axis].items[lane];
                });
                changes[lane] = change;
            });
        };
        batch.foresee((pass.state != nullptr ? pass.state : pass.skew) + field * pass.medium.half_faces);
        if (pass.skew != nullptr) {
            find_changes(pass.skews, pass.skew + first);
        }
        if (Steps::has_range && pass.state != nullptr) {
            alignas(64) FaceRow changes;
            find_changes(pass.offsets, changes.items);
            CellRow scales;
            batch.largest_magnitude(changes.items, scales.items);
            limit(batch, field, fits.room, scales);
            if (pass.room != nullptr) {
                std::copy_n(fits.room.items, batch.cells, pass.room + field * pass.medium.cells + batch.first_cell);
            }
            FaceStates<FaceRow> rows;
            batch.spread(pass.medium.q + field * pass.medium.field_stride + batch.first_cell, rows.left.items);
            batch.spread(scales.items, rows.right.items);
            for_lanes(batch.count, [&, states = pass.state + first](int lane) {
                states[lane] = rows.left[lane] + rows.right[lane] * changes[lane];
            });
        }
    }

    // Turns each cell's largest change into the scale of its gradient.
    void limit(const HalfFaceBatch& batch, int field, const CellRow& room, CellRow& largest) const {
        const GradientPass& pass = steps_.pass;
        pass.smooth.from(field * pass.medium.cells + batch.first_cell, [&](auto smooth) {
            const auto take = [&](GradientLimiter limiter) FLUXMARCH_IN_LOOP {
                for_lanes(batch.cells, [&](int cell) {
                    const Real scale = gradient_scale(limiter, largest[cell], room[cell], smooth(cell));
                    largest[cell] = room[cell] < 0 ? Real(0) : scale;
                });
            };
            pass.limiter == GradientLimiter::barth_jespersen ? take(GradientLimiter::barth_jespersen)
                                                             : take(pass.limiter);
        });
    }

    Steps steps_;
};

}  // namespace fluxmarch
