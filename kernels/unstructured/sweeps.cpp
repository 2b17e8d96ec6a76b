#include "kernels/unstructured/sweeps.hpp"

#include "kernels/unstructured/face_rules.hpp"
#include "kernels/unstructured/gather.hpp"

namespace fluxmarch {
namespace {

struct NoFlow {};

template <class Law, class Rule, bool Convects, bool Diffuses>
struct ScalarHalves {
    static constexpr int fields = 1;
    static constexpr int fluxes = 1;

    Rule rule;

    FLUXMARCH_INLINE Array<Real, 1> flux(const MeshMedium& medium, Id cell, Id half_face) const {
        return {{flux_of_q(medium, cell, half_face)}};
    }

    FLUXMARCH_INLINE Real flux_of_q(const MeshMedium& medium, Id cell, Id half_face) const {
        const Id neighbour = medium.neighbour[half_face];
        if constexpr (Diffuses) {
            const Real skew =
                medium.skew != nullptr ? medium.skew[half_face] - medium.skew[medium.twin[half_face]] : Real(0);
            Real conductance = medium.conductance[half_face];
            if constexpr (std::is_same_v<Rule, FromCells>) {
                conductance = medium.diffusion.peclet_weighted(conductance, medium.speed[half_face], medium.q[cell],
                                                               medium.q[neighbour]);
            }
            const Real diffusive = conductance * ((medium.q[cell] - medium.q[neighbour]) - skew);
            if constexpr (Convects) {
                return diffusive + rule.flux(Law{medium.speed[half_face]}, medium, half_face, cell, neighbour);
            } else {
                return diffusive;
            }
        } else {
            return rule.flux(Law{medium.speed[half_face]}, medium, half_face, cell, neighbour);
        }
    }
};

template <int Slots>
struct InflowKernel {
    GatherKernel<ScalarHalves<Advection<Real>, FromCells, true, false>> gather;
    Inflows inflows;
    Index first_cell;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        // Copies, which the loop's stores cannot change.
        const Inflows list = inflows;
        const StageUpdate update = gather.update;
        const Real* const q = gather.medium.q;
        const Index cells = gather.medium.cells;
        const Coefficient source = gather.medium.source;
        const Index first = first_cell + run.first[0];
        for (Index cell = first; cell < first + run.lanes(); ++cell) {
            if (list.donor[cell] == no_id) {
                gather(cell);
                continue;
            }
            const Real own = q[cell];
            Real inflow = multiply_add(list.own_weight[cell], own, source[cell]);
            FLUXMARCH_UNROLL
            for (int slot = 0; slot < Slots; ++slot) {
                inflow =
                    multiply_add(list.weight[slot * cells + cell], q[list.donor[slot * cells + cell]] - own, inflow);
            }
            update.result[cell] = update.alpha_count == 0 ? update.combine(cell, inflow, 0)
                                                          : update.combine(cell, inflow, update.alpha_count);
        }
    }
};

template <class Law, class Rule>
struct MeshBoundaryKernel {
    MeshMedium medium;
    BudgetEntry budget_entry;
    Real step_over_density;
    Rule rule;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const BoundaryFace place = medium.boundary_faces[number];
        const FaceCondition boundary = medium.boundary(number);
        if (budget_entry.to != nullptr) {
            const Real supply = boundary.kind == BoundaryKind::flux
                                    ? magnitude(boundary.value) * step_over_density * medium.inverse_volume[place.cell]
                                    : boundary.supply(0);
            budget_entry.book(number, -static_cast<double>(medium.boundary_flux[number]), supply);
        }
        const Law law{medium.speed_of(place.half_face)};
        const Real cell = medium.q[place.cell];
        const Real conductance =
            boundary.kind == BoundaryKind::dirichlet
                ? medium.diffusion.peclet_weighted(boundary.conductance, law.speed, cell, boundary.value)
                : boundary.openness() * boundary.conductance;
        const Real skew = medium.skew != nullptr ? conductance * medium.skew[place.half_face] : Real(0);
        medium.boundary_flux[number] =
            medium.holds_node(number)
                ? Real(0)
                : boundary.outward_flux(law, rule.at_boundary(medium, place.half_face), medium.diffusion,
                                        medium.q[place.behind], cell, medium.mirror<Law>(number).face) -
                      skew;
    }
};

template <class Law, class Rule>
class ComposedMeshSweeps final : public MeshSweeps {
public:
    ComposedMeshSweeps(const Executor& executor, const Rule& rule) : executor_(executor), rule_(rule) {}

    void prepare_boundaries(const MeshMedium& medium, const BudgetEntry& budget_entry,
                            Real step_over_density) const override {
        if (medium.boundary_count > 0) {
            for_each_index(executor_, "boundaries", {medium.boundary_count, 16},
                           MeshBoundaryKernel<Law, Rule>{medium, budget_entry, step_over_density, rule_});
        }
    }

    void sweep(const MeshMedium& medium, const StageUpdate& update, const Block& cells) const override {
        const Work work{cells.cell_count(), 4};
        const Index first = cells.begin[0];
        if (medium.speed != nullptr && medium.conductance != nullptr) {
            for_each_index(executor_, "gather", work,
                           GatherKernel<ScalarHalves<Law, Rule, true, true>>{medium, update, {rule_}, first});
        } else if (medium.speed != nullptr) {
            for_each_index(executor_, "gather", work,
                           GatherKernel<ScalarHalves<Law, Rule, true, false>>{medium, update, {rule_}, first});
        } else {
            for_each_index(executor_, "gather", work,
                           GatherKernel<ScalarHalves<Advection<Real>, NoFlow, false, true>>{medium, update, {}, first});
        }
    }

private:
    Executor executor_;
    Rule rule_;
};

template <class Law>
std::unique_ptr<MeshSweeps> compose(const Executor& executor, const Scheme& scheme) {
    const auto with = [&](auto rule) -> std::unique_ptr<MeshSweeps> {
        return std::make_unique<ComposedMeshSweeps<Law, decltype(rule)>>(executor, rule);
    };
    const ChosenRiemann riemann{scheme.riemann};
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return with(FromCells{riemann});
    case ConvectionKind::blended:
    case ConvectionKind::nodal:
        return with(FromBlend{{riemann, static_cast<Real>(scheme.blend)},
                              scheme.convection == ConvectionKind::nodal,
                              scheme.anchors_inlets});
    case ConvectionKind::sensor:
        return with(FromSensor{riemann});
    default:
        return with(FromStates{riemann});
    }
}

}  // namespace

void sweep_inflows(const Executor& executor, const MeshMedium& medium, const Inflows& inflows,
                   const StageUpdate& update, const Block& cells) {
    if (inflows.slots == 2) {
        for_each_run(executor, "inflows", cells.extent(),
                     InflowKernel<2>{{medium, update, {}}, inflows, cells.begin[0]});
    } else {
        for_each_run(executor, "inflows", cells.extent(),
                     InflowKernel<Inflows::most_slots>{{medium, update, {}}, inflows, cells.begin[0]});
    }
}

std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, EquationKind equation, const Scheme& scheme) {
    return (equation == EquationKind::burgers ? compose<Burgers<Real>> : compose<Advection<Real>>)(executor, scheme);
}

}  // namespace fluxmarch
