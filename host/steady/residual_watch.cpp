#include "host/steady/residual_watch.hpp"

#include <algorithm>

namespace fluxmarch {
namespace {

double size_of_field(const Residual& residual) { return std::max(-residual.lowest, residual.highest); }

}  // namespace

ResidualWatch::ResidualWatch(const Residual& first, double tolerance, double epsilon, Index patience)
    : tolerance_(tolerance),
      epsilon_(epsilon),
      patience_(patience),
      first_guess_(first),
      first_(first.absolute),
      lowest_(first_),
      lowest_local_(first.local) {}

double ResidualWatch::span(const Residual& residual) const {
    return std::max(residual.highest, first_guess_.highest) - std::min(residual.lowest, first_guess_.lowest);
}

void ResidualWatch::note_progress(const Residual& residual, Index step) {
    for (const auto& [value, lowest] :
         {std::pair(residual.absolute, &lowest_), std::pair(residual.local, &lowest_local_)}) {
        if (value < 0.999 * *lowest) {
            *lowest = value;
            step_of_lowest_ = step;
        }
    }
}

ResidualWatch::Verdict ResidualWatch::judge(const Residual& residual, Index step, Iteration& iteration) {
    if (!(residual.absolute <= 1e12 * first_)) {
        return Verdict::diverged;
    }
    note_progress(residual, step);
    const Index waited = step - step_of_lowest_;
    const bool has_levelled = waited > step / 10;
    const bool has_stalled = waited > std::max(patience_, step_of_lowest_);
    // A field that grows without end makes any residual look like round-off.
    const bool has_fallen = is_round_off(first_guess_) || relative(residual) < 0.5;
    if (relative(residual) <= tolerance_ || (is_round_off(residual) && has_fallen && has_levelled)) {
        // A few cells, or a poor first guess, can rule that sum. So each cell must be at rest too, as far as round-off
        // or a flickering limiter lets it. An answer of 0 has no range, and is reached when the first guess is gone.
        const double size = size_of_field(residual);
        const double allowed =
            std::max((has_stalled ? std::sqrt(tolerance_) : tolerance_) * (residual.highest - residual.lowest),
                     (has_levelled ? 1024 : 16) * epsilon_ * size);
        if (size <= epsilon_ * epsilon_ * size_of_field(first_guess_) && relative(residual) <= epsilon_) {
            return Verdict::converged;
        }
        if (residual.local <= allowed && iteration.change_to_come(residual, step) <= allowed) {
            return Verdict::converged;
        }
    }
    return has_stalled ? Verdict::stalled : Verdict::going;
}

void ResidualWatch::keep(Archive& archive) {
    archive("residual/first", first_);
    archive("residual/lowest", lowest_);
    archive("residual/step_of_lowest", step_of_lowest_);
    if (!archive.is_loading || archive.has("residual/lowest_local")) {
        archive("residual/lowest_local", lowest_local_);
    }
}

}  // namespace fluxmarch
