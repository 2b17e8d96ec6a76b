// The knots of a scalar law: the values of q at which its flux or its wave speed may be extreme.
#pragma once

#include "host/formula/expression.hpp"
#include "host/formula/interval.hpp"
#include "kernels/numerics/formula/flux_formulas.hpp"

namespace fluxmarch {

struct ScalarKnots {
    // By FluxCurve. A jump in the flux is an infinite slope.
    Array<std::vector<Knot<double>>, 2> of_curve;
    // Where they are known.
    Interval range = Interval::whole();
    // Whether the wave speed turns anywhere, or takes another direction.
    bool has_inflection = false;
};

// `flux` is as the case writes it. The search is closest within `data`, and goes outward until the knots are too many.
// `is_oblique` says that some faces are not along the axes. Throws FormulaError.
ScalarKnots find_knots(const Triple<Expression>& flux, const Interval& data, bool is_oblique);

}  // namespace fluxmarch
