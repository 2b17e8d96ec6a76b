// The fluxes of a sweep at the ends of its lines: through the boundary, and through the next face inward.
#pragma once

#include "kernels/cartesian/line_ends.hpp"
#include "kernels/cartesian/swept_cells.hpp"

namespace fluxmarch {

// What a scalar law's boundary policy takes for a method.
struct OneStepAtBoundary {
    OneStep scheme;
    SweptCell<Real> swept;

    template <class Face, class Riemann>
    FLUXMARCH_INLINE Real boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<Real>& q) const {
        const Real inside = scheme.face_state(face, q.cell, scheme.change_to_boundary(q),
                                              {q.cell - q.inner, q.face - q.cell}, swept, 1);
        return riemann.flux(face, inside, q.outside);
    }
};

template <class Law, class Riemann>
class SplitEndFluxes : StoredEndFluxes<Law, 2> {
public:
    FLUXMARCH_INLINE SplitEndFluxes(const BoundaryPass& its_pass, const Law& its_law, const OneStep& scheme,
                                    Riemann riemann)
        : Stored{its_pass, its_law}, scheme_(scheme), riemann_(riemann) {}

    FLUXMARCH_LONG void fill(const LineEnd<Law>& end) const {
        if (end.axis != pass.part.axis) {
            return;
        }
        typename Stored::Padded padded;
        const Real near_room = pad(end, padded);
        spare_registers();
        const Real far_room = end.count() < 3 ? Stored::reach_far_end(end, padded).room : infinity;
        const bool has_inner_face = end.count() > 1;

        // The boundary cell at the boundary, then at its inner face, and then the next cell there.
        Triple<State> states{{law.zeros(), law.zeros(), law.zeros()}};
        FLUXMARCH_KEEP_LOOP
        for (int turn = Law::is_scalar ? 1 : 0; turn < (has_inner_face && !scheme_.is_centred ? 3 : 1); ++turn) {
            spare_registers();
            const Real room = turn == 1 ? near_room : (turn == 2 && end.count() == 2 ? far_room : infinity);
            states[turn] = predicted(end, padded, turn == 0 ? 0 : 1, (turn == 1) == (end.end == 0), room,
                                     swept_at(end, turn == 2 ? 1 : 0));
        }
        spare_registers();
        const Convection<OneStepAtBoundary, Riemann> convection{{scheme_, swept_at(end, 0)}, riemann_};
        this->store(end, 0,
                    end.policy().outward_flux(
                        convection, pass.medium.diffusion, [&] { return states[0]; }, Terms::convection),
                    -end.inward_sign());
        if (has_inner_face) {
            spare_registers();
            this->store(end, 1, inner_flux(end, {states[1 + end.end], states[2 - end.end]}), 1);
        }
    }

    // The first stage of a step copies the accounts, and so must enter those of the other axes too.
    FLUXMARCH_INLINE void book(const LineEnd<Law>& end) const {
        const BudgetEntry& entry = pass.budget.entry;
        if (end.axis == pass.part.axis) {
            Stored::book(end);
            return;
        }
        for (int field = 0; field < law.field_count() && entry.from != entry.to; ++field) {
            entry.book(field * pass.accounts_of_a_field + end.conditions().number, 0, 0);
        }
    }

private:
    using State = typename Law::State;
    using Stored = StoredEndFluxes<Law, 2>;
    using Stored::law;
    using Stored::pass;

    // Gives the boundary cell's room. A GPU has no registers to keep the policy in.
    FLUXMARCH_LONG static Real pad(const LineEnd<Law>& end, typename Stored::Padded& padded) {
        const auto policy = end.policy();
        padded.fill(end, policy);
        return policy.room();
    }

    FLUXMARCH_LONG SweptCell<Real> swept_at(const LineEnd<Law>& end, int depth) const {
        return swept_cell<Law::is_linear>(pass.medium, pass.part, pass.step, end.cell(depth));
    }

    FLUXMARCH_LONG State predicted(const LineEnd<Law>& end, const typename Stored::Padded& padded, int depth,
                                   bool is_left, Real room, const SweptCell<Real>& swept) const {
        const Medium& medium = pass.medium;
        const UnevenSpacing<Real> spacing = medium.spacing(end.axis, end.face(depth));
        State cell = law.zeros();
        State change = law.zeros();
        FaceStates<Real> differences{};
        FLUXMARCH_KEEP_LOOP
        for (int field = 0; field < law.field_count(); ++field) {
            const auto stencil = stencil_of(padded.cells(field, depth, end.end), Room<Real>{room, room}, spacing);
            const auto q = stencil.side(is_left);
            entry(cell, field) = q(0);
            entry(change, field) = scheme_.change_to_face(q);
            differences = {q.within_room(q(0) - q(-1)), q(1) - q(0)};
        }
        spare_registers();
        if (feels_gravity(law)) {
            const int own = is_left == (end.end == 0) ? depth - 1 : depth;
            cell = end.state(own);
            change = with_more_pressure(law, change, rest_change(law, cell, is_left ? end.fall(own) : -end.fall(own)));
        }
        return scheme_.face_state(medium.face_law(law, end.axis, end.face(depth)), cell, change, differences, swept,
                                  is_left ? 1 : -1);
    }

    FLUXMARCH_LONG typename Law::Fluxes inner_flux(const LineEnd<Law>& end, const FaceStates<State>& states) const {
        const FaceOf<Law> face = pass.medium.inner_face_law(law, end.axis, end.face(1));
        const FaceStates<State> cells{end.state(end.end), end.state(1 - end.end)};
        if (scheme_.is_centred) {
            return centred_flux(scheme_, face, cells, FaceStates<SweptCell<Real>>{swept_at(end, 0), swept_at(end, 1)});
        }
        return numerical_flux(face, riemann_, states, cells);
    }

    OneStep scheme_;
    Riemann riemann_;
};

}  // namespace fluxmarch
