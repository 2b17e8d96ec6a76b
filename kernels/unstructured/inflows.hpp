// Upwind advection in a steady flow. A cell takes from its few donors with fixed weights, so these are listed with no
// offsets, areas or volumes to load: 32 bytes a triangle, where its faces take 48.
#pragma once

#include "kernels/state/stage_loop.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

// Slot s of a cell lies at s * cells + cell.
struct Inflows {
    static constexpr int most_slots = 3;

    // 0 if there is no list.
    int slots = 0;
    // The first is no_id for a cell with a boundary or with more donors, which gathers from its faces.
    Id* donor = nullptr;
    // Of the donor's difference from the cell.
    Real* weight = nullptr;
    // Of the cell itself. It is round-off unless the flow compresses.
    Real* own_weight = nullptr;
};

struct ListInflows {
    MeshMedium medium;
    Inflows inflows;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (int slot = 0; slot < inflows.slots; ++slot) {
            inflows.donor[slot * medium.cells + cell] = static_cast<Id>(cell);
        }
        int donors = 0;
        Real outflow = 0;
        for (const Id half_face : medium.half_faces_of[cell]) {
            const Real speed = medium.speed[half_face];
            if (medium.neighbour[half_face] < 0 || (speed < 0 && donors == inflows.slots)) {
                inflows.donor[cell] = no_id;
                return;
            }
            if (speed < 0) {
                inflows.donor[donors * medium.cells + cell] = medium.neighbour[half_face];
                inflows.weight[donors++ * medium.cells + cell] = -speed * medium.inverse_volume[cell];
            }
            outflow += speed;
        }
        inflows.own_weight[cell] = -outflow * medium.inverse_volume[cell];
    }
};

class InflowList {
public:
    InflowList(const Executor& executor, const Problem& problem, const MeshMedium& medium)
        : slots_(slots_for(problem)),
          donors_(executor, "donors", slots_ * medium.cells),
          weights_(executor, "inflow weights", (slots_ > 0 ? slots_ + 1 : 0) * medium.cells) {
        if (slots_ > 0) {
            view_ = {slots_, donors_.data(), weights_.data(), weights_.data() + slots_ * medium.cells};
            for_each_index(executor, "inflows", {medium.cells, 4}, ListInflows{medium, view_});
        }
    }

    static int slots_for(const Problem& problem) {
        const bool applies = problem.equation.flow == FlowKind::velocity &&
                             problem.scheme.convection == ConvectionKind::upwind && !problem.diffuses() &&
                             !problem.flow_factor && !problem.flow_uses(Op::t) &&
                             !problem.density.variables().has(Op::t);
        return applies ? (problem.mesh->dimension < 3 && !problem.mesh->is_dual ? 2 : Inflows::most_slots) : 0;
    }

    const Inflows& view() const { return view_; }

private:
    int slots_;
    DeviceArray<Id> donors_;
    DeviceArray<Real> weights_;
    Inflows view_;
};

}  // namespace fluxmarch
