// What a boundary condition means to a system at one face. All is per unit area, and points outward.
#pragma once

#include "kernels/boundaries/boundary.hpp"
#include "kernels/numerics/equations/system.hpp"

namespace fluxmarch {

template <class System>
struct SystemBoundary {
    using Fields = typename System::Fields;
    using Fluxes = typename System::Fluxes;

    // Its own value is not used.
    FaceCondition boundary;
    Fields values;
    AnyNormal<Real, System::dimension> frame;

    FLUXMARCH_INLINE FaceCondition of_field(int field) const {
        FaceCondition one = boundary;
        one.value = values[field];
        return one;
    }

    // The state beyond the face.
    FLUXMARCH_INLINE Fields outside(const Fields& inside) const {
        const Real speed = frame.across(inside, System::first_velocity);
        Fields beyond{};
        for (int field = 0; field < System::fields; ++field) {
            beyond[field] = of_field(field).outside(Advection<Real>{speed}, inside[field]);
        }
        for (int axis = 0; axis < System::dimension && boundary.kind == BoundaryKind::symmetry; ++axis) {
            beyond[System::first_velocity + axis] -= 2 * speed * frame.normal[axis];
        }
        return beyond;
    }

    // `at_face` is the cell's reconstruction there.
    FLUXMARCH_INLINE Fluxes outward_flux(const System& system, ChosenRiemann riemann, const Fields& cell,
                                         const Fields& at_face) const {
        const Fields near =
            boundary.kind == BoundaryKind::dirichlet || boundary.kind == BoundaryKind::symmetry ? at_face : cell;
        const Fields beyond = outside(cell);
        Fluxes out = safe_flux(system, riemann, frame, {cell, beyond, near, outside(near)});
        for (int field = 0; field < System::fields; ++field) {
            out[field] = boundary.kind == BoundaryKind::flux
                             ? -values[field]
                             : out[field] + boundary.conductance * drop(field, cell[field], beyond[field]);
        }
        return out;
    }

private:
    // From the cell to the face.
    FLUXMARCH_INLINE Real drop(int field, Real cell, Real beyond) const {
        if (boundary.kind == BoundaryKind::symmetry) {
            return Real(0.5) * (cell - beyond);
        }
        return boundary.kind == BoundaryKind::neumann ? -values[field] * boundary.distance
                                                      : boundary.openness() * (cell - values[field]);
    }
};

}  // namespace fluxmarch
