#include "host/stepping/rate_hold.hpp"

#include "host/stepping/history.hpp"

namespace fluxmarch {
namespace {

bool keeps_maximum(const BoundaryCondition& boundary) {
    const FieldBoundary& condition = boundary.fields.front();
    const Expression& value = condition.value.expression;
    // A boundary that lets nothing through piles the field up.
    return !condition.follows_fields() && condition.kind != BoundaryKind::symmetry &&
           condition.kind != BoundaryKind::flux &&
           (condition.kind == BoundaryKind::neumann ? value.is(0) : value.is_constant());
}

bool has_maximum_principle(const Case& description) {
    const Scheme& scheme = description.scheme;
    const Equation& equation = description.equation;
    return is_bounded(scheme) && scheme.third_difference == 0 && description.time.integrator != IntegratorKind::rk4 &&
           !description.box.is_stretched() && are_zero(equation.sources) &&
           variables_of(equation.diffusivities).none() &&
           std::all_of(description.boundaries.begin(), description.boundaries.end(), keeps_maximum);
}

}  // namespace

RateHold::RateHold(const Case& description)
    : has_given_step_(description.time.dt.has_value()),
      applies_(description.equation.info.is_quadratic && !description.splits_legendre() &&
               !description.equation.has_species() && !description.equation.has_nonlinear_boundary &&
               !description.mesh && History::is_sparse(description.cell_count())),
      is_split_(description.time.integrator == IntegratorKind::hancock) {
    if (!applies_ || !has_maximum_principle(description)) {
        return;
    }
    bounded_cfl_ = uses_slopes(description.scheme) ? 0.5 : 1;
    double rate_of_unit_field = 0;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        const double rate =
            std::abs(description.equation.velocity[axis].expression.value()) / description.box.width(axis);
        rate_of_unit_field += rate;
        directional_share_ = std::max(directional_share_, rate);
    }
    directional_share_ /= rate_of_unit_field > 0 ? rate_of_unit_field : 1;
    for (const BoundaryCondition& boundary : description.boundaries) {
        const FieldBoundary& condition = boundary.fields.front();
        boundary_rate_ = std::max(boundary_rate_, std::abs(condition.value.expression.value()) * rate_of_unit_field);
        if (condition.kind == BoundaryKind::dirichlet || condition.kind == BoundaryKind::robin) {
            diffusion_factor_ = 3;
        }
    }
}

std::optional<Rates> RateHold::lasting(const Rates& measured, CflPolicy& policy) const {
    if (!applies_ || has_given_step_) {
        return applies_ ? std::optional(measured) : std::nullopt;
    }
    // The largest value may move to any cell, and the boundaries may bring in a larger one.
    Rates ceiling = measured;
    ceiling.convective = std::max(measured.convective, boundary_rate_);
    ceiling.total = std::max(measured.total, ceiling.convective + diffusion_factor_ * measured.diffusive);
    ceiling.directional = directional_share_ * ceiling.convective;
    constexpr double most_loss = 1.1;
    const double bounded_cfl = is_split_ && bounded_cfl_ > 0 ? policy.safe_cfl(ceiling) : bounded_cfl_;
    return policy.cfl(is_split_ ? ceiling : measured) <= bounded_cfl && ceiling.total <= most_loss * measured.total
               ? std::optional(ceiling)
               : std::nullopt;
}

}  // namespace fluxmarch
