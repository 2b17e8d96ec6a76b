// The boundary condition of one field at one face, on any kind of mesh. Normals and fluxes here point outward.
#pragma once

#include "kernels/numerics/integrators/splitting.hpp"

namespace fluxmarch {

enum class BoundaryKind : std::uint8_t {
    periodic,
    dirichlet,
    neumann,
    flux,
    robin,
    symmetry,
    outflow,
    // A subsonic outlet. One field has a value, and the law works out the others.
    outlet,
    // An outflow that carries its value where the flow turns inward.
    outflow_with_value
};

// A given flux, the coefficient and the conductance are those of the whole face. A face of a box has an area of 1.
template <class T>
struct FaceCondition {
    BoundaryKind kind;
    T value;
    T coefficient;
    // From the cell's centre to the face, and the diffusivity over that distance.
    T distance;
    T conductance;
    bool eases_outlet;

    // The value that the flow meets beyond the face.
    FLUXMARCH_INLINE T outside(bool is_inflow, T cell) const {
        const bool is_felt = is_inflow || conductance > 0;
        switch (kind) {
        case BoundaryKind::dirichlet:
            return value;
        case BoundaryKind::outflow_with_value:
            return is_inflow ? value : cell;
        case BoundaryKind::neumann:
            return is_felt ? cell + value * distance : cell;
        case BoundaryKind::robin:
            return is_felt ? cell + robin_share() * (value - cell) : cell;
        default:
            return cell;
        }
    }

    // The conductance that counts in the step's rate. A face without a given value counts as a mirrored cell would.
    FLUXMARCH_INLINE T stiffness() const { return conductance * max(felt_share(), T(0.5)); }

    // Of the conductance, the share by which the flux answers to the cell. A given flux that depends on the field has
    // its slope as the coefficient.
    FLUXMARCH_INLINE T felt_share() const { return kind == BoundaryKind::dirichlet ? T(1) : robin_share(); }

    // Roughly the most that the condition can add to |q| in a step, given dt over the mass behind the face.
    FLUXMARCH_INLINE T supply(T step_over_mass) const {
        return magnitude(value) *
               (kind == BoundaryKind::flux ? step_over_mass : (kind == BoundaryKind::neumann ? distance : T(1)));
    }

    // How much of the diffusive flux depends on the field inside.
    FLUXMARCH_INLINE T openness() const {
        return kind == BoundaryKind::dirichlet ? T(1) : (kind == BoundaryKind::robin ? robin_share() : T(0));
    }

    // How far the face's value lies from the cell's towards the surroundings'.
    FLUXMARCH_INLINE T robin_share() const { return coefficient > 0 ? coefficient / (coefficient + conductance) : 0; }
};

// The cells behind a boundary face.
template <class State, class T>
struct BoundaryCells {
    State cell;
    // The next one inward.
    State inner;
    // The flow through the cell's other faces, beside which that through this one may be round-off.
    T inner_flow;
};

}  // namespace fluxmarch
