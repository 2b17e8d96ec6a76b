// What a law's nonconservative term has added to each cell. The sweeps keep the accounts, so stages may be fused.
#pragma once

#include "kernels/state/field_reader.hpp"
#include "kernels/state/stage_loop.hpp"

namespace fluxmarch {

class NonconservativeBudget {
public:
    static constexpr int grid_arrays = 2;

    NonconservativeBudget(const Executor& executor, Index size)
        : executor_(executor), present_(executor, "budget", size), before_step_(executor, "budget", size) {}

    // As in FluxBudget.
    CellBudgetEntry entry(const StageTiming& stage) {
        if (stage.starts_step) {
            std::swap(present_, before_step_);
        }
        return {(stage.starts_step ? before_step_ : present_).data(), present_.data(),
                static_cast<Real>(stage.duration)};
    }

    void undo_step() { std::swap(present_, before_step_); }

    // Of the field that begins at `offset`, in the reader's unit of volume.
    Pending<FieldSums> sums(const FieldReader& reader, Index offset) const {
        return present_.empty() ? Pending<FieldSums>()
                                : reader.sums(present_.data() + offset, present_.data() + offset);
    }

    void clear() const { present_.clear(executor_); }

private:
    Executor executor_;
    DeviceArray<Real> present_;
    DeviceArray<Real> before_step_;
};

}  // namespace fluxmarch
