#pragma once

#include <functional>

#include "kernels/model/marcher.hpp"
#include "kernels/state/flux_budget.hpp"

// Sums the accounts of the boundaries, patch by patch.

namespace fluxmarch {

// Accounts that follow one another, and belong to one field and one patch.
struct AccountStretch {
    Index first;
    int count;
    int field;
    int patch;
};

struct StretchSums {
    double amount;
    double last_step;
    double supply;
};

class BoundaryTotals {
public:
    // In place of a patch: an account of a source, and one that another rank keeps.
    static constexpr int no_boundary = -1;
    static constexpr int foreign = -2;
    using PatchOfAccount = std::function<int(int field, Index account)>;

    struct OfField {
        Settlement all;
        std::vector<BoundaryFlow> patches;
    };

    BoundaryTotals(const Executor& executor, const FluxBudget& budget, int fields, int patches,
                   const PatchOfAccount& patch_of);

    // Empties the accounts, and does not wait.
    void settle(const FluxBudget& budget) const;
    // What that found, if the last step was so long.
    std::vector<OfField> read(double last_dt) const;

private:
    Executor executor_;
    int fields_;
    int patches_;
    List<AccountStretch> stretches_;
    DeviceArray<AccountStretch> on_device_;
    DeviceArray<StretchSums> sums_;
};

}  // namespace fluxmarch
