#pragma once

#include "kernels/cartesian/medium.hpp"

namespace fluxmarch {

struct UnitPulse {
    int place;
    FLUXMARCH_INLINE Real operator()(int offset) const { return offset == place ? Real(1) : Real(0); }
};

// Where coefficients are constant: the weights of the four cells around a face, in the part of its flux that is linear.
// They are read off the scheme's own flux.
template <class Law, class Convection>
Array<Real, 4> linear_flux_weights(const Law& law, const Convection& convection, const Medium& medium, int axis) {
    const FaceOf<Law> face{law, {medium.speed[axis].scale}};
    Array<Real, 4> weights{};
    for (int place = 0; place < weights.size(); ++place) {
        const UnitPulse cells{place - 2};
        weights[place] =
            (Law::is_linear ? convection.method.flux(face, convection.riemann, stencil_of(cells)) : Real(0)) +
            medium.diffusion.flux(medium.conductance[axis].uniform, face, cells);
    }
    return weights;
}

}  // namespace fluxmarch
