// The kernels of a stage on an unstructured mesh, composed for one law and one scheme.
#pragma once

#include "kernels/state/flux_budget.hpp"
#include "kernels/unstructured/inflows.hpp"

namespace fluxmarch {

class MeshSweeps : public Interface {
public:
    // Fills MeshMedium::mirrors, if there are any.
    virtual void find_mirrors(const MeshMedium& medium) const = 0;
    // Books the boundary fluxes, which the stage before has used, and computes new ones.
    virtual void prepare_boundaries(const MeshMedium& medium, const BudgetEntry& entry,
                                    Real step_over_density) const = 0;
    // It takes the list of inflows if that has slots.
    virtual void sweep(const MeshMedium& medium, const Inflows& inflows, const StageUpdate& update,
                       const Block& cells) const = 0;
};

std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme);

}  // namespace fluxmarch
