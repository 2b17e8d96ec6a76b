// Averages formulas over cells and faces. `at` gives the time and the fields, and is left at a point of the cell or
// face. Cells count as the mesh stores them.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch::reference {

// A cell or a face of a box.
struct Region {
    // In cells from the lower corner.
    Point centre;
    // The axes along which it is one cell wide.
    Triple<bool> extends{};
};

class Sampler {
public:
    explicit Sampler(const Case& description) : case_(description), rule_(description.scheme.quadrature) {}

    Region cell_region(Id cell) const;
    double region_mean(const Expression& expression, const Region& region, Arguments& at) const;
    double shape_mean(const Expression& expression, const Shapes& shapes, Id number, Arguments& at) const;

    Point centre(Id cell) const { return case_.mesh ? case_.mesh->centres[cell] : case_.centre(cell); }
    double cell_mean(const Expression& expression, Id cell, Arguments& at) const;
    // By the rule that the cell's sources take.
    double source_mean(const Expression& expression, Id cell, Arguments& at) const;

private:
    // Along this axis and all after it.
    double mean_from_axis(const Expression& expression, const Region& region, Arguments& at, int axis) const;

    const Case& case_;
    Quadrature rule_;
};

}  // namespace fluxmarch::reference
