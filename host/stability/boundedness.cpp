#include "host/stability/boundedness.hpp"

#include <fmt/format.h>

#include "host/domain/box_patches.hpp"
#include "host/stability/trial_stepper.hpp"

namespace fluxmarch {
namespace {

// Enough for round-off to show an instability of 1% a step.
constexpr Index steps_within_bounds = 3000;
constexpr double allowed_excess = 1e-10;

bool gives_value(const BoundaryCondition& condition) {
    return condition.kind == BoundaryKind::dirichlet || condition.kind == BoundaryKind::robin ||
           condition.kind == BoundaryKind::outflow_with_value;
}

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

Range range_of_data(const Simulation& simulation) {
    const Case& description = simulation.description;
    const FieldStatistics initial = simulation.marcher->statistics().front();
    Range range{initial.min, initial.max};
    for_each_boundary_point(description, [&](PatchNumber patch, const Point& point) {
        if (gives_value(description.boundaries[patch])) {
            range.add(description.boundaries[patch].value.expression({point}));
        }
    });
    return range;
}

std::string why_extrema_say_nothing(const Case& description, const Range& data) {
    if (description.equation.is_system()) {
        return "the fields of a system feed one another, and make new extrema at any step";
    }
    if (!description.equation.source.expression.is(0)) {
        return "the source makes new extrema at any step";
    }
    for (const BoundaryCondition& condition : description.boundaries) {
        if (!gives_value(condition) && !condition.value.expression.is(0)) {
            return fmt::format("the flux through {} makes new extrema at any step", in_quotes(condition.name));
        }
    }
    return data.span() > allowed_excess * data.magnitude() ? "" : "the field is constant, and has no extrema to test";
}

Limit measure_boundedness(const Simulation& simulation, const Range& data, const Progress& progress) {
    TrialStepper stepper(simulation, progress);
    const double slack = allowed_excess * data.magnitude();
    const auto keeps_bounds = [&](double cfl) {
        stepper.start(fmt::format("extrema at cfl {:.4g}", cfl), cfl, steps_within_bounds);
        while (!stepper.is_finished() && stepper.advance(1)) {
            const FieldStatistics now = simulation.marcher->statistics().front();
            if (!std::isfinite(now.total) || now.min < data.low - slack || now.max > data.high + slack) {
                return false;
            }
        }
        return true;
    };
    return search_limit(keeps_bounds, simulation.description.cell_count());
}

}  // namespace fluxmarch
