// The rate that limits the time step: cfl = dt * the largest rate of any cell.
#pragma once

#include "kernels/model/marcher.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

struct CellRates {
    Real total = 0;
    Real convective = 0;
    Real diffusive = 0;
    Real cell_peclet = 0;

    FLUXMARCH_INLINE void merge(const CellRates& other) {
        total = max(other.total, total);
        convective = max(other.convective, convective);
        diffusive = max(other.diffusive, diffusive);
        cell_peclet = max(other.cell_peclet, cell_peclet);
    }
};

// A slope that is not finite, as that of sqrt(q) at 0, would stop the march for good.
FLUXMARCH_INLINE Real source_stiffness(Real slope) { return magnitude(slope) <= largest_real ? magnitude(slope) : 0; }

// Without diffusion, the kernels do not work out a Peclet number.
inline Rates with_peclet_number(Rates rates, bool diffuses) {
    if (!diffuses) {
        rates.cell_peclet = rates.convective > 0 ? static_cast<double>(infinity) : 0;
    }
    return rates;
}

inline Rates with_peclet_number(const CellRates& rates, bool diffuses) {
    return with_peclet_number(Rates{rates.total, rates.convective, rates.diffusive, rates.cell_peclet}, diffuses);
}

}  // namespace fluxmarch
