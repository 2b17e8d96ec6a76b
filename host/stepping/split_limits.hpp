// The limits of a split step. Each sweep has its own, and so has each half of diffusion and sources.
#pragma once

#include "host/case/case.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// What an automatic step takes of a limit.
constexpr double share_of_limit = 0.9;
// Round-off grows with the square of their number.
constexpr int most_legendre_stages = 10'000;

class SplitLimits {
public:
    explicit SplitLimits(const Case& description);

    double automatic_courant() const { return automatic_courant_; }
    double automatic_cfl(const Rates& rates) const;
    // It is stable, and a limiter makes no new extrema in it.
    double safe_cfl(const Rates& rates) const;
    // Says which limit a step is sure to pass, or nothing.
    std::string excess_of(double dt, const Rates& rates) const;

private:
    double cfl_at(double courant, double share_of_halves, const Rates& rates) const;

    // Each takes its integrator's limit with half of dt.
    double limit_of_halves_;
    bool is_on_box_;
    // A local step has no halves, and the limit of its sweep is that of all terms together.
    bool is_local_;
    bool has_stiff_sources_;
    // Whether no multiple of the diffusion number bounds the rate of the halves.
    bool needs_whole_rate_ = has_stiff_sources_;
    // The most that diffusion adds to a cell's rate, over its diffusion number.
    double diffusion_factor_ = 2;
    double stable_courant_;
    double safe_courant_;
    double automatic_courant_;
};

}  // namespace fluxmarch
