// A velocity of t whose components are sums of products, which a GPU's tiles sample in passes of their own. So its
// stages may be fused, even where the device has sized them.
#pragma once

#include "kernels/cartesian/lattice_context.hpp"
#include "kernels/cartesian/medium.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

struct FlowTables {
    struct Component {
        LatticeContext context;
        // Those of the first tile. A steady component has no products.
        ProductTables tables;
    };

    Triple<Component> components;
    Real density;
};

class ProductFlow {
public:
    static bool serves(const Problem& problem);

    // For so many tiles of up to this extent.
    ProductFlow(const Executor& executor, const Problem& problem, const Grid& grid, int tiles,
                const Triple<int>& extent);

    // On the device.
    const FlowTables* tables() const { return tables_.data(); }

private:
    std::vector<std::unique_ptr<LatticeSampling>> samplings_;
    Triple<DeviceArray<double>> values_;
    DeviceArray<FlowTables> tables_;
};

}  // namespace fluxmarch
