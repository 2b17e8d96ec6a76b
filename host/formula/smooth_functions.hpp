// The smooth functions of one number, on intervals.
#pragma once

#include "host/formula/interval.hpp"
#include "kernels/numerics/formula/operations.hpp"

namespace fluxmarch {

// A function with its first two derivatives, over the part of an interval where it has a value.
struct FunctionBounds {
    Interval value;
    Interval slope;
    Interval curvature;
    bool may_be_undefined = false;
};

// For the operations on one number that neither jump nor kink.
FunctionBounds smooth_function(Op op, const Interval& a);
FunctionBounds constant_power(const Interval& a, double exponent);

}  // namespace fluxmarch
