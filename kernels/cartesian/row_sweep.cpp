#include "kernels/cartesian/row_sweep.hpp"

namespace fluxmarch {
namespace {

template <int Dimension, int AlphaCount>
void update_row(const SweepPass& pass, const RowFluxes& row, Index first, int count) {
    const StageUpdate update = pass.update;
    const RowFluxes fluxes = row;
    const Triple<Coefficient>& widths = pass.medium.inverse_width;
    const Triple<Real> inverse_width{{widths[0].uniform, widths[1].uniform, widths[2].uniform}};
    pass.medium.source.from(first, [&](auto source) {
        for_lanes(count, [&](int cell) {
            Real inflow = source(cell);
            for (int axis = 0; axis < Dimension; ++axis) {
                inflow = multiply_add(fluxes.lower[axis][cell] - fluxes.upper[axis][cell], inverse_width[axis], inflow);
            }
            update.result[first + cell] = update.combine(first + cell, inflow, AlphaCount);
        });
    });
}

template <int Dimension>
void update_stretched_row(const SweepPass& pass, const RowFluxes& row, Index first, int count) {
    const StageUpdate update = pass.update;
    const RowFluxes fluxes = row;
    const Triple<Coefficient> inverse_width = pass.medium.inverse_width;
    const Coefficient source = pass.medium.source;
    const Index place = first % pass.medium.grid.size;
    for_lanes(count, [&](int cell) {
        Real inflow = source[first + cell];
        for (int axis = 0; axis < Dimension; ++axis) {
            inflow += (fluxes.lower[axis][cell] - fluxes.upper[axis][cell]) * inverse_width[axis][place + cell];
        }
        update.result[first + cell] = update.combine(first + cell, inflow, update.alpha_count);
    });
}

using UpdateRow = void (*)(const SweepPass&, const RowFluxes&, Index, int);

template <int Dimension>
constexpr Array<UpdateRow, max_stages> updates_in{
    {update_row<Dimension, 0>, update_row<Dimension, 1>, update_row<Dimension, 2>, update_row<Dimension, 3>}};

constexpr Triple<Array<UpdateRow, max_stages>> row_updates{{updates_in<1>, updates_in<2>, updates_in<3>}};

constexpr Triple<UpdateRow> stretched_updates{
    {update_stretched_row<1>, update_stretched_row<2>, update_stretched_row<3>}};

struct TileSweep {
    const SweepPass& pass;
    const FluxRows& loops;
    Real* rows;
    Index row_length;
    ScratchRows scratch;
    int flux_count = loops.flux_count;

    void sweep(const Block& tile) {
        const Triple<Index>& begin = tile.begin;
        const Triple<Index>& end = tile.end;
        const Grid& grid = pass.medium.grid;
        const int count = static_cast<int>(end[0] - begin[0]);
        const UpdateRow update = pass.medium.volumes != nullptr
                                     ? stretched_updates[grid.dimension - 1]
                                     : row_updates[grid.dimension - 1][pass.update.alpha_count];
        RowFluxes row{{{rows, rows + row_length, rows}}, {{rows + 1, rows + 2 * row_length, rows}}};
        // The plane is a ring: each row's upper fluxes take the place that the row before it has left.
        const Index ring = end[1] - begin[1] + 1;
        const auto plane_row = [&](Index place) { return rows + (3 + place % ring) * row_length; };
        Index next_in_ring = 0;
        for (Index j = begin[1]; j < end[1] && grid.dimension > 2; ++j) {
            fill_fluxes(2, {{begin[0], j, begin[2]}}, count, plane_row(j - begin[1]), nullptr);
        }
        for (Index k = begin[2]; k < end[2]; ++k) {
            if (grid.dimension > 1) {
                fill_fluxes(1, {{begin[0], begin[1], k}}, count, row.upper[1], nullptr);
            }
            for (Index j = begin[1]; j < end[1]; ++j) {
                if (grid.dimension > 2) {
                    row.lower[2] = plane_row(next_in_ring);
                    row.upper[2] = plane_row(next_in_ring++ + ring - 1);
                    fill_fluxes(2, {{begin[0], j, k + 1}}, count, row.upper[2], row.lower[2]);
                }
                if (grid.dimension > 1) {
                    std::swap(row.lower[1], row.upper[1]);
                    fill_fluxes(1, {{begin[0], j + 1, k}}, count, row.upper[1], row.lower[1]);
                }
                fill_fluxes(0, {{begin[0], j, k}}, count + 1, row.lower[0], nullptr);
                const Index first = grid.at({{begin[0], j, k}});
                for (int field = 0; field < pass.medium.moving_fields; ++field) {
                    update(pass, row.from(field * scratch.to_next_field), first + field * grid.size, count);
                }
                if (pass.update.nonconservative.to != nullptr) {
                    loops.add_cell_terms(pass, first, count, row, scratch.to_next_field);
                }
            }
        }
    }

