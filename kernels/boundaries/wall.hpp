// What a boundary condition means at one face, on any kind of mesh. Laws and fluxes here point outward.
#pragma once

#include "kernels/portable/target.hpp"
#include "kernels/problem.hpp"
#include "kernels/reconstruction/stencil.hpp"

namespace fluxmarch {

// Where the ghost cells behind a wall take their values from.
struct Mirror {
    // The value at the face, which they mirror about.
    Real face;
    // How far a bounded scheme may move the wall's cell on the way to its other face.
    Real room;
    // False where the face only continues the slope inside.
    bool is_given = true;
    // Where the flow enters and brings only what the cell already has.
    bool is_blind_inlet = false;
};

// Arrays over boundary faces.
struct WallData {
    const PatchNumber* patch = nullptr;
    const BoundaryKind* kind_of_patch = nullptr;
    const Real* value = nullptr;
    // Null without a robin patch.
    const Real* coefficient = nullptr;

    FLUXMARCH_INLINE BoundaryKind kind(Index wall) const { return kind_of_patch[patch[wall]]; }
};

struct Wall {
    BoundaryKind kind;
    Real value;
    Real coefficient;
    // From the cell's centre to the face, and the diffusivity over that distance.
    Real distance;
    Real conductance;

    // The state that the flow meets beyond the face.
    template <class Law>
    FLUXMARCH_INLINE Real outside(Law law, Real cell) const {
        return outside_if(law.wave_speed(cell) < 0, cell);
    }

    // `inner_speed` is that of the cell's opposite face.
    template <class Law>
    FLUXMARCH_INLINE Mirror mirror(Law law, Real inner_speed, Real inner, Real cell) const {
        const bool entering = enters(law, inner_speed, cell);
        if (kind == BoundaryKind::dirichlet && conductance == 0 && !entering) {
            // Nothing brings the wall's value in, and no real neighbour vouches for this slope.
            return {cell + Real(0.5) * (cell - inner), 0, false};
        }
        Real face = outside_if(entering, cell);
        if (kind == BoundaryKind::flux && Law::is_linear && entering) {
            face = (value + conductance * cell) / (conductance - law.speed);
        } else if (kind == BoundaryKind::flux && conductance > 0) {
            // Diffusion carries what the flow does not. Where it is too weak for that, the face goes back to its cell.
            const Real speed = law.wave_speed(cell);
            face = cell + (value + law.flux(cell)) / (conductance + speed * (speed / conductance));
        }
        return {face, magnitude(face - cell), true,
                entering && (kind == BoundaryKind::outflow || kind == BoundaryKind::neumann)};
    }

    template <class Law, class Convection>
    FLUXMARCH_INLINE Real outward_flux(Law law, const Convection& scheme, Real inner, Real cell, Real face) const {
        const Real beyond = outside(law, cell);
        switch (kind) {
        case BoundaryKind::dirichlet:
            return scheme.wall_flux(law, WallStencil<Real>{inner, cell, face, value, conductance > 0}) +
                   conductance * (cell - value);
        case BoundaryKind::outflow:
        case BoundaryKind::outflow_with_value:
            return scheme.wall_flux(law, WallStencil<Real>{cell, cell, cell, beyond, false});
        case BoundaryKind::neumann:
            return law.flux(beyond) - conductance * distance * value;
        case BoundaryKind::robin:
            return carried_through_robin(law, scheme, {inner, cell, beyond, beyond, true}) +
                   conductance * robin_share() * (cell - value);
        case BoundaryKind::flux:
            return -value;
        default:
            return 0;
        }
    }

    // The conductance that counts in the step's rate. A wall without a given value counts as a mirrored cell would.
    FLUXMARCH_INLINE Real stiffness() const {
        if (kind == BoundaryKind::dirichlet) {
            return conductance;
        }
        return conductance * (kind == BoundaryKind::robin ? max(robin_share(), Real(0.5)) : Real(0.5));
    }

    // Roughly the most that this wall's data can add to |q| in a step, given dt / density.
    FLUXMARCH_INLINE Real supply(Real step) const {
        if (kind == BoundaryKind::flux) {
            return magnitude(value) * step / distance;
        }
        return magnitude(value) * (kind == BoundaryKind::neumann ? distance : Real(1));
    }

    // How much of the diffusive flux depends on the field inside.
    FLUXMARCH_INLINE Real openness() const {
        return kind == BoundaryKind::dirichlet ? Real(1) : (kind == BoundaryKind::robin ? robin_share() : Real(0));
    }

private:
    // The flow carries the face's value. Where it leaves faster than diffusion acts, that would make new extrema,
    // so it then carries no more than the scheme itself would, or than diffusion makes up for.
    template <class Law, class Convection>
    FLUXMARCH_INLINE Real carried_through_robin(Law law, const Convection& scheme,
                                                const WallStencil<Real>& wall) const {
        const Real of_scheme = scheme.wall_flux(law, wall);
        const Real diffused = conductance * magnitude(wall.face - wall.cell);
        return clamp(law.flux(wall.face), min(of_scheme, law.flux(wall.cell) - diffused),
                     max(of_scheme, law.flux(wall.cell) + diffused));
    }

    // How far the face's value lies from the cell's towards the surroundings'.
    FLUXMARCH_INLINE Real robin_share() const {
        return coefficient > 0 ? coefficient / (coefficient + conductance) : 0;
    }

    FLUXMARCH_INLINE Real outside_if(bool entering, Real cell) const {
        const bool felt = entering || conductance > 0;
        switch (kind) {
        case BoundaryKind::dirichlet:
            return value;
        case BoundaryKind::outflow_with_value:
            return entering ? value : cell;
        case BoundaryKind::neumann:
            return felt ? cell + value * distance : cell;
        case BoundaryKind::robin:
            return felt ? cell + robin_share() * (value - cell) : cell;
        default:
            return cell;
        }
    }

    template <class Law>
    FLUXMARCH_INLINE bool enters(Law law, Real inner_speed, Real cell) const {
        // Along a streamline the speed is round-off of either sign, which must not choose the ghost cells.
        const bool crosses = magnitude(law.speed) > Real(1e-3) * magnitude(inner_speed);
        const bool shock_enters = kind == BoundaryKind::dirichlet && law.wave_speed(cell + value) < 0;
        return crosses && (law.wave_speed(cell) < 0 || shock_enters);
    }
};

}  // namespace fluxmarch
