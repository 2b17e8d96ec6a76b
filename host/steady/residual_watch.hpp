// Tells from the residuals of a steady solve when to stop.
#pragma once

#include <algorithm>

#include "host/support/archive.hpp"
#include "kernels/marcher.hpp"

namespace fluxmarch {

class ResidualWatch {
public:
    enum class Verdict { going, converged, stalled, diverged };

    // `epsilon` is the marcher's round-off.
    ResidualWatch(const Residual& first, double tolerance, double epsilon, Index patience)
        : tolerance_(tolerance),
          epsilon_(epsilon),
          patience_(patience),
          first_(first.absolute),
          lowest_(first_),
          began_at_round_off_(is_round_off(first)) {}

    double relative(const Residual& residual) const { return first_ > 0 ? residual.absolute / first_ : 0; }

    Verdict judge(const Residual& residual, Index step) {
        if (!(residual.absolute <= 1e12 * first_)) {
            return Verdict::diverged;
        }
        if (residual.absolute < 0.999 * lowest_) {
            lowest_ = residual.absolute;
            step_of_lowest_ = step;
        }
        const Index waited = step - step_of_lowest_;
        // A field that grows without end makes any residual look like round-off.
        const bool has_fallen = began_at_round_off_ || relative(residual) < 0.5;
        if (relative(residual) <= tolerance_ || (is_round_off(residual) && has_fallen && waited > step / 10)) {
            return Verdict::converged;
        }
        return waited > std::max(patience_, step_of_lowest_) ? Verdict::stalled : Verdict::going;
    }

    void keep(Archive& archive) {
        archive("residual/first", first_);
        archive("residual/lowest", lowest_);
        archive("residual/step_of_lowest", step_of_lowest_);
    }

private:
    bool is_round_off(const Residual& residual) const { return residual.absolute <= 16 * epsilon_ * residual.gross; }

    double tolerance_;
    double epsilon_;
    Index patience_;
    double first_;
    double lowest_;
    Index step_of_lowest_ = 0;
    bool began_at_round_off_;
};

}  // namespace fluxmarch
