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
    Real directional = 0;

    FLUXMARCH_INLINE void merge(const CellRates& other) {
        total = max(other.total, total);
        convective = max(other.convective, convective);
        diffusive = max(other.diffusive, diffusive);
        cell_peclet = max(other.cell_peclet, cell_peclet);
        directional = max(other.directional, directional);
    }
};

// A slope that is not finite, as that of sqrt(q) at 0, would stop the march for good.
FLUXMARCH_INLINE Real source_stiffness(Real slope) { return magnitude(slope) <= largest_real ? magnitude(slope) : 0; }

// It is infinite if the cell's state is not admissible.
template <class Law>
FLUXMARCH_INLINE Real checked_rate(const Law& law, const typename Law::State& state, Real auxiliary, Real rate) {
    return law.is_admissible(state, auxiliary) && (!Law::has_auxiliary || rate >= 0) ? rate : infinity;
}

// The kernels that find the rates of one group, compiled for one law and one kind of mesh.
template <class Medium>
class RateKernels : public Interface {
public:
    virtual CellRates scan(const Medium& medium) const = 0;
    // Leaves each cell's own rate in an array over the grid, or -1 for a held node.
    virtual void fill(const Medium& medium, Real* rates) const = 0;

    Rates scan_all(const std::vector<Medium>& media) const;
    void fill_all(const std::vector<Medium>& media, Real* rates) const {
        for (const Medium& medium : media) {
            fill(medium, rates + medium.offset());
        }
    }
};

// Without diffusion, the kernels do not work out a Peclet number.
FLUXMARCH_INLINE Rates with_peclet_number(Rates rates, bool diffuses) {
    if (!diffuses) {
        rates.cell_peclet = rates.convective > 0 ? static_cast<double>(infinity) : 0;
    }
    return rates;
}

FLUXMARCH_INLINE Rates with_group(const Rates& largest, const CellRates& group, bool diffuses) {
    Rates merged = largest;
    merged.merge(with_peclet_number(
        {group.total, group.convective, group.diffusive, group.cell_peclet, group.directional}, diffuses));
    return merged;
}

template <class Medium>
Rates RateKernels<Medium>::scan_all(const std::vector<Medium>& media) const {
    Rates largest;
    for (const Medium& medium : media) {
        largest = with_group(largest, scan(medium), medium.diffuses);
    }
    return largest;
}

}  // namespace fluxmarch
