#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

// How to get back to the user's own order.
struct UserOrder {
    // Where each of the user's cells now lies.
    List<Id> places;
    // The user's position of each vertex.
    List<Id> vertex_ranks;
};

// Puts cells along a space-filling curve, and vertices in the order in which those use them, so that neighbours are
// near in memory whatever the file's order. A cell that is listed again, and a vertex that none uses, are dropped.
UserOrder order_along_curve(Elements& elements, const Sorter& sort);

}  // namespace fluxmarch
