// The kernels over the boundary faces of an unstructured mesh.
#pragma once

#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"
#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

template <class Law>
FLUXMARCH_INLINE Boundary<FaceOf<Law>, MeshConditions> boundary_policy(const MeshMedium& medium, const Law& law,
                                                                       Index number) {
    const BoundaryFace place = medium.boundary_faces[number];
    Real fastest = 0;
    if (Law::follows_flow && medium.speed != nullptr) {
        for (const Id half_face : medium.half_faces_of[place.cell]) {
            fastest = max(magnitude(medium.speed[half_face]), fastest);
        }
    }
    auto cell = law.state_at(medium.q + place.cell, medium.field_stride);
    if (feels_gravity(law)) {
        cell = with_more_pressure(law, cell, rest_change(law, cell, medium.fall(place.half_face)));
    }
    // A boundary face may be far smaller than the cell's others, and still be an inlet.
    return {medium.face_law(law, place.half_face),
            MeshConditions{medium, number},
            {cell, law.state_at(medium.q + place.behind, medium.field_stride), Real(0.01) * fastest}};
}

template <class Law>
struct MirrorKernel {
    MeshMedium medium;
    Law law;

    FLUXMARCH_INLINE void operator()(Index number) const {
        medium.mirrors[number] = boundary_policy(medium, law, number).mirror();
    }
};

// A scalar law's method at a boundary: a blend, or the Riemann flux of a value that the gradients have reconstructed.
struct MeshBoundaryMethod {
    Real blend;
    Real inside;

    template <class Face>
    FLUXMARCH_INLINE Real boundary_flux(const Face& face, ChosenRiemann riemann, BoundaryStencil<Real> stencil) const {
        return blend > 0 ? Blended<Real>{blend}.boundary_flux(face, riemann, stencil)
                         : riemann.flux(face, inside, stencil.outside);
    }
};

FLUXMARCH_INLINE void book_flux(const MeshMedium& medium, const BoundaryBudget& budget, Index face, int field,
                                const FaceCondition<Real>& condition, Id cell) {
    const Index account = field * medium.boundaries.face_count + face;
    budget.entry.book(account, -static_cast<double>(medium.boundary_flux[account]),
                      condition.supply(budget.step_over_density * medium.inverse_volume[cell]));
}

// Books the fluxes of a local step, which are used as soon as they are computed.
struct BookBoundaries {
    MeshMedium medium;
    BoundaryBudget budget;

    FLUXMARCH_INLINE void operator()(Index face) const {
        for (int field = 0; field < medium.fields; ++field) {
            book_flux(medium, budget, face, field, MeshConditions{medium, face}(field),
                      medium.boundary_faces[face].cell);
        }
    }
};

// Books the fluxes that the stage before has used, and computes new ones.
template <class Law>
struct MeshBoundaryKernel {
    MeshMedium medium;
    Law law;
    Scheme scheme;
    BoundaryBudget given;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const BoundaryBudget budget = given.sized();
        const BoundaryFace place = medium.boundary_faces[number];
        const Index faces = medium.boundaries.face_count;
        const auto inside = scheme.convection != ConvectionKind::sensor && medium.state != nullptr
                                ? law.state_at(medium.state + place.half_face, medium.half_faces)
                                : law.state_at(medium.q + place.cell, medium.field_stride);
        const bool blends = scheme.convection == ConvectionKind::blended || scheme.convection == ConvectionKind::nodal;
        const Convection<MeshBoundaryMethod, ChosenRiemann> convection{
            {blends ? static_cast<Real>(scheme.blend) : Real(0), entry(inside, 0)}, {scheme.riemann}};
        const auto policy = boundary_policy(medium, law, number);
        auto out = policy.outward_flux(
            convection, medium.diffusion, [&] { return inside; }, medium.terms);
        if (medium.copies_in != nullptr) {
            medium.copies_in[number] = policy.copies_in();
        }
        for (int field = 0; field < law.field_count(); ++field) {
            const FaceCondition<Real> condition = MeshConditions{medium, number}(field);
            if (budget.entry.to != nullptr) {
                book_flux(medium, budget, number, field, condition, place.cell);
            }
            if (medium.skew != nullptr) {
                const Real conductance =
                    condition.kind == BoundaryKind::dirichlet
                        ? medium.diffusion.weighted(condition.conductance, medium.face_law(law, place.half_face),
                                                    medium.q[place.cell], condition.value)
                        : condition.openness() * condition.conductance;
                entry(out, field) -= conductance * medium.skew[field * medium.half_faces + place.half_face];
            }
        }
        for (int flux = 0; flux < law.flux_count(); ++flux) {
            medium.boundary_flux[flux * faces + number] = medium.holds_node(number) ? Real(0) : entry(out, flux);
        }
    }
};

}  // namespace fluxmarch
