// Accounts for what boundaries and sources add, so that the balance of a run can be checked. Each line or run
// keeps its own account on the device, which needs no reduction until statistics are asked for.
#pragma once

#include "kernels/portable/reduction.hpp"

namespace fluxmarch {

// One stage's entry in the accounts. Reading one copy and writing the other lets a step be taken back.
struct BudgetEntry {
    const double* from = nullptr;
    double* to = nullptr;
    Real* supply = nullptr;
    // The stage's share of dt, or 0 if there is nothing to book.
    double duration = 0;

    FLUXMARCH_INLINE BudgetEntry from_account(Index account) const {
        return {shifted(from, account), shifted(to, account), shifted(supply, account), duration};
    }

    FLUXMARCH_INLINE void book(Index account, double rate, Real supplied) const {
        to[account] = from[account] + duration * rate;
        supply[account] += supplied;
    }
};

// Only a source that pushes q away from zero can explain growth.
FLUXMARCH_INLINE Real outward_part(Real source, Real q) {
    return q > 0 ? source : (q < 0 ? -source : magnitude(source));
}

struct Settlement {
    CompensatedSum inflow;
    double supply = 0;

    FLUXMARCH_INLINE void merge(const Settlement& other) {
        inflow.merge(other.inflow);
        supply = max(other.supply, supply);
    }
};

struct EmptyAccounts {
    double* conserved;
    Real* supply;

    FLUXMARCH_INLINE Settlement operator()(const Run& run) const {
        double* const amount = conserved + run.first[0];
        Real* const supplied = supply + run.first[0];
        const Settlement settlement{
            {sum_over_lanes(run.lanes(), [&](int lane) { return amount[lane]; }), 0},
            static_cast<double>(max_over_lanes(run.lanes(), [&](int lane) { return supplied[lane]; }))};
        for_lanes(run, [&](int lane) {
            amount[lane] = 0;
            supplied[lane] = 0;
        });
        return settlement;
    }
};

struct CarryOver {
    BudgetEntry entry;

    FLUXMARCH_INLINE void operator()(Index account) const { entry.to[account] = entry.from[account]; }
};

// For a stage that books each account any number of times: an entry that reads the copy which it writes.
inline BudgetEntry carried_over(const Executor& executor, const BudgetEntry& entry, Index accounts) {
    for_each_index(executor, "carry over", {accounts, 1}, CarryOver{entry});
    return {entry.to, entry.to, entry.supply, entry.duration};
}

class FluxBudget {
public:
    static constexpr double bytes_of_an_account = 2 * sizeof(double) + sizeof(Real);

    FluxBudget(const Executor& executor, Index accounts)
        : present_(executor, "budget", accounts),
          before_step_(executor, "budget", accounts),
          supply_(executor, "supply", accounts),
          reduction_(executor) {}

    bool empty() const { return present_.empty(); }

    BudgetEntry entry(bool starts_step, double duration) {
        if (starts_step) {
            std::swap(present_, before_step_);
        }
        return {(starts_step ? before_step_ : present_).data(), present_.data(), supply_.data(), duration};
    }

    void undo_step() { std::swap(present_, before_step_); }

    // Sums the accounts, and empties them.
    Pending<Settlement> settle() const {
        return reduction_.over_runs("settle", {{present_.size(), 1, 1}},
                                    EmptyAccounts{present_.data(), supply_.data()});
    }

private:
    friend class BoundaryTotals;

    DeviceArray<double> present_;
    DeviceArray<double> before_step_;
    DeviceArray<Real> supply_;
    Reduction<Settlement> reduction_;
};

}  // namespace fluxmarch
