// Chooses the cfl, and warns of a step or a mesh that the scheme cannot bear.
#pragma once

#include "host/case/case.hpp"
#include "host/fourier/von_neumann.hpp"
#include "host/stepping/split_limits.hpp"
#include "host/support/archive.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class CflPolicy {
public:
    // Throws InputError if the cfl is automatic and no step is stable at these rates.
    CflPolicy(const Case& description, const Rates& first_rates);

    // The case's own cfl, or the automatic one.
    double cfl(const Rates& rates);
    // As in StepRule.
    double courant_of_sweeps() const { return split_ && !case_.time.cfl ? split_->automatic_courant() : 0; }
    // A cfl that is stable on any mesh and with any limiter, or 0.
    double safe_cfl(const Rates& rates);
    bool is_within_limit(const Rates& rates) {
        return cfl(rates) <= (split_ ? split_->safe_cfl(rates) : limit_at(rates.cell_peclet));
    }
    // How many stages a step takes, which only rkl2 has to choose.
    int stages(double dt, const Rates& rates) const;
    // Of the right-hand side, in a step of so many stages. All sweeps count as one.
    int evaluations(int stages) const;
    std::string describe_unstable_pairing() const;
    bool has_warned_of_step() const { return warned_of_step_; }
    void review_mesh(const Rates& rates, Warnings& warnings);
    void review_step(double dt, const Rates& rates, Warnings& warnings);

    void keep(Archive& archive) {
        archive("policy/known_peclet", known_peclet_);
        archive("policy/known_limit", known_limit_);
        archive("policy/automatic_cfl", automatic_cfl_);
    }

private:
    // Of C + 2d; 0 if no step is stable.
    double limit_at(double cell_peclet);
    double mixed_limit(double cell_peclet) const;
    std::string excess_of(double dt, const Rates& rates);
    bool has_only_stable_modes(double dt, const Rates& rates);

    const Case& case_;
    bool is_legendre_;
    // Those of hancock, in place of all that follow.
    std::optional<SplitLimits> split_;
    // For rkl2, the Euler step that it is measured in.
    const Integrator& integrator_;
    FaceWeights face_;
    bool is_limited_;
    double diffusion_limit_;
    double convection_limit_;
    // The limit with diffusion, which is worked out again only when the Peclet number moves.
    double known_peclet_ = -1;
    double known_limit_ = 0;
    double automatic_cfl_ = 0;
    // The Courant and diffusion numbers of a step whose modes have all been found stable.
    AxisNumbers proven_{};
    bool warned_of_step_ = false;
    bool warned_of_peclet_ = false;
};

}  // namespace fluxmarch
