// The kernels of a stage on an unstructured mesh, composed for one law and one scheme.
#pragma once

#include "kernels/state/flux_budget.hpp"
#include "kernels/unstructured/inflows.hpp"

namespace fluxmarch {

class MeshSweeps {
public:
    MeshSweeps() = default;
    MeshSweeps(const MeshSweeps&) = delete;
    MeshSweeps& operator=(const MeshSweeps&) = delete;
    virtual ~MeshSweeps() = default;

    // Books the boundaries' fluxes, which the stage before has used, and computes new ones.
    virtual void prepare_boundaries(const MeshMedium& medium, const BudgetEntry& budget_entry,
                                    Real step_over_density) const = 0;
    virtual void sweep(const MeshMedium& medium, const StageUpdate& update, const Block& cells) const = 0;
};

void sweep_inflows(const Executor& executor, const MeshMedium& medium, const Inflows& inflows,
                   const StageUpdate& update, const Block& cells);

std::unique_ptr<MeshSweeps> make_system_sweeps(const Executor& executor, const SystemChoice<Real>& system,
                                               const Scheme& scheme);
std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, EquationKind equation, const Scheme& scheme);

}  // namespace fluxmarch
