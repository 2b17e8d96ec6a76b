#include "host/stepping/cfl_policy.hpp"

#include <limits>

#include <fmt/format.h>

#include "host/fourier/modes.hpp"
#include "host/text/words.hpp"
#include "kernels/numerics/integrators/legendre.hpp"

namespace fluxmarch {
namespace {

constexpr double pure_convection = std::numeric_limits<double>::infinity();
constexpr double cfl_with_slopes = 0.5;

// Single precision rounds a rate by this much.
constexpr double rounding = 1 + 1e-6;

// Ten bits, so that every back end works from the same number, whatever its round-off.
double coarsened(double value) {
    int exponent = 0;
    const double fraction = std::frexp(value, &exponent);
    return std::ldexp(std::round(fraction * 1024) / 1024, exponent);
}

// Only then does every cell and direction have the largest Peclet number.
bool has_one_peclet_number(const Case& description) {
    const Equation& equation = description.equation;
    return description.box.dimension == 1 && !description.mesh && !description.box.is_stretched() &&
           equation.info.flow == FlowKind::velocity && equation.field_count() == 1 &&
           (equation.coefficient_variables() | variables_of(equation.sources)).none();
}

// A step in proportion to the cells' width keeps the error in time below that in space, as the mesh is refined.
double legendre_cfl(const Case& description) {
    const double cells_across =
        std::pow(static_cast<double>(description.cell_count()), 1.0 / description.box.dimension);
    return std::max(std::round(0.3 * cells_across), share_of_limit);
}

}  // namespace

CflPolicy::CflPolicy(const Case& description, const Rates& first_rates)
    : case_(description),
      is_legendre_(description.time.integrator == IntegratorKind::rkl2),
      split_(description.is_split() ? std::optional(SplitLimits(description)) : std::nullopt),
      integrator_(integrator_of(is_legendre_ || split_ ? IntegratorKind::euler : description.time.integrator)),
      face_(face_weights(description.scheme)),
      is_limited_(!is_legendre_ && uses_slopes(description.scheme) &&
                  (is_bounded(description.scheme) || is_wide(description.scheme))),
      diffusion_limit_(stability_limit(face_, integrator_, 0)),
      convection_limit_(diffusion_limit_) {
    if (is_limited_) {
        // At the shortest waves a limiter falls back to upwind. One Euler step needs the bound on new extrema.
        convection_limit_ = integrator_.stage_count == 1 ? cfl_with_slopes : diffusion_limit_;
    } else if (description.equation.convects() && !is_legendre_) {
        convection_limit_ = stability_limit(face_, integrator_, pure_convection);
    }
    if (!description.time.cfl && !description.time.dt && cfl(first_rates) == 0) {
        throw InputError(description.time.step_origin,
                         describe_unstable_pairing() + ", or give cfl or dt to watch it grow");
    }
}

double CflPolicy::cfl(const Rates& rates) {
    if (case_.time.cfl) {
        return *case_.time.cfl;
    }
    if (split_) {
        return std::min(split_->automatic_cfl(rates), is_legendre_ ? 2 * legendre_cfl(case_) : HUGE_VAL);
    }
    if (is_legendre_) {
        return legendre_cfl(case_);
    }
    const bool diffuses = case_.equation.diffuses();
    double limit = convection_limit_ > 0 ? convection_limit_ : limit_at(rates.cell_peclet);
    limit = diffuses && convection_limit_ > 0 ? std::min(limit, diffusion_limit_) : limit;
    if (is_limited_) {
        automatic_cfl_ = cfl_with_slopes;
    } else if (limit > 0) {
        const bool meets_jumps = uses_slopes(case_.scheme) || case_.scheme.convection == ConvectionKind::weno5;
        automatic_cfl_ = std::min(share_of_limit * limit, meets_jumps ? cfl_with_slopes : limit);
    }
    return automatic_cfl_;
}

double CflPolicy::safe_cfl(const Rates& rates) {
    if (split_) {
        return split_->safe_cfl(rates);
    }
    const double limit = limit_at(rates.cell_peclet);
    return uses_slopes(case_.scheme) && !is_legendre_ ? std::min(limit, cfl_with_slopes) : limit;
}

int CflPolicy::stages(double dt, const Rates& rates) const {
    if (!is_legendre_) {
        return integrator_.stage_count;
    }
    const double euler_steps = (split_ ? dt / 2 : dt) * rates.total / (share_of_limit * diffusion_limit_ * rounding);
    const double stages = std::ceil((std::sqrt(9 + 16 * euler_steps) - 1) / 2);
    return stages < most_legendre_stages ? std::max(static_cast<int>(stages), 2) : most_legendre_stages;
}

int CflPolicy::evaluations(int stages) const { return is_legendre_ && split_ ? 2 * stages + 1 : stages; }

double CflPolicy::limit_at(double cell_peclet) {
    if (is_legendre_) {
        return euler_steps_covered(most_legendre_stages) * diffusion_limit_;
    }
    if (is_limited_ || !case_.equation.diffuses()) {
        return convection_limit_;
    }
    const double peclet = coarsened(cell_peclet);
    if (peclet > 1.02 * known_peclet_ || peclet < 0.8 * known_peclet_) {
        known_peclet_ = peclet;
        known_limit_ = mixed_limit(peclet);
    }
    return known_limit_;
}

double CflPolicy::mixed_limit(double cell_peclet) const {
    if (has_one_peclet_number(case_)) {
        return stability_limit(face_, integrator_, cell_peclet);
    }
    return std::min(diffusion_limit_,
                    convection_limit_ > 0 ? convection_limit_ : stability_limit(face_, integrator_, cell_peclet));
}

void CflPolicy::review_mesh(const Rates& rates, Warnings& warnings) {
    if (!warned_of_peclet_ && is_central(case_.scheme) && case_.equation.diffuses() &&
        rates.cell_peclet > 2 * rounding) {
        warned_of_peclet_ = true;
        warnings.add(
            fmt::format("the cell Peclet number reaches {:.3g}, and above 2 central may oscillate. Use more cells, "
                        "or muscl",
                        rates.cell_peclet));
    }
}

// The limit above is a safe one for any mix of convection and diffusion. Where the modes are known, they decide.
bool CflPolicy::has_only_stable_modes(double dt, const Rates& rates) {
    const Equation& equation = case_.equation;
    const Box& box = case_.box;
    if (is_legendre_ || is_limited_ || case_.mesh || box.is_stretched() || equation.field_count() > 1 ||
        !equation.diffuses() || !equation.convects() || equation.stream_function ||
        !(variables_of(equation.diffusivities) | equation.density.expression.variables() |
          variables_of(equation.source_slopes))
             .none() ||
        (box.dimension > 1 && (equation.info.flow == FlowKind::none || !equation.flow_variables().none()))) {
        return false;
    }
    const AxisNumbers numbers{dt * rates.convective, dt * rates.diffusive};
    if (numbers.courant <= proven_.courant && numbers.diffusion <= proven_.diffusion) {
        return true;
    }
    const double slope = equation.source_slopes.front().expression.value() / equation.density.expression.value();
    Modes modes{face_, {}, std::max(-slope, 0.0), std::abs(slope)};
    AxisNumbers sums;
    for (int axis = 0; axis < box.dimension; ++axis) {
        const double speed = box.dimension == 1 ? 1 : std::abs(equation.velocity[axis].expression.value());
        modes.axes.push_back({speed / box.width(axis), 1 / (box.width(axis) * box.width(axis))});
        sums = modes.summed();
    }
    for (AxisNumbers& axis : modes.axes) {
        axis = {axis.courant * rates.convective / sums.courant, axis.diffusion * rates.diffusive / sums.diffusion};
    }
    // Slower parts of the flow must be stable too.
    const bool is_stable = dt <= modes.longest_step(case_.time.integrator) * (1 + 1e-4) &&
                           2 * numbers.diffusion + dt * modes.sink <= diffusion_limit_ * (1 + 1e-4);
    proven_ = is_stable ? AxisNumbers{numbers.courant * rounding, numbers.diffusion * rounding} : proven_;
    return is_stable;
}

std::string CflPolicy::excess_of(double dt, const Rates& rates) {
    // A cell at a dirichlet boundary has the rate 3d, though the limit is still d = 1/2.
    // The largest rates of the flow and of diffusion may be those of two cells.
    const double number =
        dt * std::clamp(rates.convective + 2 * rates.diffusive, rates.total - rates.diffusive, rates.total);
    const double limit = limit_at(rates.cell_peclet);
    // The limit is known to five digits.
    return number > limit * (1 + 1e-4) && !has_only_stable_modes(dt, rates)
               ? fmt::format("C + 2d = {:.5g}, above the stability limit of {:.5g}", number, limit)
               : "";
}

void CflPolicy::review_step(double dt, const Rates& rates, Warnings& warnings) {
    review_mesh(rates, warnings);
    if (warned_of_step_) {
        return;
    }
    const TimeSettings& time = case_.time;
    if (!split_ && limit_at(rates.cell_peclet) == 0) {
        warned_of_step_ = true;
        warnings.add(time.step_origin, describe_unstable_pairing());
    } else if (time.cfl || time.dt) {
        const std::string excess = split_ ? split_->excess_of(dt, rates) : excess_of(dt, rates);
        warned_of_step_ = !excess.empty();
        if (warned_of_step_) {
            const char* const integrator = integrator_of(time.integrator).name;
            const std::string with = case_.scheme_name.empty() ? integrator : case_.scheme_name + " with " + integrator;
            warnings.add(time.step_origin,
                         fmt::format("this step has {} for {}. The run may blow up", excess,
                                     is_one_step(case_.scheme.convection) ? case_.scheme_name : with));
        }
    }
}

std::string CflPolicy::describe_unstable_pairing() const {
    Names stable;
    for (const Integrator& other : integrators) {
        if (other.stage_count > 0 && stability_limit(face_, other, pure_convection) > 0) {
            stable.push_back(in_quotes(other.name));
        }
    }
    return fmt::format("{} with {} has no stable step{}. Set time.integrator to {}", case_.scheme_name,
                       integrator_.name, case_.equation.diffuses() ? " where diffusion is this weak" : "",
                       list_of(stable, "or"));
}

}  // namespace fluxmarch
