// The side of a marcher that a search for a steady state sees.
#pragma once

namespace fluxmarch {

// Sums over all cells, each times its volume. R is the rate at which density * q changes.
struct Residual {
    // Of |R|, and of R.
    double absolute = 0;
    double net = 0;
    // Of rate * density * |q|, which is the size of the terms that cancel in R.
    double gross = 0;
};

// A cell's rate is negative if it is a node that holds its value.
enum class CellQuantity { residual, rate, source_slope };

// What a search for a steady state needs of a marcher. Arrays span all cells, in the mesh's own order.
class SteadyView {
public:
    SteadyView() = default;
    SteadyView(const SteadyView&) = delete;
    SteadyView& operator=(const SteadyView&) = delete;
    virtual ~SteadyView() = default;

    virtual Residual measure() = 0;
    // One step of pseudo-time, in which each cell takes cfl over its own rate. measure() must have been called once.
    virtual void relax(double cfl) = 0;

    // Of the state that was last measured.
    virtual void read(CellQuantity quantity, double* values) = 0;
    // Replaces a field by its R under two_point_part of the scheme. The coefficients and the source stay those of the
    // present state.
    virtual void apply_two_point_scheme(double* values) = 0;
};

// Where rates depend on q, a cell at rest may not stay so, and takes at least this share of the largest rate.
constexpr double least_share_of_rate = 1e-3;

}  // namespace fluxmarch
