// Sources of t that are sums of products, which a GPU's tiles sample for themselves. One launch makes the tables of all
// stages that wait, so these sources let stages be fused.
#pragma once

#include "kernels/cartesian/lattice.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

class ProductSources {
public:
    // The problem as the rest of the marcher sees it: such sources are steady zeros, which have arrays for the tiles to
    // fill. Empty unless that lets the stages wait.
    static std::optional<Problem> leaving_them_out(const Problem& problem, const Grid& grid);

    ProductSources(const Executor& executor, const Problem& problem, const Grid& grid);

    // One for each field, on the device.
    const ProductTables* tables() const { return tables_.data(); }

    void add_stage(Instant time) { times_.push_back(time); }
    bool is_full() const { return times_.size() == ProductTables::most_times; }
    // For the stages since the last call.
    void tabulate();

private:
    struct Source {
        std::unique_ptr<LatticeSampling> sampling;
        DeviceArray<double> values;
    };

    std::vector<Source> sources_;
    DeviceArray<ProductTables> tables_;
    std::vector<Instant> times_;
};

}  // namespace fluxmarch
