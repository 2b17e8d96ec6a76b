// How each method gets its cells on an unstructured mesh. flux(face, medium, cells) leads out of the first cell.
#pragma once

#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

struct HalfFace {
    Id number;
    Id cell;
    Id neighbour;

    template <class Law>
    FLUXMARCH_INLINE FaceStates<typename Law::State> cells(const Law& law, const MeshMedium& medium) const {
        return {law.state_at(medium.q + cell, medium.field_stride),
                law.state_at(medium.q + neighbour, medium.field_stride)};
    }

    // As the gradients left them.
    template <class Law>
    FLUXMARCH_INLINE FaceStates<typename Law::State> states(const Law& law, const MeshMedium& medium) const {
        return {law.state_at(medium.state + number, medium.half_faces),
                law.state_at(medium.state + medium.twin[number], medium.half_faces)};
    }
};

// The Riemann flux of the two cells, or of their reconstructions.
template <bool Reconstructs>
struct RiemannRule {
    ChosenRiemann riemann;

    template <class Face>
    FLUXMARCH_INLINE Real flux(const Face& face, const MeshMedium& medium, const HalfFace& half_face) const {
        const auto [left, right] =
            Reconstructs ? half_face.states(face.law, medium) : half_face.cells(face.law, medium);
        return riemann.flux(face, left, right);
    }
};

struct BlendRule {
    ChosenRiemann riemann;
    Real blend;
    bool is_nodal;

    template <class Face>
    FLUXMARCH_INLINE Real flux(const Face& face, const MeshMedium& medium, const HalfFace& half_face) const {
        const auto [number, cell, neighbour] = half_face;
        const FaceStates<Real> q = half_face.cells(face.law, medium);
        bool is_upwind = medium.copies_in != nullptr &&
                         (copies_towards(medium, cell, neighbour) || copies_towards(medium, neighbour, cell));
        if (medium.holds_nodes && medium.conductance == nullptr) {
            // Without diffusion, a flow that runs into a held node must not see its value, or it would pile up there.
            const Real speed = face.wave_speed(Real(0.5) * (q.left + q.right));
            is_upwind = is_upwind || (speed != 0 && medium.is_held(speed > 0 ? neighbour : cell));
        }
        const auto cells = [&](int offset) { return offset < 0 ? q.left : q.right; };
        if (is_nodal && !is_upwind) {
            return NodalCentral<Real>{}.flux(face, riemann, stencil_of(cells, OpenRoom{}, medium.spacing(number)));
        }
        return Blended<Real>{is_upwind ? Real(0) : blend}.flux(face, riemann, stencil_of(cells));
    }

private:
    // Whether a boundary copies the cell in, and the other cell lies opposite that boundary or none does.
    FLUXMARCH_INLINE static bool copies_towards(const MeshMedium& medium, Id cell, Id other) {
        bool copies = false;
        medium.for_each_boundary_face(cell, [&](Id boundary) {
            const Id behind = medium.boundary_faces[boundary].behind;
            copies = copies || ((behind == other || behind == cell) && medium.copies_in[boundary]);
        });
        return copies;
    }
};

struct SensorRule {
    ChosenRiemann riemann;

    template <class Face>
    FLUXMARCH_INLINE Real flux(const Face& face, const MeshMedium& medium, const HalfFace& half_face) const {
        const FaceStates<Real> q = half_face.cells(face.law, medium);
        const FaceStates<Real> behind = half_face.states(face.law, medium);
        const Array<Real, 4> row{{behind.left, q.left, q.right, behind.right}};
        const auto cells = [&](int offset) { return row[offset + 2]; };
        return Sensor<Real>{}.flux(face, riemann, stencil_of(cells, OpenRoom{}, medium.spacing(half_face.number)));
    }
};

// Returns visit(rule), for a scalar law.
FLUXMARCH_CALLS_EITHER
template <class Visit>
FLUXMARCH_INLINE auto with_rule(const Scheme& scheme, Real blend, const Visit& visit) {
    const ChosenRiemann riemann{scheme.riemann};
    switch (scheme.convection) {
    case ConvectionKind::upwind:
        return visit(RiemannRule<false>{riemann});
    case ConvectionKind::blended:
    case ConvectionKind::nodal:
        return visit(BlendRule{riemann, blend, scheme.convection == ConvectionKind::nodal});
    case ConvectionKind::sensor:
        return visit(SensorRule{riemann});
    default:
        return visit(RiemannRule<true>{riemann});
    }
}

// Chooses at each face, which costs little beside a long flux.
struct ChosenRule {
    Scheme scheme;
    Real blend = static_cast<Real>(scheme.blend);

    template <class Face>
    FLUXMARCH_INLINE typename Face::Fluxes flux(Face face, const MeshMedium& medium, const HalfFace& half_face) const {
        const auto& law = face.law;
        if constexpr (Face::Law::is_scalar) {
            return with_rule(scheme, blend, [&](auto rule) { return rule.flux(face, medium, half_face); });
        } else {
            const auto cells = half_face.cells(law, medium);
            face.auxiliary = max(law.auxiliary_at(medium.q + half_face.cell, medium.field_stride),
                                 law.auxiliary_at(medium.q + half_face.neighbour, medium.field_stride));
            return numerical_flux(face, ChosenRiemann{scheme.riemann},
                                  medium.state != nullptr ? half_face.states(law, medium) : cells, cells);
        }
    }
};

}  // namespace fluxmarch
