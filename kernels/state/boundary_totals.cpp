#include "kernels/state/boundary_totals.hpp"

namespace fluxmarch {
namespace {

constexpr int longest_stretch = thread_per_cell ? 64 : 1024;

struct EmptyStretch {
    const AccountStretch* stretches;
    double* present;
    const double* before_step;
    Real* supply;
    StretchSums* sums;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const AccountStretch stretch = stretches[number];
        double amount = 0;
        double last_step = 0;
        Real most = 0;
        FLUXMARCH_SIMD(reduction(+ : amount, last_step) reduction(max : most))
        for (Index account = stretch.first; account < stretch.first + stretch.count; ++account) {
            amount += present[account];
            last_step += present[account] - before_step[account];
            most = max(supply[account], most);
            present[account] = 0;
            supply[account] = 0;
        }
        sums[number] = {amount, last_step, static_cast<double>(most)};
    }
};

}  // namespace

BoundaryTotals::BoundaryTotals(const Executor& executor, const FluxBudget& budget, int fields, int patches,
                               const PatchOfAccount& patch_of)
    : executor_(executor), fields_(fields), patches_(patches) {
    const Index accounts = budget.present_.size() / fields;
    for (int field = 0; field < fields; ++field) {
        for (Index account = 0; account < accounts; ++account) {
            const int patch = patch_of(field, account);
            if (account == 0 || stretches_.back().patch != patch || stretches_.back().count == longest_stretch) {
                stretches_.push_back({field * accounts + account, 0, field, patch});
            }
            ++stretches_.back().count;
        }
    }
    on_device_ = {executor, "stretches", stretches_};
    sums_ = {executor, "boundary sums", on_device_.size()};
}

void BoundaryTotals::settle(const FluxBudget& budget) const {
    if (!sums_.empty()) {
        for_each_index(executor_, "settle", {sums_.size(), budget.present_.size() / sums_.size()},
                       EmptyStretch{on_device_.data(), budget.present_.data(), budget.before_step_.data(),
                                    budget.supply_.data(), sums_.data()});
    }
}

std::vector<BoundaryTotals::OfField> BoundaryTotals::read(double last_dt) const {
    List<StretchSums> sums = List<StretchSums>::filled(sums_.size());
    if (!sums.empty()) {
        sums_.read(0, sums_.size(), sums.data());
    }
    List<OfField> fields = List<OfField>::filled(fields_, {{}, List<BoundaryFlow>::filled(patches_)});
    for (Id number = 0; number < sums.count(); ++number) {
        const int patch = stretches_[number].patch;
        OfField& field = fields[stretches_[number].field];
        if (patch != foreign) {
            field.all.merge({{sums[number].amount, 0}, sums[number].supply});
        }
        if (patch >= 0 && patch < patches_) {
            field.patches.data()[patch].amount -= sums[number].amount;
            field.patches.data()[patch].rate -= sums[number].last_step / last_dt;
        }
    }
    return std::move(fields);
}

}  // namespace fluxmarch
