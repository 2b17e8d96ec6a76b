#include "host/parallel/subdomain.hpp"

namespace fluxmarch {

Index Subdomain::owned_before(Index cell) const {
    if (!block) {
        return std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
    }
    const Triple<Index>& whole = block->whole_cells;
    const Triple<Index> place{{cell % whole[0], cell / whole[0] % whole[1], cell / whole[0] / whole[1]}};
    Index before = 0;
    Index slice = block->cell_count();
    for (int axis = 2; axis >= 0; --axis) {
        const Index inside = place[axis] - block->first_cell[axis];
        slice /= block->cells[axis];
        before += clamp<Index>(inside, 0, block->cells[axis]) * slice;
        if (inside < 0 || inside >= block->cells[axis]) {
            break;
        }
    }
    return before;
}

Index Subdomain::number_in_whole(Index own) const {
    if (!block) {
        return cells[own];
    }
    const Triple<Index> place = block->cells_in_whole().cell(block->cell_at(own));
    return place[0] + block->whole(0) * (place[1] + block->whole(1) * place[2]);
}

}  // namespace fluxmarch
