// A case as plain, checked data.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/case/equation.hpp"
#include "host/case/value.hpp"
#include "host/support/errors.hpp"
#include "host/text/words.hpp"
#include "kernels/model/problem.hpp"
#include "kernels/model/step_classes.hpp"

namespace fluxmarch {

// This only keeps indices from overflowing. The need for memory is checked once the back end is known.
constexpr double most_cells = 1e15;

// It has `end` or `steps`, and at most one of `cfl` and `dt`. A steady case has none of them.
struct TimeSettings {
    std::optional<double> end;
    std::optional<Index> steps;
    std::optional<double> cfl;
    std::optional<double> dt;
    IntegratorKind integrator = IntegratorKind::euler;
    Index max_steps = 0;
    Origin length_origin;
    Origin step_origin;
    // The error that a step may cause in sources and changing data, over the field's range. From 1 on it is not
    // watched.
    double tolerance = 1;
    // Whether ssprk2 takes the steps for which euler is too coarse.
    bool may_raise_order = false;
    bool asks_for_local_steps = false;

    bool controls_error() const { return tolerance < 1; }
};

enum class SteadyMethod { march, direct };

constexpr std::array<const char*, 2> steady_method_names{"march", "direct"};

struct SteadySettings {
    SteadyMethod method = SteadyMethod::march;
    double tolerance = 0;
    Origin origin;
};

struct FieldBoundary {
    BoundaryKind kind = BoundaryKind::periodic;
    CaseFormula value;
    CaseFormula coefficient;

    bool gives_inflow() const { return kind == BoundaryKind::flux || kind == BoundaryKind::robin; }
    bool follows_fields() const {
        return (value.expression.variables() | coefficient.expression.variables()).has(Op::q);
    }

    // What enters per unit area, from the fields at the face, if it gives_inflow. It is that of field number `field`.
    Expression inflow(int field) const {
        const Expression drop = Expression::apply(Op::subtract, {value.expression, Expression::variable(Op::q, field)});
        return kind == BoundaryKind::robin ? Expression::apply(Op::multiply, {coefficient.expression, drop})
                                           : value.expression;
    }

    // Whether the value is one of the field itself, rather than of a gradient or a flux.
    bool gives_value() const {
        return kind == BoundaryKind::dirichlet || kind == BoundaryKind::robin ||
               kind == BoundaryKind::outflow_with_value;
    }
};

struct BoundaryCondition {
    static constexpr const char* default_name = "default";

    std::string name;
    // 2 * axis for a lower side of the box, and one more for an upper side.
    std::optional<int> side;
    std::optional<Expression> where;
    // Of a periodic condition on an unstructured mesh; may be empty.
    std::string partner;
    // One for each field.
    std::vector<FieldBoundary> fields;
    Origin origin;

    // The case does not list that of the axis of a body of revolution.
    bool is_axis() const { return name.empty() && !where; }
    bool is_periodic() const { return fields.front().kind == BoundaryKind::periodic; }

    bool follows_fields() const {
        return std::any_of(fields.begin(), fields.end(), std::mem_fn(&FieldBoundary::follows_fields));
    }
    // Whether it lets no flow through: it is closed, or gives a flux that only a wall can have.
    bool is_wall() const {
        return std::all_of(fields.begin(), fields.end(), [](const FieldBoundary& own) {
            return own.kind == BoundaryKind::symmetry ||
                   (own.kind == BoundaryKind::flux && (own.value.expression.is(0) || own.follows_fields()));
        });
    }
    // For any field.
    bool has(BoundaryKind kind) const {
        return std::any_of(fields.begin(), fields.end(), [&](const FieldBoundary& own) { return own.kind == kind; });
    }
    bool has_only(BoundaryKind kind) const {
        return std::all_of(fields.begin(), fields.end(), [&](const FieldBoundary& own) { return own.kind == kind; });
    }
};

constexpr Index most_frames = 100'000;

// A value at a point is this sum over cells, kept within the range of their values. Outside the mesh it has none.
struct PointStencil {
    Point place;
    std::vector<std::pair<Index, double>> weights{};
};

struct OutputLine {
    std::string name;
    std::vector<PointStencil> points;
};

// What a frame may hold beside the fields.
enum class FrameExtra { velocity, diffusivity, region };
constexpr std::array<const char*, 3> frame_extra_names{"velocity", "diffusivity", "region"};

struct OutputSettings {
    std::optional<double> every;
    bool vtk = false;
    bool csv = false;
    bool report = false;
    // The cells that they lie in.
    std::vector<Index> probes{};
    std::optional<double> checkpoint_every{};
    // Further frames: at these times, which rise, and after each multiple of so many steps.
    std::vector<double> times{};
    std::optional<Index> every_steps{};
    Origin frames_origin{};
    // One for each probe if they interpolate, and else none.
    std::vector<PointStencil> probe_stencils{};
    std::vector<OutputLine> lines{};
    std::set<FrameExtra> extras{};

    bool png = false;
    bool gif = false;

