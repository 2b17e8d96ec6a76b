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

    FLUXMARCH_INLINE bool diffuses() const { return diffuses_; }
    FLUXMARCH_INLINE Real source() const { return weights_.source; }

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

// What a 2-D flow that varies brings to the cells of a column, one after another. It is read where it lies, since the
// first stage of a chain leaves it in cache.
class Upwinding {
public:
    // The column and its rows are as in ScratchTile.
    FLUXMARCH_INLINE Upwinding(const TileTask& task, Index column)
        : across_(shifted(task.faces[0].speed.values, column)),
          above_(shifted(task.faces[1].speed.values, column + task.faces[1].stride)),
          stride_(task.faces[1].stride),
          inverse_widths_{{task.faces[0].inverse_width.uniform, task.faces[1].inverse_width.uniform}} {}

    // Only with MayReverse may the scale be negative.
    template <bool MayReverse>
    FLUXMARCH_INLINE void begin(Real scale, Index row, Real below, Real own) {
        scales_ = {{scale * inverse_widths_[0], scale * inverse_widths_[1]}};
        is_reversed_ = scale < 0;
        const Real speed = above_[row][-stride_];
        upper_ = speed * upwind<MayReverse>(speed, below, own);
    }

    template <bool MayReverse, class Beside>
    FLUXMARCH_INLINE Real added_to(Real inflow, Index row, Real own, const Beside& beside) {
        const Real left = across_[row][0];
        const Real right = across_[row][1];
        const Real above = *above_[row];
        const Real along_x =
            left * upwind<MayReverse>(left, beside(0, -1), own) - right * upwind<MayReverse>(right, own, beside(0, 1));
        const Real lower = upper_;
        upper_ = above * upwind<MayReverse>(above, own, beside(1, 1));
        return multiply_add(scales_[1], lower - upper_, multiply_add(scales_[0], along_x, inflow));
    }

private:
    template <bool MayReverse>
    FLUXMARCH_INLINE Real upwind(Real speed, Real left, Real right) const {
        return (speed >= 0) != (MayReverse && is_reversed_) ? left : right;
    }

    RowsInBytes across_;
    RowsInBytes above_;
    Index stride_;
    Array<Real, 2> inverse_widths_;
    Array<Real, 2> scales_{};
    bool is_reversed_ = false;
    Real upper_ = 0;
};

}  // namespace fluxmarch
