// The plain description of what to march. It is complete and checked: the kernels report no user's mistakes.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "kernels/model/face_mesh.hpp"
#include "kernels/model/field_source.hpp"
#include "kernels/model/part.hpp"
#include "kernels/model/step_classes.hpp"
#include "kernels/numerics/boundaries/condition.hpp"
#include "kernels/numerics/equations/equation_info.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"
#include "kernels/numerics/formula/flux_formulas.hpp"
#include "kernels/numerics/integrators/splitting.hpp"

namespace fluxmarch {

struct FieldCondition {
    BoundaryKind kind = BoundaryKind::periodic;
    FieldSource value;
    FieldSource coefficient;
    // Of flux and robin, on a patch where any depends on the fields: what enters per unit area, and its slope in q.
    FieldSource inflow{};
    FieldSource inflow_slope{};

    bool follows_fields() const { return (value.variables() | coefficient.variables()).has(Op::q); }
};

// One condition for each field. If one is periodic, or a wall of a law with a velocity, all are.
using Patch = std::vector<FieldCondition>;

using PatchNumber = std::uint8_t;

// Which patch holds each boundary face.
struct BoundaryMap {
    Triple<bool> periodic{};
    // On a box, the lower ends of all lines and then their upper ends, or nothing if every axis is periodic.
    // On any other mesh, its boundary faces.
    std::vector<PatchNumber> patch_of_face;
    // Under hancock: the patches with a given flux that the flow crosses.
    std::vector<PatchNumber> crossed_patches{};

    bool is_crossed(std::size_t patch) const {
        return std::count(crossed_patches.begin(), crossed_patches.end(), patch) > 0;
    }
};

// Places with their weights, which need not add up to 1.
using Nodes = std::vector<std::pair<Point, double>>;
// By cell, counted as in CellValues.
using NodesOfCells = std::map<Index, Nodes>;

// The cells where a source is too narrow for the usual quadrature, and the problem's formulas without tables.
struct Subdivision {
    NodesOfCells cells;
    std::vector<Formula> sources;
    std::vector<Formula> source_slopes;
    // If given, the sources of all other cells, which lack the point sources.
    std::vector<FieldSource> spread_sources{};
};

// The fields fall into groups that their fluxes couple. A system is one group. Each field of a scalar law is a group of
// its own, and all of them share the flow and the density.
struct Problem {
    Box box;
    // If given, the box tells only the dimension.
    std::shared_ptr<const FaceMesh> mesh;
    // On several ranks, the box or the mesh is one part with its halo. A marcher then shows only the cells it owns.
    std::shared_ptr<const Part> part;

    // A row of the table of equations, and what the table says of it.
    int equation_row = 0;
    EquationInfo equation;
    // As EquationInfo lists them.
    std::vector<double> parameters;
    // As in LawSetup. Only a law with a pressure takes the vector.
    bool has_forces = false;
    Point gravity{};
    // Of a law that is_formula.
    FluxProgram flux_program;

    Scheme scheme;
    IntegratorKind integrator = IntegratorKind::euler;
    // Whether rkl2 takes only diffusion and sources, and leaves convection to the sweeps of hancock.
    bool splits_legendre = false;
    // Whether some of Euler's steps may be taken by ssprk2.
    bool may_raise_order = false;
    // Given under local steps, each of which is one stage of euler's. Cells then lie in the order of their bands, first
    // the owned ones and then the halo, and boundary faces in the order of their cells.
    std::shared_ptr<const StepClasses> step_classes;
    // Whether Hancock's predictor comes before each of them.
    bool predicts_local_steps = false;

    // Or the constant components of a direction.
    Triple<FieldSource> velocity;
    std::optional<FieldSource> stream_function;
    // A formula of t alone. If given, it multiplies the flow, which does not depend on t otherwise.
    std::optional<Formula> flow_factor;
    FieldSource density{1.0};

    // One for each field. A source adds to the conserved variable.
    std::vector<FieldSource> diffusivities;
    std::vector<FieldSource> sources;
    // If given, its upper triangle row by row, for all fields. Their diffusivities are then the mean of its diagonal.
    std::vector<FieldSource> diffusivity_tensor;
    // One for each group: d source/dq, or a bound on the stiffness of sources that couple fields.
    std::vector<FieldSource> source_slopes;
    Subdivision subdivision;

    std::vector<Patch> patches;
    BoundaryMap boundaries;

    // One for each primitive field. `exact` may be empty.
    std::vector<FieldSource> initial;
    std::vector<FieldSource> exact;