    bool has_pictures() const { return report || png || gif; }
    bool writes_fields() const { return vtk || csv || has_pictures(); }
};

inline std::string too_many_frames(double frames) {
    return "this makes " + counted(frames, "frame") + ", and the limit is " + counted(most_frames, "frame") +
           ". Give a longer time between frames";
}

// A table under [data], or the cells of a region.
struct CaseData {
    // As "data.inflow".
    Origin origin;
    // Empty unless it comes from a file of its own.
    std::string file;
    std::shared_ptr<const Data> data;
    // The time up to which a march may use it.
    double last_time = HUGE_VAL;
    // Whether the mesh or the equation depends on it.
    bool shapes_equation = true;
    // Null unless it stands in for a file.
    std::shared_ptr<const GivenArray> array{};
};

struct Case {
    std::string name;
    // The file that it came from.
    std::string source;
    std::string title;
    // The keys that took effect, with overrides and defaults filled in. Variants of the case start from them.
    std::shared_ptr<const Value> settings;
    // The same as TOML.
    std::string text;

    // With an unstructured mesh, the box around it.
    Box box;
    std::shared_ptr<const FaceMesh> mesh;
    std::vector<PatchNumber> patch_of_boundary_face;
    double loading_seconds = 0;
    // Whether a file or a list of faces sets the cells, rather than mesh.cells.
    bool has_fixed_cells = false;
    Origin cells_origin;
    Equation equation;
    std::vector<CaseData> data;
    // The number of the first table under [region] that holds a cell, from 1, or else 0.
    Expression region_numbers;
    // Where a source is too narrow for the usual quadrature, or is a point.
    NodesOfCells subdivided_cells;
    Scheme scheme;
    // As "muscl (mc)"; empty where nothing is convected.
    std::string scheme_name;
    // Empty for the plain `central`.
    std::string diffusion_name;
    TimeSettings time;
    // Null unless the case asks for local steps, and its cells differ enough for them to pay.
    std::shared_ptr<const StepClasses> step_classes;
    std::optional<SteadySettings> steady;

    // The names in equation.info.
    Names fields;
    // One formula for each field. `exact` may be empty.
    std::vector<CaseFormula> initial;
    std::vector<CaseFormula> exact;
    // If given, they are its values, and hold at the end alone.
    std::string exact_file;
    // If a file is given, its data stand in place of the initial formulas.
    std::string initial_file;
    Origin initial_file_origin;
    std::vector<CellValues> initial_data;

    std::vector<BoundaryCondition> boundaries;
    Origin boundaries_origin;
    OutputSettings output;

    std::vector<Origin> formula_origins;

    const std::string& total_name(std::size_t field) const {
        const FieldInfo& info = equation.info.fields[field];
        return info.conserved.empty() ? info.name : info.conserved;
    }

    const Origin& origin_of(const CaseFormula& formula) const { return formula_origins.data()[formula.id]; }

    // Whether a boundary gives some field no value for a flow that enters.
    bool has_gradient_boundary() const {
        return std::any_of(boundaries.begin(), boundaries.end(), [](const BoundaryCondition& condition) {
            return condition.has(BoundaryKind::outflow) || condition.has(BoundaryKind::neumann);
        });
    }

    // The places in `boundaries` of those that something can leave through.
    std::vector<std::size_t> open_boundaries() const {
        std::vector<std::size_t> patches;
        for (std::size_t patch = 0; patch < boundaries.size(); ++patch) {
            patches.insert(patches.end(), boundaries[patch].is_periodic() || boundaries[patch].is_axis() ? 0 : 1,
                           patch);
        }
        return patches;
    }

    // Whether convection has stages of its own, between two halves of diffusion and sources.
    bool is_split() const { return time.integrator == IntegratorKind::hancock || splits_legendre(); }
    bool splits_legendre() const { return time.integrator == IntegratorKind::rkl2 && equation.convects(); }
    bool is_solved_directly() const { return steady && steady->method == SteadyMethod::direct; }

    // Of the control volumes, in the user's own order.
    Index cell_count() const { return mesh ? mesh->cells.count() : box.cell_count(); }
    // Of an array over the cells, whose last axis is the fastest: z, y and x on a box, and else only one.
    std::vector<Index> array_shape() const {
        return mesh ? std::vector<Index>{cell_count()}
                    : std::vector<Index>(std::make_reverse_iterator(box.cells.items + box.dimension),
                                         std::make_reverse_iterator(box.cells.items));
    }

    // Where a cell lies in the arrays of a mesh.
    Index place_of(Index cell) const { return mesh ? mesh->places[cell] : cell; }
    Point centre(Index cell) const { return mesh ? mesh->centres[mesh->places[cell]] : box.centre(box.cell_at(cell)); }
    // Of a cell as CellValues count them.
    Point stored_centre(Index place) const { return mesh ? mesh->centres[place] : centre(place); }
    double stored_volume(Index place) const { return mesh ? mesh->volumes[place] : volume(place); }
    double volume(Index cell) const { return mesh ? mesh->volumes[mesh->places[cell]] : box.volume(box.cell_at(cell)); }
    // As in FaceMesh.
    double girth(const Point& place) const { return mesh ? mesh->girth(place) : 1; }
    // As "64 x 64", or the count on an unstructured mesh.
    std::string cells_text() const { return mesh ? std::to_string(cell_count()) : fluxmarch::cells_text(box); }
};

}  // namespace fluxmarch
