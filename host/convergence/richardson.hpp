// Orders and errors from a series of ever finer meshes. `widths` are their mean cell widths.
#pragma once

#include <cmath>
#include <vector>

namespace fluxmarch {

inline double order_between(double coarse_width, double coarse_error, double fine_width, double fine_error) {
    return std::log(coarse_error / fine_error) / std::log(coarse_width / fine_width);
}

// The errors of all levels, from the differences between each and the next, if they go as a power of the width.
// The last three levels give that power. Where the differences do not fall, all errors are NaN.
inline std::vector<double> richardson_errors(const std::vector<double>& widths,
                                             const std::vector<double>& differences) {
    constexpr double least_order = 0.05;
    const double coarse = widths.end()[-3] / widths.back();
    const double middle = widths.end()[-2] / widths.back();
    const auto falls_faster_than = [&](double order) {
        return differences.end()[-2] * (std::pow(middle, order) - 1) >
               differences.back() * (std::pow(coarse, order) - std::pow(middle, order));
    };
    double low = least_order;
    double high = 32;
    while (high - low > 1e-9) {
        (falls_faster_than((low + high) / 2) ? low : high) = (low + high) / 2;
    }
    const bool converges = falls_faster_than(least_order) || differences.back() == 0;
    std::vector<double> errors(widths.size(), converges ? differences.back() / (std::pow(middle, low) - 1) : NAN);
    for (std::size_t level = differences.size(); level > 0; --level) {
        errors[level - 1] = errors[level] + differences[level - 1];
    }
    return errors;
}

}  // namespace fluxmarch
