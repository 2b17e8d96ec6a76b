// What a boundary condition means at one face, on any kind of mesh. Laws and fluxes here point outward.
#pragma once

#include "kernels/numerics/fluxes/diffusion.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"
#include "kernels/portable/target.hpp"

namespace fluxmarch {

// Where the ghost cells behind a boundary take their values from.
struct Mirror {
    // The value at the face, which they mirror about.
    Real face;
    // How far a bounded scheme may move the boundary's cell on the way to its other face.
    Real room;
    // False where the face only continues the slope inside.
    bool is_given = true;
    // Where the flow enters and brings only what the cell already has.
    bool is_blind_inlet = false;
};

// Arrays over boundary faces.
struct BoundaryData {
    const PatchNumber* patch = nullptr;
    const BoundaryKind* kind_of_patch = nullptr;
    const Real* value = nullptr;
    // Null without a robin patch.
    const Real* coefficient = nullptr;
    bool eases_outlets = false;

    FLUXMARCH_INLINE BoundaryKind kind(Index boundary) const { return kind_of_patch[patch[boundary]]; }
};

struct FaceCondition {
    BoundaryKind kind;
    Real value;
    Real coefficient;
    // From the cell's centre to the face, and the diffusivity over that distance.
    Real distance;
    Real conductance;
    bool eases_outlet;

    // The state that the flow meets beyond the face.
    template <class Law>
    FLUXMARCH_INLINE Real outside(Law law, Real cell) const {
        return outside_if(law.wave_speed(cell) < 0, cell);
    }

    // `inner_speed` is that of the cell's opposite face.
    template <class Law>
    FLUXMARCH_INLINE Mirror mirror(Law law, Real inner_speed, Real inner, Real cell) const {
        const bool entering = enters(law, inner_speed, cell);
        if (kind == BoundaryKind::dirichlet && !entering) {
            const Real continued = cell + Real(0.5) * (cell - inner);
            if (conductance == 0) {
                // Nothing brings the boundary's value in, and no real neighbour vouches for this slope.
                return {continued, 0, false};
            }
            if (const Real speed = law.wave_speed(cell); eases_outlet && speed > conductance) {
                return {continued + (value - continued) * (conductance / speed), 0};
            }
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

    // Whether the flow brings in a copy of the cell, at a cell Peclet number clearly above 2.
    template <class Law>
    FLUXMARCH_INLINE bool copies_in(Law law, Real inner_speed, Real cell) const {
        return (kind == BoundaryKind::outflow || (kind == BoundaryKind::neumann && value == 0)) &&
               enters(law, inner_speed, cell) && -law.wave_speed(cell) > Real(1.001) * conductance;
    }

    template <class Law, class Convection>
    FLUXMARCH_INLINE Real outward_flux(Law law, const Convection& scheme, const Diffusion<Real>& diffusion, Real inner,
                                       Real cell, Real face) const {
        if (kind == BoundaryKind::flux || kind == BoundaryKind::symmetry) {
            return kind == BoundaryKind::flux ? -value : 0;
        }
        const Real beyond = outside(law, cell);
        if (kind == BoundaryKind::neumann) {
            return law.flux(beyond) - conductance * distance * value;
        }
        BoundaryStencil<Real> stencil{cell, cell, cell, beyond, false};
        if (kind == BoundaryKind::dirichlet) {
            stencil = {inner, cell, face, value, conductance > 0};
        } else if (kind == BoundaryKind::robin) {
            stencil = {inner, cell, beyond, beyond, true};
        }
        const Real carried = scheme.boundary_flux(law, stencil);
        if (kind == BoundaryKind::robin) {
            return carried_through_robin(law, carried, cell, beyond) + conductance * robin_share() * (cell - value);
        }
        return kind == BoundaryKind::dirichlet
                   ? carried + diffusion.boundary_flux(conductance, law.speed, inner, cell, value)
                   : carried;
    }

    // The conductance that counts in the step's rate. A boundary without a given value counts as a mirrored cell would.
    FLUXMARCH_INLINE Real stiffness() const {
        if (kind == BoundaryKind::dirichlet) {
            return conductance;
        }
        return conductance * (kind == BoundaryKind::robin ? max(robin_share(), Real(0.5)) : Real(0.5));
    }

    // Roughly the most that this boundary's data can add to |q| in a step, given dt / density.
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
    template <class Law>
    FLUXMARCH_INLINE Real carried_through_robin(Law law, Real of_scheme, Real cell, Real face) const {
        const Real diffused = conductance * magnitude(face - cell);
        return clamp(law.flux(face), min(of_scheme, law.flux(cell) - diffused),
                     max(of_scheme, law.flux(cell) + diffused));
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
