// Reconstruction, numerical flux and update, for any law on any mesh. Each face's flux goes to both of its cells.
#include "host/reference/space.hpp"
#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"

namespace fluxmarch::reference {

void Space::interior_flux(Id number, int first, Terms terms, double* fluxes) const {
    const Face& face = faces_[number];
    const States cells{q_[face.left] + first, q_[face.right] + first};
    const ScalarFace scalar{*law_, face.normal};
    if (takes_predictions(terms)) {
        one_step_flux(number, first, fluxes);
    } else if (!equation_.info.convects || terms == Terms::diffusion) {
        std::fill_n(fluxes, group_size + equation_.info.extra_fluxes, 0);
    } else if (has_gravity() || has_waves()) {
        StateBuffer left;
        StateBuffer right;
        reconstruct_in_frame(number, false, left);
        reconstruct_in_frame(number, true, right);
        law_->numerical_flux({left, right}, cells, face.normal, fluxes);
    } else if (scheme_.convection == ConvectionKind::upwind || is_first_order(number, first)) {
        law_->numerical_flux(cells, cells, face.normal, fluxes);
    } else if (is_reconstruction(scheme_)) {
        StateBuffer left;
        StateBuffer right;
        for (int field = 0; field < group_size; ++field) {
            const FaceStates<double> values = reconstruct(number, first + field);
            left[field] = values.left;
            right[field] = values.right;
        }
        law_->numerical_flux({left, right}, cells, face.normal, fluxes);
    } else {
        const FaceStencil around = stencil(number, first);
        *fluxes = with_blend(BlendChoice<double>::of(scheme_),
                             [&](auto method) { return method.flux(scalar, ScalarFace::Riemann{}, around); });
    }
    const auto diffusion = group_size == 1 ? Diffusion<double>::of(scheme_) : Diffusion<double>{};
    for (int field = 0; field < group_size && terms != Terms::convection; ++field) {
        const double diffusivity = face_diffusivities_[number][first + field];
        if (diffusivity == 0) {
            continue;
        }
        const double conductance = diffusivity * face.coupling / face.area;
        const double skew = scheme_.corrects_skew ? skews_[number][first + field] : 0;
        fluxes[field] += diffusion.third_difference != 0
                             ? diffusion.wide_flux(conductance, stencil(number, first).cells)
                             : diffusion.weighted(conductance, scalar, cells.left[field], cells.right[field]) *
                                   (cells.left[field] - cells.right[field] - skew);
    }
}

void Space::boundary_flux(Id number, int first, Terms terms, double* fluxes) const {
    const Face& face = faces_[number];
    if (is_nodal() && condition_of(face, first).kind == BoundaryKind::dirichlet) {
        *fluxes = 0;
        return;
    }
    // Elsewhere a scalar scheme has a stencil of its own for a boundary.
    const bool is_reconstructed = equation_.info.is_system || (case_.mesh && uses_slopes(scheme_));
    StateBuffer at_face;
    StateBuffer skews;
    for (int field = 0; field < group_size; ++field) {
        at_face[field] = is_reconstructed ? reconstruct(number, first + field).left : 0;
        skews[field] = scheme_.corrects_skew ? skews_[number][first + field] : 0;
    }
    if (is_reconstructed && takes_predictions(terms)) {
        predict(number, false, first, at_face);
    } else if (has_gravity() || has_waves()) {
        reconstruct_in_frame(number, false, at_face);
    }
    const auto convected = [&](const BoundaryStencil<double>& q) {
        const ScalarFace scalar{*law_, face.normal};
        if (!is_reconstructed && terms == Terms::convection) {
            const double change = one_step_.change_to_boundary(q);
            predict_along_axis(face, false, first, &change, {q.cell - q.inner, q.face - q.cell}, at_face);
        } else if (!is_reconstructed) {
            return ChosenMethod<double>{scheme_}.boundary_flux(scalar, ScalarFace::Riemann{}, q);
        }
        return ScalarFace::Riemann::flux(scalar, *at_face, q.outside);
    };
    with_rules(face, first, [&](const auto& rules) {
        rules.outward_flux({terms, at_face, std::cref(convected), skews}, fluxes);
    });
}

// One part of a split step takes a scalar's given flux, and to the other its boundary is closed.
void Space::close_given_fluxes(Terms terms) {
    for (Id number = 0; number < conditions_.count() && !equation_.info.is_system; ++number) {
        const BoundaryCondition& given = *boundaries_[number / field_count].condition;
        const int field = number % field_count;
        const bool is_carried = equation_.info.convects &&
                                (!diffuses(field) || equation_.info.flow == FlowKind::none ||
                                 crossings_.is_crossed(static_cast<std::size_t>(&given - case_.boundaries.data())));
        if (given.fields.data()[field].kind == BoundaryKind::flux) {
            const bool is_closed = terms == (is_carried ? Terms::diffusion : Terms::convection);
            conditions_[number].kind = is_closed ? BoundaryKind::symmetry : BoundaryKind::flux;
        }
    }
}

Fields Space::tendency(Values& inflows, Terms terms) {
    close_given_fluxes(terms);
    fill_ghost_cells();
    const bool is_sweep = terms == Terms::convection;
    if (equation_.info.has_nonconservative_term) {
        term_states_ = takes_predictions(terms) ? midway_states() : q_;
        deferred_ = Fields(cell_count(), field_count);
    }
    Fields change(cell_count(), field_count);
    auto totals = List<CompensatedSum>::filled(inflow_count());
    Values fluxes = Values::filled(field_count + equation_.info.extra_fluxes);
    const auto add_cell_term = [&](Id cell, const Normal& outward, double area, double fall) {
        StateBuffer term;
        StateBuffer deferred;
        law_->cell_term(term_states_[cell], fluxes.data(), outward, fall, term, deferred);
        for (int field = 0; field < moving_fields; ++field) {
            deferred_[cell][field] += area * deferred[field] / volumes_[cell];
            change[cell][field] += area * term[field];
            totals[field].add(is_advanced(cell) ? area * term[field] : 0);
        }
    };
    for (Id number = 0; number < faces_.count(); ++number) {
        const Face& face = faces_[number];
        const bool is_needed = is_advanced(face.left) || (face.right != no_id && is_advanced(face.right));
        if (face.area == 0 || !is_needed || (is_sweep && !is_swept(number))) {
            continue;
        }
        for (int first = 0; first < field_count; first += group_size) {
            face.right == no_id ? boundary_flux(number, first, terms, &fluxes[first])
                                : interior_flux(number, first, terms, &fluxes[first]);
        }
        for (int field = 0; field < moving_fields; ++field) {
            change[face.left][field] -= face.area * fluxes[field];
            if (face.right == no_id) {
                totals[field].add(-face.area * fluxes[field]);
                totals[inflow_entry(boundaries_[face.boundary], field)].add(-face.area * fluxes[field]);
            } else {
                change[face.right][field] += face.area * fluxes[field];
            }
        }
        if (equation_.info.has_nonconservative_term && terms != Terms::diffusion) {
            add_cell_term(face.left, face.normal, face.area, face.falls.left);
            std::transform(fluxes.begin(), fluxes.begin() + field_count, fluxes.begin(), std::negate<>());
            if (face.right != no_id) {
                add_cell_term(face.right, face.normal.reversed(), face.area, face.falls.right);
            }
        }
    }
    close_given_fluxes(Terms::all);
    inflows.clear();
    for (int field = 0; field < field_count; ++field) {
        CompensatedSum total = totals[field];
        for (Id cell = 0; cell < cell_count(); ++cell) {
            const double source = is_sweep || !is_advanced(cell) ? 0 : sources_[cell][field];
            change[cell][field] = is_advanced(cell) ? source + change[cell][field] / volumes_[cell] : 0;
            total.add(source * volumes_[cell]);
        }
        inflows.push_back(total.value());
    }
    std::transform(totals.begin() + field_count, totals.end(), std::back_inserter(inflows),
                   std::mem_fn(&CompensatedSum::value));
    return change;
}

Fields Space::end_stage(Fields& conserved, CellStage<double> stage) const {
    const bool is_sweep = stage.terms == Terms::convection;
    Fields gains = conserved;
    for (Id cell = 0; cell < cell_count(); ++cell) {
        if (!is_advanced(cell)) {
            continue;
        }
        stage.source = is_sweep ? 0 : *sources_[cell];
        law_->end_stage(conserved[cell], term_states_[cell], deferred_[cell], stage,
                        is_sweep ? sweep_normal() : nullptr);
    }
    std::transform(conserved.values.begin(), conserved.values.end(), gains.values.begin(), gains.values.begin(),
                   std::minus<>());
    return gains;
}

Fields Space::two_point_tendency(Fields q) {
    std::swap(q_, q);
    scheme_ = two_point_part(case_.scheme);
    Values inflows;
    Fields change = tendency(inflows);
    scheme_ = case_.scheme;
    std::swap(q_, q);
    return change;
}

}  // namespace fluxmarch::reference
