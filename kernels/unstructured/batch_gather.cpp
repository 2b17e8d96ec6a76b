#include "kernels/unstructured/batch_gather.hpp"

namespace fluxmarch {

void update_cells(const MeshMedium& medium, const StageUpdate update, const HalfFaceBatch& batch, int field,
                  const Real* outflows) {
    const Index first = field * medium.field_stride + batch.first_cell;
    batch.foresee_cells(medium.inverse_volume);
    batch.foresee_cells(update.result + field * medium.field_stride);
    medium.source.from(first, [&, inverse_volume = medium.inverse_volume + batch.first_cell](auto source) {
        const auto take = [&](auto terms) {
            for_lanes(batch.cells, [&](int cell) {
                update.result[first + cell] =
                    update.combine(first + cell, source(cell) - outflows[cell] * inverse_volume[cell], terms);
            });
        };
        static_assert(max_stages == 4);
        if (update.alpha_count < 2) {
            update.alpha_count == 0 ? take(std::integral_constant<int, 0>{}) : take(std::integral_constant<int, 1>{});
        } else {
            update.alpha_count == 2 ? take(std::integral_constant<int, 2>{}) : take(std::integral_constant<int, 3>{});
        }
    });
}

void add_diffusive_fluxes(const MeshMedium& medium, const HalfFaceBatch& batch, int field,
                          FaceStates<const Real*> cells, bool has_fluxes, Real* fluxes) {
    const auto add = [&,
                      conductance = medium.conductance + field * medium.conductance_stride + batch.first](auto drop) {
        if (has_fluxes) {
            for_lanes(batch.count, [=](int lane) { fluxes[lane] += conductance[lane] * drop(lane); });
        } else {
            for_lanes(batch.count, [=](int lane) { fluxes[lane] = conductance[lane] * drop(lane); });
        }
    };
    batch.foresee(medium.conductance + field * medium.conductance_stride);
    if (medium.skew == nullptr) {
        add([=](int lane) { return cells.left[lane] - cells.right[lane]; });
        return;
    }
    const Real* const skews = medium.skew + field * medium.half_faces;
    Array<Real, HalfFaceBatch::capacity_for(1)> across;
    batch.foresee(skews, batches_to_neighbours);
    batch.fetch(skews, medium.twin, across.items);
    batch.foresee(medium.twin);
    add([=, own = skews + batch.first, other = across.items](int lane) {
        return (cells.left[lane] - cells.right[lane]) - (own[lane] - other[lane]);
    });
}

}  // namespace fluxmarch
