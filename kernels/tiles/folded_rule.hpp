// Where coefficients are constant and a stencil reads only the next cells, it folds into a few weights.
#pragma once

#include "kernels/numerics/riemann/quadratic.hpp"
#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

// What a cell gains in unit time.
struct FoldedWeights {
    // Of each neighbour's difference from the cell.
    Triple<FaceStates<Real>> linear;
    // Of the squares in Godunov's flux for a quadratic law.
    Triple<Real> quadratic;
    Real source;
    // As in ColumnFlow.
    Real aspect;
};

// A linear law may have no weight downwind. Or it is upwind in a flow that varies, and only its diffusion has weights.
enum class Folding { whole, one_sided, all_but_flow };

template <class Law, int Dimension, Folding Folds>
class FoldedRule {
public:
    static constexpr bool reads_flow = Folds == Folding::all_but_flow;

    FLUXMARCH_INLINE FoldedRule(const FoldedWeights& weights, const Medium& medium)
        : weights_(weights), diffuses_(medium.diffuses) {
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < Dimension; ++axis) {
            onward_[axis] = is_turned && medium.speed[axis].scale < 0 ? -1 : 1;
        }
    }

    // An axis is turned to run with the flow, where that saves work.
    static constexpr bool is_turned = Folds == Folding::one_sided || Law::is_quadratic;
    FLUXMARCH_INLINE int onward(int axis) const { return is_turned ? onward_[axis] : 1; }

    FLUXMARCH_INLINE bool has_only_flow() const { return !diffuses_ && weights_.source == 0; }
    FLUXMARCH_INLINE Real aspect() const { return weights_.aspect; }

    // beside(axis, sign) is the next value onward for a sign of 1, and the one before for -1.
    template <class Beside>
    FLUXMARCH_INLINE Real inflow(Real own, const Beside& beside) const {
        Real sum = weights_.source;
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < Dimension && Law::is_quadratic; ++axis) {
            const Real in = quadratic_riemann_state(beside(axis, -1), own);
            const Real out = quadratic_riemann_state(own, beside(axis, 1));
            sum = multiply_add(weights_.quadratic[axis], (in - out) * (in + out), sum);
        }
        if ((Law::is_linear && !reads_flow) || diffuses_) {
            FLUXMARCH_UNROLL
            for (int axis = 0; axis < Dimension; ++axis) {
                sum = multiply_add(weights_.linear[axis].left, beside(axis, -1) - own, sum);
                if constexpr (Folds != Folding::one_sided) {
                    sum = multiply_add(weights_.linear[axis].right, beside(axis, 1) - own, sum);
                }
            }
        }
        return sum;
    }

private:
    FoldedWeights weights_;
    bool diffuses_;
    Triple<int> onward_{};
};

// The speeds of a column in 2-D. The column and its rows are as in ScratchTile.
struct ColumnFlow {
    RowsInBytes across;
    RowsInBytes below;
    RowsInBytes above;
    Real inverse_width;
    // The width along x over that along y.
    Real aspect;

    FLUXMARCH_INLINE ColumnFlow(const TileTask& task, Index column, Real its_aspect)
        : across(shifted(task.faces[0].speed.values, column)),
          below(shifted(task.faces[1].speed.values, column)),
          above(shifted(task.faces[1].speed.values, column + task.faces[1].stride)),
          inverse_width(task.faces[0].inverse_width.uniform),
          aspect(its_aspect) {}
};

// What a 2-D flow that varies brings to the cells of a column, one after another. It is read where it lies, since the
// first stage of a chain leaves it in cache. Only with MayReverse may the flow's scale be negative.
template <bool MayReverse>
class Upwinding {
public:
    FLUXMARCH_INLINE Upwinding(const ColumnFlow& flow, Real scale) : flow_(flow), scale_(scale) {}

    FLUXMARCH_INLINE Real unit() const { return scale_ * flow_.inverse_width; }

    FLUXMARCH_INLINE void begin(Index row, Real below, Real own) {
        upper_ = flux_along_y(*flow_.below[row], below, own);
    }

    // In that unit.
    template <class Beside>
    FLUXMARCH_INLINE Real next_inflow(Index row, Real own, const Beside& beside) {
        const FaceStates<Real> speed{flow_.across[row][0], flow_.across[row][1]};
        const Real in = multiply_add(speed.left, upwind(speed.left, beside(0, -1), own), upper_);
        upper_ = flux_along_y(*flow_.above[row], own, beside(1, 1));
        return in - multiply_add(speed.right, upwind(speed.right, own, beside(0, 1)), upper_);
    }

private:
    FLUXMARCH_INLINE Real upwind(Real speed, Real left, Real right) const {
        return (speed >= 0) != (MayReverse && scale_ < 0) ? left : right;
    }
    FLUXMARCH_INLINE Real flux_along_y(Real speed, Real left, Real right) const {
        return flow_.aspect * speed * upwind(speed, left, right);
    }

    const ColumnFlow& flow_;
    Real scale_;
    Real upper_ = 0;
};

}  // namespace fluxmarch
