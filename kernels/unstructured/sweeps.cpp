#include "kernels/unstructured/sweeps.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/unstructured/boundary_kernels.hpp"
#include "kernels/unstructured/gather.hpp"

namespace fluxmarch {
namespace {

template <class Law, int Slots>
struct InflowKernel {
    GatherKernel<Law, RiemannRule<false>, false> gather;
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

template <class Law>
class ComposedMeshSweeps final : public MeshSweeps {
public:
    ComposedMeshSweeps(const Executor& executor, const Law& law, const Scheme& scheme)
        : executor_(executor), law_(law), scheme_(scheme) {}

    void find_mirrors([[maybe_unused]] const MeshMedium& medium) const override {
        if constexpr (Law::is_scalar) {
            if (medium.mirrors != nullptr) {
                for_each_index(executor_, "mirrors", {medium.boundaries.face_count, 8},
                               MirrorKernel<Law>{medium, law_});
            }
        }
    }

    void prepare_boundaries(const MeshMedium& medium, const BudgetEntry& entry, Real step_over_density) const override {
        if (medium.boundaries.face_count > 0) {
            for_each_index(executor_, "boundaries", {medium.boundaries.face_count, Law::follows_flow ? 16 : 32},
                           MeshBoundaryKernel<Law>{medium, law_, scheme_, entry, step_over_density});
        }
    }

    void sweep(const MeshMedium& medium, [[maybe_unused]] const Inflows& inflows, const StageUpdate& update,
               const Block& cells) const override {
        if constexpr (Law::is_linear) {
            if (inflows.slots > 0) {
                return inflows.slots == 2 ? take_inflows<2>(medium, inflows, update, cells)
                                          : take_inflows<Inflows::most_slots>(medium, inflows, update, cells);
            }
            if (medium.speed == nullptr) {
                return gather<true>(medium, AtRest{}, update, cells);
            }
        }
        if constexpr (Law::follows_flow) {
            with_rule(scheme_, static_cast<Real>(scheme_.blend), [&](auto rule) {
                medium.conductance != nullptr ? gather<true>(medium, rule, update, cells)
                                              : gather<false>(medium, rule, update, cells);
            });
        } else {
            gather<true>(medium, ChosenRule{scheme_}, update, cells);
        }
    }

private:
    template <bool MayDiffuse, class Rule>
    void gather(const MeshMedium& medium, const Rule& rule, const StageUpdate& update, const Block& cells) const {
        for_each_index(executor_, "gather", {cells.cell_count(), Law::follows_flow ? 4 : 32},
                       GatherKernel<Law, Rule, MayDiffuse>{medium, update, law_, rule, cells.begin[0]});
    }

    template <int Slots>
    void take_inflows(const MeshMedium& medium, const Inflows& inflows, const StageUpdate& update,
                      const Block& cells) const {
        for_each_run(executor_, "inflows", cells.extent(),
                     InflowKernel<Law, Slots>{{medium, update, law_, {}}, inflows, cells.begin[0]});
    }

    Executor executor_;
    Law law_;
    Scheme scheme_;
};

}  // namespace

std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, const LawSetup<Real>& law,
                                             const Scheme& scheme) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<MeshSweeps> {
        return std::make_unique<ComposedMeshSweeps<decltype(its_law)>>(executor, its_law, scheme);
    });
}

}  // namespace fluxmarch
