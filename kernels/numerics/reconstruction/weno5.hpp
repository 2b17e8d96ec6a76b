#pragma once

#include "kernels/numerics/maths/power_of_two.hpp"
#include "kernels/numerics/reconstruction/muscl.hpp"

namespace fluxmarch {

// WENO-Z: three parabolas, each weighted by how smooth it is.
template <class T>
struct Weno5 {
    static constexpr int radius = 3;

    template <class Side>
    FLUXMARCH_INLINE static T face_value(const Side& q) {
        return q(0) + change_to_face(q(-1) - q(-2), q(0) - q(-1), q(1) - q(0), q(2) - q(1));
    }

    FLUXMARCH_INLINE static T boundary_value(const BoundaryStencil<T>& stencil) {
        return Muscl<Koren>::boundary_value(stencil);
    }

private:
    // Over the square of the largest difference, so data of any size take the same weights. Its own square is
    // round-off. Any less, and round-off would choose the weights of a plateau between two equal jumps.
    static constexpr T least_roughness = T(0.75e-8);

    FLUXMARCH_INLINE static T square(T value) { return value * value; }

    // From the four differences along the stencil. `across` is the one over the face.
    FLUXMARCH_INLINE static T change_to_face(T far, T behind, T across, T beyond) {
        const T largest = max(max(magnitude(far), magnitude(behind)), max(magnitude(across), magnitude(beyond))) +
                          T(sizeof(T) == sizeof(float) ? 1e-36 : 1e-300);
        // In this unit the squares of three roughnesses have a product that single precision can hold.
        const PowerOfTwo<T> unit = PowerOfTwo<T>::below(largest, 5);
        const T drawn = drawn_from_middle(far * unit.inverse, behind * unit.inverse, across * unit.inverse,
                                          beyond * unit.inverse, least_roughness * square(largest * unit.inverse));
        return multiply_add(drawn, unit.value, T(1.0 / 6) * ((across + across) + behind));
    }

    // How far the outer parabolas draw the value at the face from the middle one's.
    FLUXMARCH_INLINE static T drawn_from_middle(T far, T behind, T across, T beyond, T least) {
        // Jiang and Shu's indicators, times 3/4 and with the squares completed.
        const T of_behind = multiply_add(T(39.0 / 64) * behind, behind, least);
        const T of_across = multiply_add(T(39.0 / 64) * across, across, least);
        const auto roughness = [](T root, T rest) { return multiply_add(root, root, rest); };
        const T upwind = roughness(multiply_add(T(-11.0 / 8), behind, far), of_behind);
        const T middle = roughness(multiply_add(T(-5.0 / 8), across, behind), of_across);
        const T downwind = roughness(multiply_add(T(-11.0 / 8), across, beyond), of_across);
        // The weights are (1, 6, 3) (1 + (contrast / roughness)^2), here over a common denominator.
        const T contrast = square(upwind - downwind);
        const Triple<T> squares{{square(upwind), square(middle), square(downwind)}};
        const T first = (squares[0] + contrast) * (squares[1] * squares[2]);
        const T second = (squares[1] + contrast) * (squares[0] * squares[2]);
        const T third = (squares[2] + contrast) * (squares[0] * squares[1]);
        const T bend = across - behind;
        return multiply_add(first, (behind - far) - bend, third * (T(1.5) * (bend - (beyond - across)))) /
               multiply_add(T(18), second, multiply_add(T(9), third, T(3) * first));
    }
};

}  // namespace fluxmarch
