// The gather in a CPU's shape, for a Riemann flux of two cells or of their reconstructions, and for diffusion.
#pragma once

#include "kernels/unstructured/gather.hpp"
#include "kernels/unstructured/half_face_batch.hpp"

namespace fluxmarch {

// `outflows` is by cell, from the batch's first on.
void update_cells(const MeshMedium& medium, StageUpdate update, const HalfFaceBatch& batch, int field,
                  const Real* outflows);
// Adds one field's fluxes to a row, or writes them if it has none yet.
void add_diffusive_fluxes(const MeshMedium& medium, const HalfFaceBatch& batch, int field,
                          FaceStates<const Real*> cells, bool has_fluxes, Real* fluxes);

template <class Law, class Riemann>
struct BatchGather {
    static constexpr int capacity = BatchRows<Law>::capacity;

    MeshMedium medium;
    StageUpdate update;
    Law law;
    bool reconstructs;

    void operator()(const Run& run) const {
        HalfFaceBatch::for_each(medium, run.first[0], run.lanes(), capacity,
                                [&](const HalfFaceBatch& batch) { take(batch); });
    }

private:
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;
    using FluxRows = BatchRows<Law, Law::fields + Law::extra_fluxes>;

    // The states on both sides of the faces, field after field.
    struct Sides {
        FaceStates<const Real*> rows;
        Index to_next_left;

        FLUXMARCH_INLINE FaceStates<State> operator()(const Law& its_law, int lane) const {
            return {its_law.state_at(rows.left + lane, to_next_left), its_law.state_at(rows.right + lane, capacity)};
        }
    };

    void take(const HalfFaceBatch& batch) const {
        const bool diffuses = medium.conductance != nullptr;
        const bool convects = Law::is_linear ? medium.speed != nullptr : medium.terms != Terms::diffusion;
        const bool reads_cells = !Law::is_scalar || !reconstructs || diffuses;
        BatchCells<Law> cells;
        FluxRows fluxes;
        if (reads_cells) {
            batch.foresee(medium.neighbour);
            cells.load(medium, batch);
        }
        if (convects) {
            BatchRows<Law, Law::fields> across;
            for (int field = 0; field < Law::fields && reconstructs; ++field) {
                batch.foresee(medium.twin);
                batch.foresee(medium.state + field * medium.half_faces, batches_to_neighbours);
                batch.fetch(medium.state + field * medium.half_faces, medium.twin, across[field]);
            }
            if constexpr (Law::follows_flow) {
                batch.foresee(medium.speed);
            } else {
                prefetch(medium.areas.values + Index{batch.first + batch.count} * medium.areas.dimension,
                         Index{batch.count} * medium.areas.dimension);
            }
            join(batch, cells,
                 reconstructs ? Sides{{medium.state + batch.first, across[0]}, medium.half_faces}
                              : Sides{{cells.left[0], cells.right[0]}, capacity},
                 fluxes);
        }
        for (int number = diffuses ? Law::fields : 0; number < law.flux_count() && !convects; ++number) {
            std::fill_n(fluxes[number], batch.count, Real(0));
        }
        for (int field = 0; field < Law::fields && diffuses; ++field) {
            add_diffusive_fluxes(medium, batch, field, {cells.left[field], cells.right[field]}, convects,
                                 fluxes[field]);
        }
        batch.for_each_boundary(reads_cells ? medium.neighbour : medium.twin, [&](int lane, Id boundary) {
            law.for_each_flux([&](int number) {
                fluxes[number][lane] = medium.boundary_flux[number * medium.boundaries.face_count + boundary];
            });
        });
        for (int field = 0; field < Law::fields - Law::fixed_fields; ++field) {
            Array<Real, HalfFaceBatch::most_cells> outflows;
            batch.sum(fluxes[field], outflows.items);
            update_cells(medium, update, batch, field, outflows.items);
        }
        with_known_forces(law, [&](auto forces) {
            if constexpr (Law::has_nonconservative_term || (may_have_cell_term<Law> && forces)) {
                add_cell_terms<forces>(batch, fluxes);
            }
        });
    }

