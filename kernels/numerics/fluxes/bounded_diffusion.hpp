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

// A tensor times a face's normal: K n = across * (n + lean), where the lean lies in the face.
struct Conormal {
    double across;
    Triple<double> lean;

    FLUXMARCH_INLINE static Conormal of(const Matrix<double>& tensor, const Triple<double>& normal) {
        const double trace = tensor[0][0] + tensor[1][1] + tensor[2][2];
        const Triple<double> whole = times(tensor, normal);
        const Triple<double> tangent = whole - dot(whole, normal) * normal;
        // A semidefinite tensor has at least so much across the face, whatever round-off has left.
        const double across = max(dot(whole, normal), trace > 0 ? dot(tangent, tangent) / trace : 0);
        return across > 1e-14 * trace ? Conormal{across, (1 / across) * tangent} : Conormal{0, {}};
    }
};

// A LayeredFace between tensors. Each side conducts along K n, so its line meets the face at a point of its own, and
// the correction is the change of q between those two points. A boundary face has a share of 1.
struct TensorFace {
    Triple<double> span;
    // That of an isotropic medium.
    Triple<double> plain_skew;
    double share;
    Conormal own;
    Conormal other;

    FLUXMARCH_INLINE static Triple<double> normal_of(const Triple<double>& span, const Triple<double>& plain_skew) {
        return (1 / length(span + plain_skew)) * (span + plain_skew);
    }

    FLUXMARCH_INLINE double depth() const { return length(span + plain_skew); }

    FLUXMARCH_INLINE Triple<double> skew() const {
        return plain_skew + depth() * (share * own.lean + (1 - share) * other.lean);
    }

    FLUXMARCH_INLINE GradientEquation equation() const {
        const double larger = max(own.across, other.across);
        if (larger == 0) {
            return GradientEquation::towards(span);
        }
        const auto conducted = [&](const Conormal& side) {
            return (side.across / larger) * (span + plain_skew + depth() * side.lean);
        };
        return GradientEquation::towards(
            (other.across / larger) * span + (1 - share) * (conducted(own) - conducted(other)), other.across / larger);
    }

    FLUXMARCH_INLINE double own_weight() const {
        return LayeredFace{{}, {}, share, own.across, other.across}.own_weight();
    }

    // With this gain, another face's skew stays on the cell's side of this one. See correction_gain.
    FLUXMARCH_INLINE double gain_for(const Triple<double>& its_skew) const {
        return share > 0 ? dot(normal_of(span, plain_skew), its_skew) / (share * depth()) : 0;
    }

    // At a boundary the stencil does not surround the cell.
    static constexpr double gain_at_boundary = 2;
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
