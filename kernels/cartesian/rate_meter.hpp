#pragma once

#include "kernels/cartesian/rate_kernels.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

// Finds the largest rates of a state, in the cheapest way that its problem allows.
class RateMeter {
public:
    RateMeter(const Executor& executor, const Problem& problem, const LawSetup<Real>& law);

    // Whether measure() needs the source's slope, and passes over the whole mesh.
    bool scans_each_step() const { return mode_ == Mode::scanned; }

    // For a quadratic law with constant coefficients, the step's own kernels leave the largest |q| and the largest
    // rate of a boundary cell here. Both are null for other problems.
    Real* peak_slot(int block) const { return mode_ == Mode::from_peak ? slots_.data() + 1 + block : nullptr; }
    Real* boundary_rate_slot() const { return mode_ == Mode::from_peak ? slots_.data() : nullptr; }

    // Looks at every cell.
    Rates scan(const List<Medium>& media) { return last_scan_ = kernels_->scan_all(media); }
    // Leaves each cell's own rate in an array over the grid.
    void fill(const List<Medium>& media, Real* rates) const { kernels_->fill_all(media, rates); }
    // The rates after a step, when the flow has this factor.
    Rates measure(const List<Medium>& media, bool follows_sweep, double flow_factor);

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

    Rates scaled(const List<Medium>& media, double flow_factor);
    Rates from_slots(const Medium& medium) const;

    Mode mode_ = Mode::fixed;
    std::unique_ptr<RateKernels<Medium>> kernels_;
    DeviceArray<Real> slots_;
    Rates last_scan_;
    // As in RestartState.
    double forward_rate_ = -1;
    double backward_rate_ = -1;
};

}  // namespace fluxmarch
