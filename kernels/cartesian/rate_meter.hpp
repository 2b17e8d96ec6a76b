#pragma once

#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/portable/reduction.hpp"

namespace fluxmarch {

// Finds the largest rates of a state, in the cheapest way that its problem allows.
class RateMeter {
public:
    RateMeter(const Executor& executor, const Problem& problem);

    // Whether measure() needs the source's slope, and passes over the whole mesh.
    bool scans_each_step() const { return mode_ == Mode::scanned; }

    // For Burgers' law with constant coefficients, the step's own kernels leave the largest |q| and the largest
    // rate of a boundary cell here. Both are null for other problems.
    Real* peak_slot(int block) const { return mode_ == Mode::from_peak ? slots_.data() + 1 + block : nullptr; }
    Real* boundary_rate_slot() const { return mode_ == Mode::from_peak ? slots_.data() : nullptr; }

    // Looks at every cell.
    Rates scan(const Medium& medium);
    // Leaves each cell's own rate in an array over the grid.
    void fill(const Medium& medium, Real* rates) const;
    // The rates after a step, when the flow has this factor.
    Rates measure(const Medium& medium, bool follows_sweep, double flow_factor);

    void restart_state(RestartState& restart) const {
        restart.forward_rate = forward_rate_;
        restart.backward_rate = backward_rate_;
    }

    void resume(const RestartState& restart) {
        forward_rate_ = restart.forward_rate;
        backward_rate_ = restart.backward_rate;
    }

private:
    enum class Mode { fixed, from_peak, scaled, scanned };

    Rates scaled(const Medium& medium, double flow_factor);
    Rates from_slots(const Medium& medium) const;

    Executor executor_;
    Mode mode_ = Mode::fixed;
    bool is_nonlinear_;
    Reduction<CellRates> reduction_;
    DeviceArray<Real> slots_;
    Rates last_scan_;
    // As in RestartState.
    double forward_rate_ = -1;
    double backward_rate_ = -1;
};

}  // namespace fluxmarch
