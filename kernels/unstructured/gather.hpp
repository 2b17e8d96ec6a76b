// Each cell gathers the fluxes of its own faces, so nothing is scattered and results repeat exactly.
#pragma once

#include "kernels/unstructured/convection_rules.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

// The rule of a kernel that only diffuses.
struct AtRest {};

template <class Law, class Rule, bool MayDiffuse>
struct GatherKernel {
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;

    MeshMedium medium;
    MeshUpdate given;
    Law law;
    Rule rule;
    Index first_cell = 0;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const auto cell = static_cast<Id>(first_cell + number);
        ListPlaces half_faces = medium.half_faces_of[cell];
        State outflow = law.zeros();
        if constexpr (!thread_per_cell && Law::follows_flow) {
            // On a CPU, the loop's own cost is that of a triangle's fluxes. A cell's boundary faces come last.
            if (half_faces.has(2) && across(half_faces[2]) >= 0) {
                outflow = flux(cell, half_faces[0]) + flux(cell, half_faces[1]) + flux(cell, half_faces[2]);
                half_faces = half_faces.from(3);
            }
        }
        [[maybe_unused]] std::conditional_t<may_have_cell_term<Law>, CellTerm<State>, bool> term{};
        for (const Id half_face : half_faces) {
            const Id other = across(half_face);
            const Fluxes out = other < 0 ? boundary_flux(~other) : flux(cell, half_face);
            for (int field = 0; field < law.field_count(); ++field) {
                entry(outflow, field) += entry(out, field);
            }
            if constexpr (may_have_cell_term<Law>) {
                if (has_cell_term(law) && medium.terms != Terms::diffusion) {
                    term.add(Real(1),
                             face_term(medium.face_law(law, half_face), term_state(cell), out, medium.fall(half_face)));
                }
            }
        }
        const StageUpdate update = given.sized();
        const Real inverse_volume = medium.inverse_volume[cell];
        const auto place_of = [&](int field) { return field * medium.field_stride + cell; };
        State result = law.state_from([&](int field) {
            const Index place = place_of(field);
            return field >= law.field_count() - Law::fixed_fields
                       ? update.state[place]
                       : update.combine(place, medium.source[place] - entry(outflow, field) * inverse_volume,
                                        update.alpha_count);
        });
        if constexpr (may_have_cell_term<Law>) {
            if (has_cell_term(law)) {
                CellTerm<State> per_volume{};
                per_volume.add(inverse_volume, term);
                update.add_cell_term(law, result, term_state(cell), per_volume, medium.source[cell], AllAxes{},
                                     place_of);
            }
        }
        law.for_each_moving_field([&](int field) { update.result[place_of(field)] = entry(result, field); });
        if constexpr (thread_per_cell && (Law::has_primitive_form || Law::has_auxiliary)) {
            if (given.primitives != nullptr) {
                law.store_primitive(result, given.primitives + cell, medium.field_stride);
            }
        }
    }

private:
    FLUXMARCH_INLINE State term_state(Id cell) const {
        return law.state_at(medium.term_states() + cell, medium.field_stride);
    }

    // It is ~boundary at a boundary. A flux of two reconstructed states has no other use for the neighbour.
    FLUXMARCH_INLINE Id across(Id half_face) const {
        return (std::is_same_v<Rule, RiemannRule<true>> && !MayDiffuse ? medium.twin : medium.neighbour)[half_face];
    }

    FLUXMARCH_INLINE Fluxes boundary_flux(Id boundary) const {
        auto out = law.template zeros<Fluxes>();
        for (int number = 0; number < law.flux_count(); ++number) {
            entry(out, number) = medium.boundary_flux[number * medium.boundaries.face_count + boundary];
        }
        return out;
    }

    FLUXMARCH_INLINE Fluxes flux(Id cell, Id number) const {
        const HalfFace half_face{number, cell, medium.neighbour[number]};
        if constexpr (std::is_same_v<Rule, AtRest>) {
            return medium.conductance_of(number) * drop(half_face, 0);
        } else {
            const FaceOf<Law> face = medium.template face_law<false>(law, number);
            Fluxes out = Law::is_scalar || medium.terms != Terms::diffusion ? rule.flux(face, medium, half_face)
                                                                            : law.template zeros<Fluxes>();
            // The kernels of a law that follows a flow are compiled both with diffusion and without.
            const bool diffuses = MayDiffuse && (Law::follows_flow || medium.conductance != nullptr);
            for (int field = 0; field < law.field_count() && diffuses; ++field) {
                Real conductance = medium.conductance[field * medium.conductance_stride + number];
                if constexpr (std::is_same_v<Rule, RiemannRule<false>> || std::is_same_v<Rule, ChosenRule>) {
                    conductance =
                        medium.diffusion.weighted(conductance, face, medium.q[cell], medium.q[half_face.neighbour]);
                }
                entry(out, field) += conductance * drop(half_face, field);
            }
            return out;
        }
    }

    // From the cell to its neighbour, with the non-orthogonal correction.
    FLUXMARCH_INLINE Real drop(const HalfFace& half_face, int field) const {
        const Real* const q = medium.q + field * medium.field_stride;
        const Index first = field * medium.half_faces;
        const Real skew = medium.skew != nullptr ? medium.skew[first + half_face.number] -
                                                       medium.skew[first + medium.twin[half_face.number]]
                                                 : Real(0);
        return (q[half_face.cell] - q[half_face.neighbour]) - skew;
    }
};

}  // namespace fluxmarch
