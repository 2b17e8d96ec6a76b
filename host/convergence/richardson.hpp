// Orders and errors from a series of ever finer meshes. `widths` are their mean cell widths.
#pragma once

#include <cmath>
#include <vector>

namespace fluxmarch {

inline double order_between(double coarse_width, double coarse_error, double fine_width, double fine_error) {
    return std::log(coarse_error / fine_error) / std::log(coarse_width / fine_width);
}

// The power of the width that fits the differences between a level and the two before it.
inline double measured_order(const std::vector<double>& widths, const std::vector<double>& differences,
                             std::size_t level) {
    const double coarse = std::log(widths[level - 2] / widths[level - 1]);
    const double fine = std::log(widths[level - 1] / widths[level]);
    const auto falls_faster_than = [&](double order) {
        return differences[level - 2] >
               differences[level - 1] * std::expm1(order * coarse) / -std::expm1(-order * fine);
    };
    // No midpoint of these is 0, where the quotient has no value.
    double low = -31;
    double high = 32;
    while (high - low > 1e-9) {
        (falls_faster_than((low + high) / 2) ? low : high) = (low + high) / 2;
    }
    return high;
}

// The errors of all levels, from the differences between each and the next, if they go as a power of the width.
// The last three levels give that power. Where the differences do not fall, all errors are NaN.
inline std::vector<double> richardson_errors(const std::vector<double>& widths,
                                             const std::vector<double>& differences) {
    constexpr double least_order = 0.05;
    const double order = measured_order(widths, differences, widths.size() - 1);
    const double last = differences.back() / (std::pow(widths.end()[-2] / widths.back(), order) - 1);
    std::vector<double> errors(widths.size(), differences.back() == 0 ? 0 : (order > least_order ? last : NAN));
    for (std::size_t level = differences.size(); level > 0; --level) {
        errors[level - 1] = errors[level] + differences[level - 1];
    }
    return errors;
}

}  // namespace fluxmarch