    // As on a box, the rare faces that drop to first order are taken again.
    [[gnu::flatten]] void join(const HalfFaceBatch& batch, const BatchCells<Law>& cells, const Sides sides,
                               FluxRows& fluxes) const {
        const MeshMedium geometry = medium;
        const Law its_law = law;
        const auto face_at = [&, first = Index{batch.first}](int lane) FLUXMARCH_IN_LOOP {
            FaceOf<Law> face = geometry.template face_law<false>(its_law, first + lane);
            face.auxiliary = max(cells.left.auxiliary(its_law, lane), cells.right.auxiliary(its_law, lane));
            return face;
        };
        const auto store = [&](int lane, const Fluxes& out, Real area) FLUXMARCH_IN_LOOP {
            its_law.for_each_flux([&](int number) { fluxes[number][lane] = entry(out, number) * area; });
        };
        for_lanes(batch.count, [&](int lane) FLUXMARCH_IN_LOOP {
            // Were they const, g++ 12 would keep them in memory and the loop would not vectorise.
            FaceOf<Law> face = face_at(lane);
            FaceStates<State> states = sides(its_law, lane);
            if constexpr (Law::prepares_states) {
                FaceStates<State> around = cells.states(its_law, lane);
                store(lane, riemann_flux(face, Riemann{}, states, around), face.area);
            } else {
                store(lane, Riemann::flux(face, states.left, states.right), face.area);
            }
        });
        if constexpr (!Law::is_scalar) {
            const auto margin = [&](int lane) FLUXMARCH_IN_LOOP {
                return face_at(lane).margin(sides(its_law, lane), cells.states(its_law, lane));
            };
            const bool is_safe = !reconstructs || max_over_lanes(batch.count, [&](int lane) FLUXMARCH_IN_LOOP {
                                                      return -margin(lane);
                                                  }) < 0;
            for (int lane = 0; lane < batch.count && !is_safe; ++lane) {
                if (!(margin(lane) > 0)) {
                    store(lane,
                          numerical_flux(face_at(lane), Riemann{}, sides(its_law, lane), cells.states(its_law, lane)),
                          1);
                }
            }
        }
    }

    template <bool HasForces>
    [[gnu::flatten]] void add_cell_terms(const HalfFaceBatch& batch, const FluxRows& fluxes) const {
        constexpr int moving = Law::fields - Law::fixed_fields;
        // Only gravity defers a part.
        constexpr int parts = Law::pressure >= 0 ? 2 : 1;
        const Law its_law = with_forces(law, HasForces);
        const Real* const states = medium.term_states() + batch.first_cell;
        const Index stride = medium.field_stride;
        BatchRows<Law, Law::fields> own;
        for (int field = 0; field < Law::fields; ++field) {
            batch.spread(states + field * stride, own[field]);
        }
        BatchRows<Law, 1 + parts * moving> rows;
        Real* const falls = rows[parts * moving];
        medium.falls != nullptr ? std::copy_n(medium.falls + batch.first, batch.count, falls)
                                : std::fill_n(falls, batch.count, Real(0));
        for_lanes(batch.count, [&, geometry = medium, first = Index{batch.first}](int lane) FLUXMARCH_IN_LOOP {
            Fluxes out{};
            its_law.for_each_flux([&](int number) { out[number] = fluxes[number][lane]; });
            CellTerm<State> term =
                face_term(geometry.face_law(its_law, first + lane), own.state(its_law, lane), out, falls[lane]);
            for_each_entry<parts * moving>(
                0, [&](int row) { rows[row][lane] = (row < moving ? term.rate : term.deferred)[row % moving]; });
        });
        Array<Array<Real, HalfFaceBatch::most_cells>, parts * moving> sums{};
        for (int row = 0; row < parts * moving && medium.terms != Terms::diffusion; ++row) {
            batch.sum(rows[row], sums[row].items);
        }
        Array<Real, HalfFaceBatch::most_cells> sources;
        for (int cell = 0; cell < batch.cells; ++cell) {
            sources[cell] = medium.source[batch.first_cell + cell];
        }
        for_lanes(batch.cells, [&, stage = update, first = batch.first_cell,
                                inverse_volume = medium.inverse_volume + batch.first_cell](int cell) FLUXMARCH_IN_LOOP {
            CellTerm<State> term{};
            for_each_entry<parts * moving>(0, [&](int row) {
                (row < moving ? term.rate : term.deferred)[row % moving] = sums[row][cell] * inverse_volume[cell];
            });
            stage.add_cell_term(its_law, its_law.state_at(states + cell, stride), term, sources[cell], AllAxes{},
                                [&](int field) { return field * stride + first + cell; });
        });
    }
};

}  // namespace fluxmarch
