// One reader for each table of a case. Each may look at what those above it have read.
#pragma once

#include "host/input/data_plan.hpp"
#include "host/input/formula_reader.hpp"
#include "host/input/section.hpp"
#include "host/mesh/connect.hpp"

namespace fluxmarch {

enum class ControlVolumes { cell, median_dual, voronoi };

// An unstructured mesh that waits for its boundary conditions, since periodic ones join its faces.
struct MeshPlan {
    std::optional<ConnectedMesh> connected;
    ControlVolumes volumes = ControlVolumes::cell;
    Origin volumes_origin;
    Expression area{1.0};
    Origin area_origin;
    // Given if the mesh is axisymmetric.
    std::optional<Origin> axis_origin;
    // Whether a diffusivity is a tensor, which only an unstructured mesh carries.
    bool has_tensor = false;
    // Empty under scheme.diffusion = "auto", which only the finished mesh can settle.
    std::optional<bool> wants_bounded_diffusion;
    Origin diffusion_origin;
    Origin convection_origin;
    Origin local_steps_origin;
};

struct Reading {
    Case& result;
    FormulaReader& formulas;
    Warnings& warnings;
    MeshPlan& plan;
    DataPlan& data;
    const Sorter& sort;
    // Takes the keys that are read from the table at hand.
    Value& record;

    Section section(const Value& table, const Names& keys) const { return {table, keys, record}; }
};

void read_mesh(const Value& table, const Reading& reading);
void read_regions(const Value& table, const Reading& reading);
void read_point_tables(const Value& table, const Reading& reading);
void read_equation(const Value& table, const Reading& reading);
void read_scheme(const Value& table, const Reading& reading);
void read_time(const Value& table, const Reading& reading);
void read_steady(const Value& table, const Reading& reading);
void read_initial(const Value& table, const Reading& reading);
void read_exact(const Value& table, const Reading& reading);
void read_boundaries(const Value& table, const Reading& reading);
void read_output(const Value& table, const Reading& reading);

// [data] comes before the constants, which may use it. It gives the names that it defines.
Scope read_data(const Value& table, const Value& constants, const Case& description, DataPlan& plan, Value& record,
                Warnings& warnings);

// Once the mesh is finished, in this order.
void place_data(const Reading& reading);
void place_regions(const Reading& reading);
void place_finer_run(const Reading& reading);
// After the narrow sources have been subdivided.
void place_point_sources(const Reading& reading);

using FieldFormulas = std::vector<CaseFormula>;
// Gives nothing for a region that leaves them as they are.
using RegionReader = std::function<std::optional<FieldFormulas>(PlannedRegion&)>;

// These formulas outside all regions, and in each those that it gives for `key`.
FieldFormulas merge_regions(const std::string& key, const FieldFormulas& formulas, const RegionReader& read,
                            const Reading& reading);
// The same for a key that a region writes as the case itself does.
FieldFormulas with_regions(const std::string& key, const FieldFormulas& formulas,
                           const std::function<FieldFormulas(const Value&)>& read, const Reading& reading);
// For each cell, the number of the first region that holds it.
Expression region_numbers(const Reading& reading);

// Parts of read_equation.
void read_diffusivities(Section& section, const Reading& reading);
void add_point_sources(const Reading& reading);

// A list with a number for each axis.
Point read_point(const Value& value, const Reading& reading);
// `subject` is as "the probe".
[[noreturn]] void refuse_outside(const Origin& origin, const std::string& subject, const Point& point, const Box& box);

// Parts of read_mesh: its first, and the one that follows the boundary conditions.
void read_box(Section& section, const Reading& reading);
void finish_mesh(const Reading& reading);

// Of a law that is_formula: a part of read_equation, and one that follows the initial and boundary data.
void read_fluxes(Section& section, const Reading& reading);
void finish_fluxes(const Value& scheme, const Reading& reading);

// Parts of read_equation, for the keys that only some laws take. The second follows the sources.
void read_forces(Section& section, const Reading& reading);
void settle_forces(const Reading& reading);

// The values of equation.type.
Names equation_types();
// Empty unless [equation] names fields and its type takes them. Constants may use them, so they are read first.
Names read_field_names(const Value& equation);

// A state has the signs of the fields, and a coefficient is not negative.
enum class FieldListRole { state, source, coefficient };

struct FieldListRules {
    FieldListRole role;
    Depends depends;
    // If given, the entries of the other fields are passed over.
    std::vector<bool> is_needed{};
};

// A list in the order of `names`, or if `may_be_shared` one entry for all.
std::vector<Value> items_for_fields(const Value& value, const Names& names, bool may_be_shared);
// A formula for each field. Those from one entry have one id.
std::vector<CaseFormula> read_field_list(const Value& value, const FieldListRules& rules, const Reading& reading);
// The fields of the shock tube that `riemann` and `at` describe, as formulas of x and t.
std::vector<CaseFormula> read_shock_tube(Section& section, const Reading& reading);

// Shared by read_time and read_steady.
IntegratorKind automatic_integrator(const Case& description);
Index read_max_steps(Section& section, const Reading& reading);

// For a case that asks for them, once all its tables have been read.
void settle_local_steps(const Reading& reading);

// For a steady case whose tables have all been read.
void refuse_unsteady_case(const Case& description);

}  // namespace fluxmarch
