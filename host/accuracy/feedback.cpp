#include "host/accuracy/feedback.hpp"

#include <cmath>

namespace fluxmarch {
namespace {

// A rate is above the eigenvalue if, and only if, elimination on slopes - rate * I meets only negative pivots.
bool is_above_eigenvalue(double rate, SlopeMatrix rows) {
    for (std::size_t first = 0; first < rows.size(); ++first) {
        const double pivot = rate - rows[first][first];
        if (!(pivot > 0)) {
            return false;
        }
        for (std::size_t row = first + 1; row < rows.size(); ++row) {
            const double factor = rows[row][first] / pivot;
            for (std::size_t column = first + 1; column < rows.size() && factor != 0; ++column) {
                rows[row][column] += factor * rows[first][column];
            }
        }
    }
    return true;
}

}  // namespace

double feedback_rate(const SlopeMatrix& slopes, double least) {
    if (is_above_eigenvalue(least, slopes)) {
        return 0;
    }
    double rate = least;
    // Bisection of the exponent.
    for (int eighths = 256; eighths > 0; eighths /= 2) {
        const double higher = rate * std::exp2(eighths / 8.0);
        rate = is_above_eigenvalue(higher, slopes) ? rate : higher;
    }
    return rate;
}

}  // namespace fluxmarch
