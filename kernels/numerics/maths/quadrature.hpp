// The rules that average a formula along a line.
#pragma once

#include <array>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

enum class Quadrature : std::uint8_t { gauss, midpoint, trapezoid, simpson };

// The values of scheme.quadrature. The first is the default.
constexpr std::array<const char*, 4> quadrature_names{"gauss", "midpoint", "trapezoid", "simpson"};

// Node 0 is the centre, and the other two lie on either side of it.
constexpr int line_nodes = 3;

template <class T>
struct LineRule {
    // Of the outer nodes, on a line of length 1.
    T distance;
    T outer_weight;

    FLUXMARCH_INLINE static LineRule of(Quadrature rule) {
        if (rule == Quadrature::gauss) {
            return {T(0.38729833462074168852), T(5.0 / 18)};
        }
        return {T(0.5), rule == Quadrature::midpoint ? T(0) : (rule == Quadrature::trapezoid ? T(0.5) : T(1.0 / 6))};
    }

    FLUXMARCH_INLINE int nodes() const { return outer_weight == T(0) ? 1 : line_nodes; }
    FLUXMARCH_INLINE T offset(int node) const { return node == 0 ? T(0) : (node == 1 ? -distance : distance); }
    FLUXMARCH_INLINE T weight(int node) const { return node == 0 ? T(1) - T(2) * outer_weight : outer_weight; }
};

}  // namespace fluxmarch
