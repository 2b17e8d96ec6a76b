#include "host/stability/boundedness.hpp"

#include <fmt/format.h>

#include "host/domain/box_patches.hpp"
#include "host/stability/trial_stepper.hpp"

namespace fluxmarch {
namespace {

// Enough for round-off to show an instability of 1% a step.
constexpr Index steps_within_bounds = 3000;
constexpr double allowed_excess = 1e-10;

// Calls visit(patch, point) at the centre and the corners of each boundary face.
template <class Visit>
void for_each_boundary_point(const Case& description, const Visit& visit) {
    Warnings repeated;
    const BoundaryMap map = map_boundaries(description, repeated);
    const PatchNumber* patch = map.patch_of_face.data();
    if (const FaceMesh* const mesh = description.mesh.get()) {
        for (const Id face : mesh->boundary_faces) {
            visit(*patch, mesh->centre_of(face));
            for (const Id corner : mesh->face_shapes[face]) {
                visit(*patch, mesh->vertices[corner]);
            }
            ++patch;
        }
        return;
    }
    const Box& box = description.box;
    for (int side = 0; side < 6 && !map.patch_of_face.empty(); ++side) {
        const int axis = side % 3;
        Box face_grid = box;
        face_grid.cells[axis] = 1;
        for (Index line = 0; line < box.line_count(axis); ++line, ++patch) {
            const Triple<Index> cell = face_grid.cell_at(line);
            for (int node = 0; node <= 8 && !map.periodic[axis]; ++node) {
                Point position{};
                for (int along = 0; along < 3; ++along) {
                    position[along] = static_cast<double>(cell[along]) + (node == 8 ? 0.5 : (node >> along) & 1);
                }
                position[axis] = side < 3 ? 0 : static_cast<double>(box.cells[axis]);
                visit(*patch, box.point(position));
            }
        }
    }
}

}  // namespace

std::vector<Range> ranges_of_data(const Simulation& simulation) {
    const Case& description = simulation.description;
    std::vector<Range> ranges;
    for (const FieldStatistics& initial : simulation.marcher->statistics()) {
        ranges.push_back({initial.min, initial.max});
    }
    for_each_boundary_point(description, [&](PatchNumber patch, const Point& point) {
        for (std::size_t field = 0; field < ranges.size(); ++field) {
            if (const FieldBoundary& condition = description.boundaries[patch].fields[field]; condition.gives_value()) {
                ranges[field].add(condition.value.expression({point}));
            }
        }
    });
    return ranges;
}

std::string why_extrema_say_nothing(const Case& description, const std::vector<Range>& data) {
    if (description.equation.info.is_system) {
        return "the fields of a system feed one another, and make new extrema at any step";
    }
    if (!are_zero(description.equation.sources)) {
        return "the source makes new extrema at any step";
    }
    for (const BoundaryCondition& condition : description.boundaries) {
        for (const FieldBoundary& field : condition.fields) {
            if (!field.gives_value() && !field.value.expression.is(0)) {
                return fmt::format("the flux through {} makes new extrema at any step", in_quotes(condition.name));
            }
        }
    }
    const auto varies = [](const Range& range) { return range.span() > allowed_excess * range.magnitude(); };
    return std::any_of(data.begin(), data.end(), varies) ? "" : "the field is constant, and has no extrema to test";
}

Limit measure_boundedness(const Simulation& simulation, const std::vector<Range>& data, const Progress& progress) {
    TrialStepper stepper(simulation, progress);
    const auto is_within = [](const Range& range, const FieldStatistics& now) {
        const double slack = allowed_excess * range.magnitude();
        return std::isfinite(now.total) && now.min >= range.low - slack && now.max <= range.high + slack;
    };
    const auto keeps_bounds = [&](double cfl) {
        stepper.start(fmt::format("extrema at cfl {:.4g}", cfl), cfl, steps_within_bounds);
        while (!stepper.is_finished() && stepper.advance(1)) {
            if (!std::equal(data.begin(), data.end(), simulation.marcher->statistics().begin(), is_within)) {
                return false;
            }
        }
        return true;
    };
    return search_limit(keeps_bounds, simulation.description.cell_count());
}

}  // namespace fluxmarch
