// Tells from the residuals of a steady solve when to stop.
#pragma once

#include "host/steady/iteration.hpp"

namespace fluxmarch {

class ResidualWatch {
public:
    enum class Verdict { going, converged, stalled, diverged };

    // `epsilon` is the marcher's round-off.
    ResidualWatch(const Residual& first, double tolerance, double epsilon, Index patience);

    double relative(const Residual& residual) const { return first_ > 0 ? residual.absolute / first_ : 0; }
    // The range of q over the first guess and this state.
    double span(const Residual& residual) const;

    Verdict judge(const Residual& residual, Index step, Iteration& iteration);

    void keep(Archive& archive);

private:
    bool is_round_off(const Residual& residual) const { return residual.absolute <= 16 * epsilon_ * residual.gross; }
    void note_progress(const Residual& residual, Index step);

    double tolerance_;
    double epsilon_;
    Index patience_;
    Residual first_guess_;
    // Of the sum of the residuals.
    double first_;
    double lowest_;
    double lowest_local_;
    // The last step at which the sum or the local residual fell to a new low.
    Index step_of_lowest_ = 0;
};

}  // namespace fluxmarch
