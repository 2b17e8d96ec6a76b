#pragma once

#include "kernels/numerics/maths/power_of_two.hpp"
#include "kernels/numerics/reconstruction/muscl.hpp"

namespace fluxmarch {

// Three parabolas, each weighted by how smooth it is.
template <class T>
struct Weno5 {
    static constexpr int radius = 3;

    // 1 for the weights of WENO-Z, and 0 for those of Jiang and Shu. As a factor it costs a vector loop no choice.
    T z_share = 1;
    // It is added to the largest difference of a stencil.
    T least_difference = T(sizeof(T) == sizeof(float) ? 1e-36 : 1e-300);

    template <class Side>
    FLUXMARCH_INLINE T face_value(const Side& q) const {
        return q(0) + Parabolas::template of<false>(q, *this).change_to_face();
    }

    // At the lower and the upper face of q(0), which share their measures of smoothness.
    template <class Cells>
    FLUXMARCH_INLINE FaceStates<T> values_at_both_faces(const Cells& q) const {
        Parabolas parabolas = Parabolas::template of<true>(q, *this);
        return {q(0) - parabolas.reversed().change_to_face(), q(0) + parabolas.change_to_face()};
    }

    FLUXMARCH_INLINE static T boundary_value(const BoundaryStencil<T>& stencil) {
        return Muscl<Koren>::boundary_value(stencil);
    }

private:
    // Over the square of the largest difference, so data of any size take the same weights. Its own square is
    // round-off. Any less, and round-off would choose the weights of a plateau between two equal jumps.
    static constexpr T least_roughness = T(0.75e-8);

    FLUXMARCH_INLINE static T square(T value) { return value * value; }

    struct Parabolas {
        // The differences behind the cell and across the face.
        T behind;
        T across;
        // In it the squares of three roughnesses have a product that single precision can hold.
        T unit;
        // The second difference of each, in that unit.
        Triple<T> bends;
        // Of each, 1 + (contrast / roughness)^2 or else 1 / roughness^2, over a common denominator.
        Triple<T> favours;

        // `IsSymmetric` makes the mirror image of the cells round alike, at a small price.
        template <bool IsSymmetric, class Cells>
        FLUXMARCH_INLINE static Parabolas of(const Cells& q, Weno5 method) {
            const T z_share = method.z_share;
            const T far = q(-1) - q(-2);
            const T behind = q(0) - q(-1);
            const T across = q(1) - q(0);
            const T beyond = q(2) - q(1);
            const T largest = max(max(magnitude(far), magnitude(behind)), max(magnitude(across), magnitude(beyond))) +
                              method.least_difference;
            PowerOfTwo<T> unit = PowerOfTwo<T>::below(largest, 5);
            const T a = far * unit.inverse;
            const T b = behind * unit.inverse;
            const T c = across * unit.inverse;
            const T d = beyond * unit.inverse;
            // Jiang and Shu's indicators, times 3/4 and with the squares completed.
            const T least = least_roughness * square(largest * unit.inverse);
            const auto roughness = [=](T root, T share, T other) {
                return multiply_add(root, root, multiply_add(share * other, other, least));
            };
            const T upwind = roughness(multiply_add(T(-11.0 / 8), b, a), T(39.0 / 64), b);
            const T downwind = roughness(multiply_add(T(-11.0 / 8), c, d), T(39.0 / 64), c);
            const T middle = IsSymmetric ? multiply_add(T(13.0 / 16) * (c - b), c - b,
                                                        multiply_add(T(3.0 / 16) * (b + c), b + c, least))
                                         : roughness(multiply_add(T(-5.0 / 8), c, b), T(39.0 / 64), c);
            const T contrast = multiply_add(z_share, square(upwind - downwind), T(1) - z_share);
            const auto favour = [=](T own) { return multiply_add(z_share, square(own), contrast); };
            return {behind,
                    across,
                    unit.value,
                    {{b - a, c - b, d - c}},
                    {{favour(upwind) * (square(middle) * square(downwind)),
                      favour(middle) * (square(upwind) * square(downwind)),
                      favour(downwind) * (square(upwind) * square(middle))}}};
        }

        // Those of the cells in the other order, and of the other sign.
        FLUXMARCH_INLINE Parabolas reversed() const {
            return {across, behind, unit, {{-bends[2], -bends[1], -bends[0]}}, {{favours[2], favours[1], favours[0]}}};
        }

        // The outer two draw the value away from the middle one's, with the weights (1, 6, 3) times the favours.
        FLUXMARCH_INLINE T change_to_face() const {
            const T drawn =
                multiply_add(favours[0], bends[0] - bends[1], favours[2] * (T(1.5) * (bends[1] - bends[2]))) /
                multiply_add(T(18), favours[1], multiply_add(T(9), favours[2], T(3) * favours[0]));
            return multiply_add(drawn, unit, T(1.0 / 6) * ((across + across) + behind));
        }
    };
};

}  // namespace fluxmarch
