// Each cell gathers the fluxes of its own faces, so nothing is scattered and results repeat exactly.
#pragma once

#include "kernels/state/stage_loop.hpp"
#include "kernels/unstructured/convection_rules.hpp"

namespace fluxmarch {

// The rule of a kernel that only diffuses.
struct AtRest {};

template <class Law, class Rule, bool MayDiffuse>
struct GatherKernel {
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;

    MeshMedium medium;
    StageUpdate update;
    Law law;
    Rule rule;
    Index first_cell = 0;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const auto cell = static_cast<Id>(first_cell + number);
        Id half_face = medium.first_half_face[cell];
        const Id end = medium.first_half_face[cell + 1];
        State outflow = law.zeros();
        if constexpr (!thread_per_cell && Law::follows_flow) {
            // On a CPU, the loop's own cost is that of a triangle's fluxes. A cell's boundary faces come last.
            if (end - half_face >= 3 && medium.neighbour[half_face + 2] >= 0) {
                outflow = flux(cell, half_face) + flux(cell, half_face + 1) + flux(cell, half_face + 2);
                half_face += 3;
            }
        }
        [[maybe_unused]] State nonconservative = law.zeros();
        for (; half_face < end; ++half_face) {
            const Id neighbour = medium.neighbour[half_face];
            const Fluxes out = neighbour < 0 ? boundary_flux(~neighbour) : flux(cell, half_face);
            for (int field = 0; field < law.field_count(); ++field) {
                entry(outflow, field) += entry(out, field);
            }
            if constexpr (Law::has_nonconservative_term) {
                const State term = law.nonconservative_term(law.state_at(medium.q + cell, medium.field_stride), out,
                                                            medium.face_law(law, half_face).normal);
                nonconservative = law.state_from([&](int field) { return nonconservative[field] + term[field]; });
            }
        }
        for (int field = 0; field < law.field_count(); ++field) {
            const Index place = field * medium.field_stride + cell;
            if constexpr (Law::has_nonconservative_term) {
                update.nonconservative.book(place, nonconservative[field] * medium.inverse_volume[cell]);
                outflow[field] -= nonconservative[field];
            }
            update.result[place] = update.combine(
                place, medium.source[place] - entry(outflow, field) * medium.inverse_volume[cell], update.alpha_count);
        }
    }

private:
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
            return medium.conductance[number] * drop(half_face, 0);
        } else {
            const FaceOf<Law> face = medium.template face_law<false>(law, number);
            Fluxes out = rule.flux(face, medium, half_face);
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
