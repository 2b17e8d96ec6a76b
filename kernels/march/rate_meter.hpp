// Finds the largest rates of a state, with as few passes over the mesh as its problem allows.
#pragma once

#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class RateMeter {
public:
    explicit RateMeter(const Problem& problem);

    // Whether measure() needs the source's slope, and passes over the whole mesh.
    bool scans_each_step() const { return mode_ == Mode::scanned; }

    // The rates when the flow has this factor. scan() looks at every cell.
    Rates measure(double flow_factor, const std::function<Rates()>& scan);
    const Rates& begin(const Rates& first) { return first_ = first; }

    void restart_state(RestartState& restart) const {
        restart.forward_rate = forward_rate_;
        restart.backward_rate = backward_rate_;
    }
    void resume(const RestartState& restart) {
        forward_rate_ = restart.forward_rate;
        backward_rate_ = restart.backward_rate;
    }

private:
    enum class Mode { fixed, scaled, scanned };

    Mode mode_ = Mode::fixed;
    Rates first_;
    // As in RestartState.
    double forward_rate_ = -1;
    double backward_rate_ = -1;
};

}  // namespace fluxmarch