    // The whole fluxes of `count` faces across one axis, in a row along x. `behind` is the row of the faces before
    // them, if there is one.
    void fill_fluxes(int axis, const Triple<Index>& face, int count, Real* fluxes, Real* behind) {
        const Grid& grid = pass.medium.grid;
        const BoundaryFluxes& boundaries = pass.boundary_fluxes;
        const int layer = grid.periodic[axis] || axis == 0 ? -1 : boundaries.layer_of(face[axis], grid.cells[axis]);
        if (layer >= 0) {
            for (int field = 0; field < flux_count; ++field) {
                std::copy_n(boundaries.at(layer, grid.line_through(axis, face), field), count,
                            fluxes + field * scratch.to_next_field);
            }
            return;
        }
        const bool follows =
            behind != nullptr && (grid.periodic[axis] || boundaries.layer_of(face[axis] - 1, grid.cells[axis]) < 0);
        scratch.behind = follows ? behind + row_length / 2 : nullptr;
        scratch.ahead = fluxes + row_length / 2;
        Index begin = 0;
        Index end = count;
        if (axis == 0 && !grid.periodic[0] && !loops.follows_flow) {
            // Ghost cells behind a boundary hold zeros, which most laws cannot take. Other rows stay aligned.
            begin = max<Index>(boundaries.radius - face[0], 0);
            end = min<Index>(grid.cells[0] + 1 - boundaries.radius - face[0], count);
        }
        if (begin < end) {
            compute_fluxes(axis, grid.at(face) + begin, static_cast<int>(end - begin), fluxes + begin);
        }
        if (axis == 0 && !grid.periodic[0]) {
            // Last to first, since on a short line the earlier layer is the one that is filled.
            for (int x_layer = 2 * boundaries.radius - 1; x_layer >= 0; --x_layer) {
                const Index position = boundaries.face_of(x_layer, grid.cells[0]) - face[0];
                for (int field = 0; field < flux_count && position >= 0 && position < count; ++field) {
                    fluxes[position + field * scratch.to_next_field] =
                        *boundaries.at(x_layer, grid.line_through(0, face), field);
                }
            }
        }
    }

    void compute_fluxes(int axis, Index first, int count, Real* fluxes) {
        const Medium& medium = pass.medium;
        const bool flows = loops.follows_flow ? medium.speed[axis].scale != 0 : medium.terms != Terms::diffusion;
        for (int extra = medium.fields; extra < flux_count && !flows; ++extra) {
            std::fill_n(fluxes + extra * scratch.to_next_field, count, Real(0));
        }
        if (flows) {
            loops.convect(medium, axis, first, count, fluxes, scratch);
            if (!medium.diffuses) {
                return;
            }
        }
        if (medium.diffusion.third_difference != 0) {
            std::fill_n(fluxes, flows ? 0 : count, Real(0));
            add_wide_diffusion(axis, first, count, fluxes);
        } else if (flows && medium.diffusion.peclet_weighting != PecletWeighting::none) {
            loops.add_weighted_diffusion(medium, axis, first, count, fluxes);
        } else {
            for (int field = 0; field < medium.fields; ++field) {
                add_diffusion(axis, first, count, field, flows, fluxes + field * scratch.to_next_field);
            }
        }
    }

    void add_diffusion(int axis, Index first, int count, int field, bool flows, Real* fluxes) const {
        const Medium& medium = pass.medium;
        const Real* const right = medium.q + field * medium.grid.size + first;
        const Real* const left = right - medium.grid.stride[axis];
        medium.conductance[axis].from(first + field * medium.conductance_stride, [=](auto conductance) {
            const auto diffusive = [=](int face) {
                return Diffusion<Real>::narrow_flux(conductance(face), left[face], right[face]);
            };
            if (flows) {
                for_lanes(count, [=](int face) { fluxes[face] += diffusive(face); });
            } else {
                for_lanes(count, [=](int face) { fluxes[face] = diffusive(face); });
            }
        });
    }

    void add_wide_diffusion(int axis, Index first, int count, Real* fluxes) const {
        const Medium& medium = pass.medium;
        medium.conductance[axis].from(first, [=, diffusion = medium.diffusion, q = medium.q + first,
                                              stride = medium.grid.stride[axis]](auto conductance) {
            for_lanes(count, [=](int face) {
                fluxes[face] += diffusion.wide_flux(conductance(face), StridedCells<Real>{q + face, stride});
            });
        });
    }
};

}  // namespace

RowSweep::RowSweep(const Executor& executor, const Grid& grid, const FluxRows& loops)
    : loops_(loops),
      tiling_(grid, executor.cache_bytes / 32 / loops.flux_count, executor.cache_bytes / 8 / loops.flux_count),
      // The second half of a row of fluxes is ScratchRows::ahead.
      row_length_(2 * (tiling_.width + cells_of_a_cache_line) * loops.flux_count),
      // The reconstruction takes a row. Fluxes take one along x, two along y, and a plane and one more row along z.
      rows_of_a_thread_(5 + (grid.dimension == 3 ? tiling_.height : 0)),
      flux_rows_(executor, "row fluxes", executor.threads * rows_of_a_thread_ * row_length_) {}

void RowSweep::sweep(const SweepPass& pass, const Block& block, Index thread) const {
    Real* const rows = flux_rows_.data() + thread * rows_of_a_thread_ * row_length_;
    tiling_.for_each_tile(block, [&](const Block& tile) {
        TileSweep{pass,
                  loops_,
                  rows + row_length_,
                  row_length_,
                  {rows, rows + row_length_ / 2, row_length_ / 2 / loops_.flux_count, &pass.update}}
            .sweep(tile);
    });
}

}  // namespace fluxmarch
