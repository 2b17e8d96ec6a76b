#pragma once

#include <functional>

#include "host/case/case.hpp"
#include "kernels/model/problem.hpp"

// The faces of a case's mesh, of either kind. Cells count as in CellValues.

namespace fluxmarch {

struct CaseFace {
    Id left;
    // no_id at a boundary.
    Id right;
    // Of a periodic face of a box, on the lower side.
    Point centre;
    // Out of the left cell, and as long as the face is large.
    Point area;
    // From the left cell's centre to the right one's.
    Point span;
    // Of a boundary face.
    PatchNumber patch;
};

using FaceVisitor = std::function<void(const CaseFace&)>;

// A box must have fewer cells than an Id can count. Throws InputError if a boundary has no condition.
void for_each_face(const Case& description, const FaceVisitor& visit);
void for_each_boundary_face(const Case& description, const FaceVisitor& visit);

}  // namespace fluxmarch
