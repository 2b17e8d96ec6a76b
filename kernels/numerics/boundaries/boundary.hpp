// One boundary face, as the kernels of every mesh see it. condition_of(field) gives a FaceCondition. A policy has:
//   outside(face, condition_of, cell)              the state beyond the face, for the step's rate;
//   ghost(layer, inside)                           a ghost cell from layer 1 on, where inside(0) is the boundary cell;
//   outward_flux(convection, diffusion, at_face, terms)
//                                                  the flux, where at_face() reconstructs the state inside;
//   room(), copies_in()                            what the next face inward must allow for.
#pragma once

#include "kernels/numerics/boundaries/riemann_boundary.hpp"
#include "kernels/numerics/boundaries/scalar_boundary.hpp"

namespace fluxmarch {

template <class Face, class Conditions>
using Boundary = std::conditional_t<Face::Law::is_scalar, ScalarBoundary<Face>, RiemannBoundary<Face, Conditions>>;

template <class Face, class Conditions>
FLUXMARCH_INLINE typename Face::State state_outside(const Face& face, const Conditions& condition_of,
                                                    const typename Face::State& cell) {
    return Boundary<Face, Conditions>::outside(face, condition_of, cell);
}

}  // namespace fluxmarch
