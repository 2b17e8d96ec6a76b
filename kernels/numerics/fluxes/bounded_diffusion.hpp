// The pointwise parts of bounded diffusion. Its flux out of a cell P is conductance * (P - E - correction), as that of
// `central`, where the correction is the change of q along FaceView::skew. Two things differ. A cell's gradient is
// exact across a jump in the diffusivity, and the correction is limited so that it makes no new extrema.
#pragma once

#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {

// One equation of the least-squares fit of a cell's gradient: direction . gradient = scale * (E - P).
struct GradientEquation {
    // A unit vector, or zero if the face tells nothing.
    Triple<double> direction;
    double scale;

    // For a value that lies at an offset from the centre, in the cell's own medium.
    FLUXMARCH_INLINE static GradientEquation towards(const Triple<double>& offset, double factor = 1) {
        const double size = length(offset);
        const double inverse = size > 0 ? 1 / size : 0;
        return {inverse * offset, inverse * factor};
    }
};

// A face between two cells, with the diffusivities on its sides.
struct LayeredFace {
    // As in FaceView.
    Triple<double> span;
    Triple<double> skew;
    double share;
    double own;
    double other;

    // If q is linear on each side and its flux is continuous, then E - P = gradient . (span + d (K1 - K2) n / n.K2 n),
    // with d the other centre's distance from the face. An insulating neighbour leaves gradient . K1 n = 0.
    FLUXMARCH_INLINE GradientEquation equation() const {
        if (own == other) {
            return GradientEquation::towards(span);
        }
        const double larger = max(own, other);
        return GradientEquation::towards(
            (other / larger) * span + ((own - other) / larger * (1 - share)) * (span + skew), other / larger);
    }

    // This side's weight in the correction, which is its weight in the value at the face.
    FLUXMARCH_INLINE double own_weight() const {
        const double sum = own * (1 - share) + other * share;
        return sum > 0 ? own * (1 - share) / sum : 0.5;
    }
};

// How far the highest value around a cell lies above the cell's own, and the lowest below it.
template <class T>
struct Headroom {
    T up;
    T down;
};

// A correction raises its cell by at most gain * up, and lowers it by at most gain * down. It is then a flux to the
// extreme value through a conductance between 0 and gain times that of the face.
template <class T>
FLUXMARCH_INLINE T limited_correction(T correction, T gain, const Headroom<T>& room) {
    return min(gain * room.up, max(-gain * room.down, correction));
}

}  // namespace fluxmarch
