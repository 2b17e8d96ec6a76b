#pragma once
// Cuts a problem into one part for each rank.
#include <optional>

#include "host/parallel/communicator.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

// The cells that one rank owns. Its marcher numbers them from 0, in the order that they have in the whole mesh.
struct Subdomain {
    // Of a box: a window on it, and the number of blocks along each axis.
    std::optional<Box> block;
    Triple<int> blocks{};
    // Of any other mesh: their numbers in the user's order.
    List<Id> cells;
    double measure = 0;

    // How many of them come before a cell of the whole mesh.
    Index owned_before(Index cell) const;
    Index number_in_whole(Index own) const;
};

// The cells of any one rank.
Block block_of_rank(const Box& box, const Triple<int>& blocks, int rank);

// Both turn the whole problem into this rank's part. `may_fuse` allows a halo that lasts for several stages.
// The box gives nothing if it has too few cells to be cut so many times.
std::optional<Subdomain> cut_box(Problem& problem, Communicator& communicator, bool may_fuse);
Subdomain cut_mesh(Problem& problem, Communicator& communicator);

}  // namespace fluxmarch
