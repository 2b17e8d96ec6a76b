// The [equation] table of a case. Its fields fall into groups as in Problem.
#pragma once

#include <optional>
#include <vector>

#include "host/formula/expression.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

struct CaseFormula {
    Expression expression;
    Sign sign = Sign::any;
    // Its place in Case::formula_origins.
    int id = 0;
};

inline Variables variables_of(const std::vector<CaseFormula>& formulas) {
    Variables used;
    for (const CaseFormula& formula : formulas) {
        used = used | formula.expression.variables();
    }
    return used;
}

inline bool are_zero(const std::vector<CaseFormula>& formulas) {
    return std::all_of(formulas.begin(), formulas.end(),
                       [](const CaseFormula& formula) { return formula.expression.is(0); });
}

struct Equation {
    // Of the table of equations. `info` lists the case's own fields, if it names them.
    int row = 0;
    EquationInfo info;
    std::vector<double> parameters;

    // As in EquationInfo.
    std::vector<CaseFormula> data;
    // As in Problem.
    bool has_forces = false;
    Point gravity{};
    // Of a law that is_formula: each field's flux along each axis, a system's bound on its speeds, and their compiled
    // form.
    std::vector<Triple<CaseFormula>> fluxes;
    std::optional<CaseFormula> wave_speed;
    FluxProgram flux_program;

    // Or a direction.
    Triple<CaseFormula> velocity;
    std::optional<CaseFormula> stream_function;
    // Under divergence_free, the velocity as the case gives it. `velocity` is then the corrected one.
    std::optional<Triple<CaseFormula>> uncorrected_velocity;
    CaseFormula density{1.0};
    // One for each field. Those that come from one entry have one id.
    std::vector<CaseFormula> diffusivities;
    std::vector<CaseFormula> sources;
    // As in Problem. The diffusivities are negative where it is not symmetric and positive semidefinite.
    std::vector<CaseFormula> diffusivity_tensor;
    // Whether the condition of a boundary depends on the fields.
    bool has_nonlinear_boundary = false;
    // As in FieldInfo.
    std::vector<Expression> capacities;
    // One for each group: d source/dq, or a bound on the stiffness of sources that couple fields.
    std::vector<CaseFormula> source_slopes;
    // Those that depend on the fields, before their roots were floored.
    std::vector<CaseFormula> formulas_of_fields_as_written;

    int field_count() const { return static_cast<int>(info.fields.size()); }
    const Triple<CaseFormula>& given_velocity() const {
        return uncorrected_velocity ? *uncorrected_velocity : velocity;
    }
    int group_size() const { return info.is_system ? field_count() : 1; }

    const CaseFormula& source_slope_of(int field) const { return source_slopes.data()[field / group_size()]; }

    // Whether it is a scalar law for several fields.
    bool has_species() const { return !info.is_system && field_count() > 1; }
    bool has_velocity() const { return info.first_velocity >= 0; }

    bool is_velocity(int field, int dimension) const {
        return has_velocity() && field >= info.first_velocity && field < info.first_velocity + dimension;
    }

    // Whether it is the velocity of a first field that may vanish, as a depth does. There it means nothing.
    bool fades_with_first_field(int field, int dimension) const {
        return is_velocity(field, dimension) && info.fields.front().sign == Sign::not_negative;
    }
    // Whether they are the same field, or components of one vector.
    bool are_of_one_kind(int field, int other, int dimension) const {
        return field == other || (is_velocity(field, dimension) && is_velocity(other, dimension));
    }

    bool has_sloping_bed() const { return !info.level_name.empty() && !data.front().expression.is_constant(); }
    bool has_signed_fields() const {
        return std::any_of(info.fields.begin(), info.fields.end(),
                           [](const FieldInfo& field) { return field.sign != Sign::any; });
    }

    // Whether a formula in a list such as `sources` uses a field other than its own.
    bool couples_fields(const std::vector<CaseFormula>& formulas) const {
        for (int field = 0; field < field_count(); ++field) {
            if (formulas.data()[field].expression.uses_fields_besides(field)) {
                return true;
            }
        }
        return false;
    }

    // The flux whose line a message about all of them names: the first that depends on the fields.
    const CaseFormula& leading_flux() const {
        for (int axis = 0; axis < 3; ++axis) {
            for (const Triple<CaseFormula>& flux : fluxes) {
                if (!flux[axis].expression.is_constant()) {
                    return flux[axis];
                }
            }
        }
        return fluxes.front()[0];
    }

    bool diffuses() const { return !are_zero(diffusivities); }

    Variables flow_variables() const {
        return stream_function ? stream_function->expression.variables()
                               : velocity[0].expression.variables() | velocity[1].expression.variables() |
                                     velocity[2].expression.variables();
    }

    // Those of the flow, the diffusivities and the density.
    Variables coefficient_variables() const {
        return flow_variables() | variables_of(diffusivities) | density.expression.variables();
    }

    // Whether a flux or a source is other than linear in the fields.
    bool is_nonlinear() const {
        return !info.is_linear || has_nonlinear_boundary ||
               (variables_of(diffusivities) | variables_of(source_slopes)).has(Op::q);
    }

    bool convects() const {
        return info.convects &&
               (info.flow == FlowKind::none || stream_function ||
                !(velocity[0].expression.is(0) && velocity[1].expression.is(0) && velocity[2].expression.is(0)));
    }
};

}  // namespace fluxmarch
