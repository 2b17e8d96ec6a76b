#include "host/custom/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fluxmarch {
namespace {

using Complex = std::complex<double>;
using ComplexMatrix = std::vector<std::vector<Complex>>;

// The diagonal blocks of the matrix's block-triangular form, which have the same eigenvalues.
std::vector<Jacobian> irreducible_blocks(const Jacobian& a) {
    const std::size_t n = a.size();
    std::vector<unsigned long long> reaches(n);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < n; ++j) {
            reaches[i] |= i == j || a[i][j] != 0 ? 1ULL << j : 0;
        }
    }
    for (std::size_t via = 0; via < n; ++via) {
        for (auto& reached : reaches) {
            reached |= (reached >> via & 1U) != 0 ? reaches[via] : 0;
        }
    }
    std::vector<Jacobian> blocks;
    for (std::size_t first = 0; first < n; ++first) {
        if (std::find(reaches.begin(), reaches.end(), reaches[first]) != reaches.begin() + static_cast<long>(first)) {
            continue;
        }
        Jacobian& block = blocks.emplace_back();
        for (std::size_t i = first; i < n; ++i) {
            block.resize(block.size() + (reaches[i] == reaches[first] ? 1 : 0));
            for (std::size_t j = first; j < n && reaches[i] == reaches[first]; ++j) {
                block.back().insert(block.back().end(), reaches[j] == reaches[first] ? 1 : 0, a[i][j]);
            }
        }
    }
    return blocks;
}

// Osborne's balancing takes out the units of the fields. Returns the largest entry.
double balance(Jacobian& a) {
    double largest = 0;
    for (int sweep = 0, changes = 1; sweep < 100 && changes > 0; ++sweep) {
        changes = 0;
        largest = 0;
        for (std::size_t i = 0; i < a.size(); ++i) {
            double row = 0;
            double column = 0;
            for (std::size_t j = 0; j < a.size(); ++j) {
                row += j != i ? std::abs(a[i][j]) : 0;
                column += j != i ? std::abs(a[j][i]) : 0;
                largest = std::max(largest, std::abs(a[i][j]));
            }
            const int exponent = row > 0 && column > 0 ? (std::ilogb(row) - std::ilogb(column)) / 2 : 0;
            changes += exponent != 0 ? 1 : 0;
            for (std::size_t j = 0; j < a.size() && exponent != 0; ++j) {
                a[i][j] = std::ldexp(a[i][j], j != i ? -exponent : 0);
                a[j][i] = std::ldexp(a[j][i], j != i ? exponent : 0);
            }
        }
    }
    return largest;
}

// The similarity by a Givens rotation in the plane of i and i + 1 that takes (x, y) to (r, 0).
void rotate(ComplexMatrix& a, std::size_t i, Complex x, Complex y) {
    const double r = std::sqrt(std::norm(x) + std::norm(y));
    if (std::norm(y) == 0) {
        return;
    }
    const Complex c = x / r;
    const Complex s = y / r;
    for (std::size_t k = 0; k < a.size(); ++k) {
        const Complex upper = a[i][k];
        a[i][k] = std::conj(c) * upper + std::conj(s) * a[i + 1][k];
        a[i + 1][k] = c * a[i + 1][k] - s * upper;
    }
    for (std::vector<Complex>& row : a) {
        const Complex left = row[i];
        row[i] = c * left + s * row[i + 1];
        row[i + 1] = std::conj(c) * row[i + 1] - std::conj(s) * left;
    }
}

// By the implicit QR algorithm with Wilkinson's shift, for entries of size 1. Any that do not converge are left out.
std::vector<Complex> eigenvalues(ComplexMatrix a) {
    for (std::size_t column = 0; column + 2 < a.size(); ++column) {
        for (std::size_t i = a.size() - 2; i > column; --i) {
            rotate(a, i, a[i][column], a[i + 1][column]);
        }
    }
    std::vector<Complex> values;
    for (int sweep = 1; !a.empty() && sweep < 300; ++sweep) {
        const std::size_t last = a.size() - 1;
        std::size_t first = last;
        while (first > 0 && std::norm(a[first][first - 1]) > 1e-31) {
            --first;
        }
        if (first == last) {
            values.push_back(a[last][last]);
            a.pop_back();
            sweep = 0;
            continue;
        }
        const Complex half_gap = 0.5 * (a[last - 1][last - 1] - a[last][last]);
        const Complex root = std::sqrt(half_gap * half_gap + a[last][last - 1] * a[last - 1][last]);
        const Complex wilkinson =
            std::norm(half_gap - root) < std::norm(half_gap + root) ? half_gap - root : half_gap + root;
        // A cyclic matrix needs a shift out of turn.
        const Complex shift = a[last][last] + (sweep % 10 == 0 ? Complex(0.6, 0.4) * a[last][last - 1] : wilkinson);
        rotate(a, first, a[first][first] - shift, a[first + 1][first]);
        for (std::size_t i = first + 1; i < last; ++i) {
            rotate(a, i, a[i][i - 1], a[i + 1][i - 1]);
        }
    }
    return values;
}

// Whether z is an eigenvalue of a matrix within round-off of this one, by elimination with complete pivoting.
bool is_nearly_eigenvalue(Jacobian a, double z) {
    for (std::size_t i = 0; i < a.size(); ++i) {
        a[i][i] -= z;
    }
    const auto is_smaller = [](double x, double y) { return std::abs(x) < std::abs(y); };
    const auto peak = [&](const std::vector<double>& row) {
        return std::max_element(row.begin(), row.end(), is_smaller);
    };
    while (!a.empty()) {
        std::swap(a.back(), *std::max_element(a.begin(), a.end(), [&](const auto& one, const auto& other) {
                      return is_smaller(*peak(one), *peak(other));
                  }));
        const std::vector<double> pivots = std::move(a.back());
        const auto column = static_cast<std::size_t>(peak(pivots) - pivots.begin());
        a.pop_back();
        if (std::abs(pivots[column]) < 1e-11) {
            return true;
        }
        for (std::vector<double>& row : a) {
            const double factor = row[column] / pivots[column];
            std::transform(row.begin(), row.end(), pivots.begin(), row.begin(),
                           [=](double entry, double pivot) { return entry - factor * pivot; });
        }
    }
    return false;
}

}  // namespace

SpeedExcess speeds_beyond(const Jacobian& jacobian, double bound) {
    SpeedExcess excess;
    for (Jacobian& block : irreducible_blocks(jacobian)) {
        const double scale = balance(block);
        ComplexMatrix scaled;
        for (auto row = block.begin(); row != block.end() && scale > 0; ++row) {
            std::transform(row->begin(), row->end(), row->begin(), [=](double entry) { return entry / scale; });
            scaled.emplace_back(row->begin(), row->end());
        }
        for (const Complex value : eigenvalues(scaled)) {
            const double allowed = std::clamp(value.real(), -bound / scale, bound / scale);
            if (std::abs(value.imag()) > 1e-6 && !is_nearly_eigenvalue(block, value.real())) {
                const bool is_farther = scale * std::abs(value.imag()) > excess.complex_speed.imag();
                excess.complex_speed =
                    is_farther ? scale * Complex(value.real(), std::abs(value.imag())) : excess.complex_speed;
            } else if (std::abs(value.real() - allowed) > 1e-9 && !is_nearly_eigenvalue(block, allowed)) {
                excess.speed = std::max(excess.speed, scale * std::abs(value.real()));
            }
        }
    }
    return excess;
}

}  // namespace fluxmarch
