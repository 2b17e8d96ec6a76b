#include "kernels/unstructured/sweeps.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/unstructured/batch_gather.hpp"
#include "kernels/unstructured/boundary_kernels.hpp"

namespace fluxmarch {
namespace {

template <class Law, int Slots>
struct InflowKernel : GatherKernel<Law, RiemannRule<false>, false> {
    using Gather = GatherKernel<Law, RiemannRule<false>, false>;

    Inflows inflows;

    FLUXMARCH_INLINE void operator()(Index number) const { (*this)(Run{{{number, 0, 0}}, 1}); }

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = this->first_cell + run.first[0];
        const StageUpdate update = this->given.sized();
        int unlisted = 0;
        Lanes<int> lanes;
        const auto pass_over = [&](int lane) { lanes[unlisted++] = lane; };
        if (!thread_per_cell && update.alpha_count == 0 && this->medium.source.values == nullptr) {
            take_listed(first, run.lanes(), update, 0, {nullptr, this->medium.source.uniform}, pass_over);
        } else {
            take_listed(first, run.lanes(), update, update.alpha_count, this->medium.source, pass_over);
        }
        for (int number = 0; number < unlisted; ++number) {
            Gather::operator()(run.first[0] + (thread_per_cell ? 0 : lanes[number]));
        }
    }

private:
    // It works on copies, which its stores cannot change.
    template <class PassOver>
    FLUXMARCH_INLINE void take_listed(Index first, int count, StageUpdate update, int terms, Coefficient source,
                                      const PassOver& pass_over) const {
        const Inflows list = inflows;
        const Real* const q = this->medium.q;
        const Index cells = this->medium.cells;
        for (Index cell = first; cell < first + count; ++cell) {
            if (list.donor[cell] == no_id) {
                pass_over(static_cast<int>(cell - first));
                continue;
            }
            const Real own = q[cell];
            Real inflow = multiply_add(list.own_weight[cell], own, source[cell]);
            FLUXMARCH_UNROLL
            for (int slot = 0; slot < Slots; ++slot) {
                inflow =
                    multiply_add(list.weight[slot * cells + cell], q[list.donor[slot * cells + cell]] - own, inflow);
            }
            update.result[cell] = update.combine(cell, inflow, terms);
        }
    }
};

template <class Law>
class ComposedMeshSweeps final : public MeshSweeps {
public:
    ComposedMeshSweeps(const Executor& executor, const Law& law, const Scheme& scheme)
        : executor_(executor), law_(law), scheme_(scheme) {}

    void find_mirrors([[maybe_unused]] const MeshMedium& medium,
                      [[maybe_unused]] const IndexRanges& faces) const override {
        if constexpr (Law::is_scalar) {
            if (medium.mirrors != nullptr) {
                for_each_index_in(executor_, "mirrors", faces, 8, MirrorKernel<Law>{medium, law_});
            }
        }
    }

    void prepare_boundaries(const MeshMedium& medium, const IndexRange& faces,
                            const BoundaryBudget& budget) const override {
        const Work work{faces.count(), Law::follows_flow ? 16 : 32};
        const FromIndex<MeshBoundaryKernel<Law>> kernel{faces.first, {medium, law_, scheme_, budget}};
        if (work.count > 0) {
            launch_for_law("boundaries", work, kernel);
        }
    }

    void sweep(const MeshSweep& task) const override {
        if constexpr (Law::is_linear) {
            if (task.inflows.slots > 0) {
                return task.inflows.slots == 2 ? take_inflows<2>(task) : take_inflows<Inflows::most_slots>(task);
            }
        }
        if (takes_half_faces_in_batches(task)) {
            return;
        }
        if constexpr (Law::is_linear) {
            if (task.medium.speed == nullptr) {
                return gather<true>(task, AtRest{});
            }
        }
        if constexpr (Law::follows_flow) {
            with_rule(scheme_, static_cast<Real>(scheme_.blend), [&](auto rule) {
                task.medium.conductance != nullptr ? gather<true>(task, rule) : gather<false>(task, rule);
            });
        } else {
            gather<true>(task, ChosenRule{scheme_});
        }
    }

private:
    // Only a linear law has species.
    static constexpr bool takes_batches = thread_per_cell && Law::is_linear;

    // Left alone, a small system takes a few registers too many.
    template <class Kernel>
    void launch_for_law(const char* label, const Work& work, const Kernel& kernel) const {
        if constexpr (Law::fields > 1 && Law::fields <= 4) {
            for_each_index_sparingly(executor_, label, work, kernel);
        } else {
            for_each_index(executor_, label, work, kernel);
        }
    }

    template <class Kernel>
    void launch(const char* label, const MeshSweep& task, const Kernel& kernel) const {
        if constexpr (takes_batches) {
            const OverSpecies<Kernel> batch{kernel, task.species, task.cells.cell_count()};
            for_each_index(executor_, label, {batch.count(), 1}, batch);
        } else {
            launch_for_law(label, {task.cells.cell_count(), Law::follows_flow ? 4 : 32}, kernel);
        }
    }

    template <bool MayDiffuse, class Rule>
    void gather(const MeshSweep& task, const Rule& rule) const {
        launch("gather", task,
               GatherKernel<Law, Rule, MayDiffuse>{task.medium, task.update, law_, rule, task.cells.begin[0]});
    }

    // False if they do not serve.
    bool takes_half_faces_in_batches([[maybe_unused]] const MeshSweep& task) const {
        if constexpr (!thread_per_cell && !Law::is_formula) {
            const MeshMedium& medium = task.medium;
            const auto take = [&](auto riemann) {
                for_each_run_in(executor_, "gather", {{{task.cells.begin[0], task.cells.end[0]}}},
                                Law::is_scalar ? 2 : 16,
                                BatchGather<Law, decltype(riemann)>{
                                    medium, task.update.update, law_,
                                    scheme_.convection == ConvectionKind::muscl || medium.state != nullptr});
                return true;
            };
            if (!is_reconstruction(scheme_) || !HalfFaceBatch::serves(medium, BatchRows<Law>::capacity) ||
                (medium.conductance != nullptr && medium.diffusion.peclet_weighting != PecletWeighting::none)) {
                return false;
            }
            if constexpr (Law::follows_flow) {
                return Law::Riemanns::visit(scheme_.riemann, take);
            } else {
                // Each long flux would add seconds to the build.
                return takes_first_riemann<Law>(scheme_.riemann) && take(typename Law::Riemanns::First{});
            }
        }
        return false;
    }

    template <int Slots>
    void take_inflows(const MeshSweep& task) const {
        const InflowKernel<Law, Slots> kernel{{task.medium, task.update, law_, {}, task.cells.begin[0]}, task.inflows};
        if constexpr (takes_batches) {
            launch("inflows", task, kernel);
        } else {
            for_each_run(executor_, "inflows", task.cells.extent(), kernel);
        }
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