    // Whether Marcher::save will be used, which takes one more copy of the state.
    bool keeps_snapshot = false;
    // Whether a coefficient takes data that change in time.
    bool has_changing_data = false;
    // Only a scalar law can be.
    bool is_steady = false;

    const FaceMesh& whole_mesh() const { return part ? *part->whole_mesh : *mesh; }

    Index cell_count() const { return mesh ? mesh->cells.count() : box.cell_count(); }

    bool is_split() const { return integrator == IntegratorKind::hancock || splits_legendre; }

    bool predicts() const { return is_split() || predicts_local_steps; }

    // It has no stages unless the problem is_split.
    Splitting splitting() const {
        const bool has_sources = !std::all_of(sources.begin(), sources.end(), std::mem_fn(&FieldSource::is_zero));
        const bool follows_fields = diffuses() || variables_of(sources).has(Op::q) || !equation.convects;
        return is_split() ? Splitting{equation.convects ? (mesh ? 1 : box.dimension) : 0,
                                      follows_fields ? 2 : (has_sources ? 1 : 0), splits_legendre}
                          : Splitting{};
    }

    // 0 if each step has its own count.
    int most_stages() const {
        return is_split() ? splitting().stage_count() : (may_raise_order ? 2 : integrator_of(integrator).stage_count);
    }

    // The part of a split step that takes a given flux, whole, so that its total is exact. That is diffusion where
    // nothing else could carry it on.
    Terms taker_of_flux(std::size_t patch, int field) const {
        const bool only_diffuses =
            equation.flow != FlowKind::none && !diffusivities.data()[field].is_zero() && !boundaries.is_crossed(patch);
        return only_diffuses || !equation.convects ? Terms::diffusion : Terms::convection;
    }

    int field_count() const { return static_cast<int>(initial.size()); }
    // A marcher shows only these. The others are the law's fixed fields, whose initial values are their conserved ones.
    int moving_field_count() const { return field_count() - equation.fixed_fields; }
    bool has_gravity() const { return length(gravity) > 0; }
    int group_size() const { return equation.is_system ? field_count() : 1; }
    int group_count() const { return field_count() / group_size(); }

    bool diffuses() const {
        return !std::all_of(diffusivities.begin(), diffusivities.end(), std::mem_fn(&FieldSource::is_zero));
    }

    // Whether the nodes of a dual mesh hold their Dirichlet values. A system meets a given state through its flux.
    bool holds_nodes() const { return mesh && mesh->is_dual && !equation.is_system; }

    bool flow_uses(Op variable) const {
        return (stream_function ? stream_function->variables()
                                : velocity[0].variables() | velocity[1].variables() | velocity[2].variables())
            .has(variable);
    }

    template <class Test>
    bool any_condition(const Test& test) const {
        return std::any_of(patches.begin(), patches.end(),
                           [&](const Patch& patch) { return std::any_of(patch.begin(), patch.end(), test); });
    }

    bool boundaries_follow_fields() const { return any_condition(std::mem_fn(&FieldCondition::follows_fields)); }

    bool patches_change(FieldSource FieldCondition::*source) const {
        return boundaries_follow_fields() || any_condition([&](const FieldCondition& condition) {
                   return (condition.*source).variables().has(Op::t);
               });
    }

    // Whether the step's rate can change, other than through the wave speed of a nonlinear law.
    bool rates_change() const {
        return flow_factor || flow_uses(Op::t) || patches_change(&FieldCondition::coefficient) ||
               (variables_of(diffusivities) | density.variables() | variables_of(source_slopes)).change_in_time();
    }

    // The same, with the wave speed.
    bool rates_or_waves_change() const { return rates_change() || !equation.is_linear; }

    // Whether stages differ only in the boundary values and the flow's factor, so that several can be under way at
    // once.
    bool lets_stages_wait() const { return !flow_uses(Op::t) && lets_stages_wait_but_for_flow(); }

    bool lets_stages_wait_but_for_flow() const {
        return !is_steady && density.is_constant() &&
               !(variables_of(diffusivities) | variables_of(sources)).change_in_time() &&
               !patches_change(&FieldCondition::coefficient);
    }

    bool has_steady_peclet_weights() const {
        return scheme.peclet_weighting != PecletWeighting::none && equation.is_linear && !flow_factor &&
               !flow_uses(Op::t) && !(variables_of(diffusivities) | density.variables()).change_in_time();
    }

    // Whether the mass flux is the same through all faces of one axis.
    bool flow_is_uniform() const {
        return equation.flow != FlowKind::velocity ||
               (!stream_function && density.is_constant() && velocity[0].is_constant() && velocity[1].is_constant() &&
                velocity[2].is_constant());
    }
};

}  // namespace fluxmarch
