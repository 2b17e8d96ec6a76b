// The rates of a box, one cell at a time.
#pragma once

#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

// Leaves each cell's total rate in `rates`, if that is given.
template <class Law>
struct EachCellRates {
    Medium medium;
    Law law;
    Real* rates;

    FLUXMARCH_INLINE CellRates operator()(Index number) const {
        const Block& owned = medium.grid.owned;
        const Triple<Index> cell = owned.cell(unflatten(number, owned.extent()[0], owned.extent()[1]));
        const CellRates own = RatesOfCell<Law>(medium, law, cell)();
        if (rates != nullptr) {
            rates[medium.grid.at(cell)] = own.total;
        }
        return own;
    }
};

}  // namespace fluxmarch
