#include "host/stepping/split_limits.hpp"

#include <fmt/format.h>

#include "kernels/numerics/integrators/legendre.hpp"

namespace fluxmarch {

SplitLimits::SplitLimits(const Case& description)
    : limit_of_halves_(2 * (description.splits_legendre() ? euler_steps_covered(most_legendre_stages) : 1)),
      is_on_box_(!description.mesh),
      is_local_(description.step_classes != nullptr),
      has_stiff_sources_(!are_zero(description.equation.source_slopes)),
      stable_courant_(description.scheme.convection == ConvectionKind::beam_warming ? 2 : 1),
      safe_courant_(stable_courant_),
      automatic_courant_(share_of_limit * stable_courant_) {
    const EquationInfo& info = description.equation.info;
    if (!is_on_box_ && (info.is_system || !is_bounded(description.scheme))) {
        // As measured on regular triangles, which have the lowest.
        stable_courant_ = safe_courant_ = 0.94;
        automatic_courant_ = 0.85;
    }
    if (info.is_formula && !info.is_system && description.scheme.convection == ConvectionKind::muscl) {
        // Its flux need not be convex.
        safe_courant_ = automatic_courant_ = 0.5;
    }
    for (const BoundaryCondition& condition : description.boundaries) {
        const bool has_coefficient = condition.has(BoundaryKind::robin) || condition.follows_fields();
        if (condition.has(BoundaryKind::dirichlet) || has_coefficient) {
            const Triple<Index>& cells = description.box.cells;
            const bool has_one_side = is_on_box_ && !description.box.is_stretched() &&
                                      variables_of(description.equation.diffusivities).none() &&
                                      std::count(cells.items, cells.items + description.box.dimension, 1) == 0;
            diffusion_factor_ = has_one_side ? 3 : 4;
            // The node of a dual lies on its boundary, so no half cell stands between it and the surroundings.
            needs_whole_rate_ = needs_whole_rate_ || (has_coefficient && !is_on_box_ && description.mesh->is_dual);
        }
    }
}

double SplitLimits::cfl_at(double courant, double share_of_halves, const Rates& rates) const {
    const double stiffness =
        needs_whole_rate_ ? rates.total : std::min(rates.total, diffusion_factor_ * rates.diffusive);
    const double cfl =
        rates.total / std::max(rates.of_sweeps() / courant, stiffness / (share_of_halves * limit_of_halves_));
    return std::isnormal(cfl) && !is_local_ ? cfl : courant;
}

double SplitLimits::automatic_cfl(const Rates& rates) const {
    return cfl_at(automatic_courant_, share_of_limit, rates);
}

double SplitLimits::safe_cfl(const Rates& rates) const { return cfl_at(safe_courant_, 1, rates); }

std::string SplitLimits::excess_of(double dt, const Rates& rates) const {
    // Single precision rounds a rate by far less.
    constexpr double margin = 1 + 1e-4;
    if (const double courant = dt * (is_local_ ? rates.total : rates.of_sweeps()); courant > stable_courant_ * margin) {
        return fmt::format("C{} = {:.5g}{}, above the stability limit of {:g}",
                           is_local_ && rates.diffusive > 0 ? " + 2d" : "", courant,
                           is_on_box_ ? " along one axis" : "", stable_courant_);
    }
    // A cell at a dirichlet boundary has the rate 3d, though its limit is that of the others.
    const double stiffness = dt * std::max(2 * rates.diffusive, rates.total - rates.convective - rates.diffusive);
    return stiffness > limit_of_halves_ * margin
               ? fmt::format("2d{} = {:.5g}, above the stability limit of {:g}",
                             has_stiff_sources_ ? " + dt |d source/dq|" : "", stiffness, limit_of_halves_)
               : "";
}

}  // namespace fluxmarch
