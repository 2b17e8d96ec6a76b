// One reader for each table of a case. Each may look at what those above it have read.
#pragma once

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
    // Empty under scheme.diffusion = "auto", which only the finished mesh can settle.
    std::optional<bool> wants_bounded_diffusion;
    Origin diffusion_origin;
};

struct Reading {
    Case& result;
    FormulaReader& formulas;
    Warnings& warnings;
    MeshPlan& plan;
    const Sorter& sort;
    // Takes the keys that are read from the table at hand.
    Value& record;

    Section section(const Value& table, const Names& keys) const { return {table, keys, record}; }
};

void read_mesh(const Value& table, const Reading& reading);
void read_equation(const Value& table, const Reading& reading);
void read_scheme(const Value& table, const Reading& reading);
void read_time(const Value& table, const Reading& reading);
void read_steady(const Value& table, const Reading& reading);
void read_initial(const Value& table, const Reading& reading);
void read_exact(const Value& table, const Reading& reading);
void read_boundaries(const Value& table, const Reading& reading);
void read_output(const Value& table, const Reading& reading);

// Parts of read_mesh: its first, and the one that follows the boundary conditions.
void read_box(Section& section, const Reading& reading);
void finish_mesh(const Reading& reading);

// A list with a formula for each field of a system. A gas's density and pressure must be positive if `is_state`.
std::vector<CaseFormula> read_field_list(const Value& value, Depends depends, bool is_state, const Reading& reading);
Sign sign_of_field(const Case& description, std::size_t field);
// The fields of the shock tube that `riemann` and `at` describe, as formulas of x and t.
std::vector<CaseFormula> read_shock_tube(Section& section, const Reading& reading);
// For a system whose tables have all been read.
void refuse_unfit_mesh(const Reading& reading);

// Shared by read_time and read_steady.
IntegratorKind automatic_integrator(const Case& description);
Index read_max_steps(Section& section, const Reading& reading);

// For a steady case whose tables have all been read.
void refuse_unsteady_case(const Case& description);

}  // namespace fluxmarch
