// The side of a marcher that a search for a steady state sees.
#pragma once

#include <limits>
#include <vector>

#include "kernels/model/interface.hpp"
#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

// R is the rate at which density * q changes in a cell.
struct Residual {
    // Sums over all cells, each times its volume: of |R|, and of R.
    double absolute = 0;
    double net = 0;
    // And of rate * density * |q|, which is the size of the terms that cancel in R.
    double gross = 0;
    // The largest |R| / (rate * density): a cell's residual over its own diagonal, in units of q.
    double local = 0;
    // Of q.
    double lowest = 0;
    double highest = 0;
};

// The values of q, below and above the first guess, at which a coefficient has a pole or ceases to exist.
struct Poles {
    double below = -std::numeric_limits<double>::infinity();
    double above = std::numeric_limits<double>::infinity();
};

// A cell's rate is negative if it is a node that holds its value.
enum class CellQuantity { residual, rate, source_slope };

// What a search for a steady state needs of a marcher. Arrays span all cells in the mesh's own order, field after
// field. Lists have an entry for each field.
class SteadyView : public Interface {
public:
    virtual std::vector<Residual> measure() = 0;
    // One step of pseudo-time, in which each cell takes cfl over its own rate. measure() must have been called once.
    // No stage takes a cell more than half way to a pole.
    virtual void relax(double cfl, const std::vector<Poles>& poles) = 0;

    // Of the state that was last measured.
    virtual void read(CellQuantity quantity, double* values) = 0;
    // Replaces the fields by their R under two_point_part of the scheme. The coefficients and the source stay those of
    // the present state.
    virtual void apply_two_point_scheme(double* values) = 0;
};

// Where rates depend on q, a cell at rest may not stay so, and takes at least a share of the largest rate. Cells that
// a stiff source pins must not hold back the others, so `largest_by_fluxes` is that of the cells that fluxes rule.
inline double least_rate(double largest, double largest_by_fluxes) {
    const double share = 1e-3 * largest;
    return largest > 0 ? (largest_by_fluxes > 0 ? min(share, largest_by_fluxes) : share) : 1;
}

}  // namespace fluxmarch
