// The part of an unstructured mesh that a kernel is launched on.
#pragma once

#include "kernels/portable/ranges.hpp"

namespace fluxmarch {

// Some cells, with their boundary faces and those of them that hold a value.
struct Selection {
    IndexRanges cells;
    IndexRanges faces;
    IndexRanges held_nodes;
};

// Under a global step, both selections are the whole mesh.
struct ActiveCells {
    // They begin a step, and are reconstructed.
    Selection own;
    // With the cells around them, which are in the middle of a step.
    Selection with_rim;
    // The first of the StepClasses that is not among them, or 1 if there are no classes.
    int end_class = 1;
};

}  // namespace fluxmarch
