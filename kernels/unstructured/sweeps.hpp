// The kernels of a stage on an unstructured mesh, composed for one law and one scheme.
#pragma once

#include "kernels/portable/ranges.hpp"
#include "kernels/unstructured/inflows.hpp"
#include "kernels/unstructured/species.hpp"

namespace fluxmarch {

struct MeshSweep {
    const MeshMedium& medium;
    MeshUpdate update;
    Block cells;
    SpeciesBatch species;
    // They are taken if they have slots.
    Inflows inflows{};
};

class MeshSweeps : public Interface {
public:
    // Fills MeshMedium::mirrors, if there are any.
    virtual void find_mirrors(const MeshMedium& medium, const IndexRanges& faces) const = 0;
    // Books the boundary fluxes, which the stage before has used, and computes new ones.
    virtual void prepare_boundaries(const MeshMedium& medium, const IndexRange& faces,
                                    const BoundaryBudget& budget) const = 0;
    virtual void sweep(const MeshSweep& task) const = 0;
};

std::unique_ptr<MeshSweeps> make_mesh_sweeps(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme);

}  // namespace fluxmarch
