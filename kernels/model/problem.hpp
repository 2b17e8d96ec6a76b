// The plain description of what to march. It is complete and checked: the kernels report no user's mistakes.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "kernels/model/face_mesh.hpp"
#include "kernels/model/part.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"
#include "kernels/numerics/formula/program.hpp"
#include "kernels/numerics/integrators/integrators.hpp"

namespace fluxmarch {

enum class EquationKind { advection, burgers, diffusion, vector_burgers, gas };

enum class BoundaryKind : std::uint8_t {
    periodic,
    dirichlet,
    neumann,
    flux,
    robin,
    symmetry,
    outflow,
    // An outflow that carries its value where the flow turns inward.
    outflow_with_value
};

struct Patch {
    BoundaryKind kind = BoundaryKind::periodic;
    Formula value;
    Formula coefficient;
    // For a system, a value of each field in place of `value`.
    std::vector<Formula> state{};

    std::vector<Formula> values() const { return state.empty() ? std::vector<Formula>{value} : state; }
};

using PatchNumber = std::uint8_t;

// Which patch holds each boundary face.
struct BoundaryMap {
    Triple<bool> periodic{};
    // On a box, the lower ends of all lines and then their upper ends, or nothing if every axis is periodic.
    // On any other mesh, its boundaries.
    std::vector<PatchNumber> patch_of_face;
};

// A field's value in a cell. Cells count as a FaceMesh stores them, or with x fastest on a box.
using CellData = std::function<double(int field, Index cell)>;

// Places with their weights, which need not add up to 1.
using Nodes = std::vector<std::pair<Point, double>>;
// By cell, counted as in CellData.
using NodesOfCells = std::map<Index, Nodes>;

// The cells where a source is too narrow for the usual quadrature. The formulas here have no tables.
struct Subdivision {
    NodesOfCells cells;
    // One for each field.
    std::vector<Formula> sources;
    Formula source_slope;
};

struct Problem {
    Box box;
    // If given, the box tells only the dimension.
    std::shared_ptr<const FaceMesh> mesh;
    // On several ranks, the box or the mesh is one part with its halo. A marcher then shows only the cells it owns.
    std::shared_ptr<const Part> part;
    EquationKind equation = EquationKind::advection;
    Scheme scheme;
    IntegratorKind integrator = IntegratorKind::euler;
    // Whether some of Euler's steps may be taken by ssprk2.
    bool may_raise_order = false;

    // For Burgers' law these are the constant components of its direction.
    Triple<Formula> velocity;
    std::optional<Formula> stream_function;
    // A formula of t alone. If given, it multiplies the flow, which does not depend on t otherwise.
    std::optional<Formula> flow_factor;
    double gamma = 0;
    Formula diffusivity;
    Formula density;
    Formula source;
    // For a system, one for each amount that is marched in place of `source`, or none.
    std::vector<Formula> sources;
    // d source/dq, or for a system a bound on its stiffness.
    Formula source_slope;
    Subdivision subdivision;

    std::vector<Patch> patches;
    BoundaryMap boundaries;

    // One formula for each field as it is shown: for a gas, not as it is marched. `exact` may be empty.
    std::vector<Formula> initial;
    std::vector<Formula> exact;
    // If given, it stands in place of the initial formulas.
    CellData initial_data;

    // Whether Marcher::save will be used, which takes one more copy of the state.
    bool keeps_snapshot = false;
    bool is_steady = false;

    const FaceMesh& whole_mesh() const { return part ? *part->whole_mesh : *mesh; }

    Index cell_count() const { return mesh ? mesh->cells.count() : box.cell_count(); }
    const Integrator& longest_integrator() const {
        return integrator_of(may_raise_order ? IntegratorKind::ssprk2 : integrator);
    }
    int field_count() const { return static_cast<int>(initial.size()); }

    bool is_system() const { return field_count() > 1; }

    // Whether the source of a field has to be sampled at each stage.
    bool source_changes(int field) const {
        return (sources.empty() ? source : sources[static_cast<std::size_t>(field)]).variables.change_in_time();
    }

    bool flow_uses(Op variable) const {
        const Variables used = stream_function ? stream_function->variables
                                               : velocity[0].variables | velocity[1].variables | velocity[2].variables;
        return used.has(variable);
    }

    bool patches_change(Formula Patch::*formula) const {
        return std::any_of(patches.begin(), patches.end(),
                           [&](const Patch& patch) { return (patch.*formula).variables.has(Op::t); });
    }

    // Whether the step's rate can change, other than through the wave speed of a nonlinear law.
    bool rates_change() const {
        return flow_factor || flow_uses(Op::t) || patches_change(&Patch::coefficient) ||
               (diffusivity.variables | density.variables | source_slope.variables).change_in_time();
    }

    // The same, with the wave speed.
    bool rates_or_waves_change() const { return rates_change() || equation == EquationKind::burgers || is_system(); }

    // Whether stages differ only in the boundaries' values and the flow's factor, so that several can be under way at
    // once.
    bool lets_stages_wait() const {
        return !is_steady && !is_system() && density.is_constant() && !flow_uses(Op::t) &&
               !(diffusivity.variables | source.variables).change_in_time() && !patches_change(&Patch::coefficient);
    }

    // Whether the mass flux is the same through all faces of one axis.
    bool flow_is_uniform() const {
        return equation != EquationKind::advection ||
               (!stream_function && density.is_constant() && velocity[0].is_constant() && velocity[1].is_constant() &&
                velocity[2].is_constant());
    }
};

}  // namespace fluxmarch
