// What an unstructured mesh still needs once its boundary conditions are known.
#include <fmt/format.h>

#include "host/domain/mesh_patches.hpp"
#include "host/domain/periodic.hpp"
#include "host/input/choose_diffusion.hpp"
#include "host/input/table_readers.hpp"
#include "host/mesh/dual.hpp"
#include "host/mesh/measures.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {

namespace {

void apply_area(const Expression& area, const Origin& origin, FaceMesh& mesh) {
    const auto area_at = [&](const Point& point, Sign sign, double round_off = 0) {
        const double value = std::abs(area({point})) <= round_off ? 0 : area({point});
        if (!std::isfinite(value) || value < 0 || (value == 0 && sign == Sign::positive)) {
            throw InputError(
                origin, "the formula " + complaint_about(std::isfinite(value), sign, " at " + point_text(point, 1)));
        }
        return value;
    };
    // It may fall to zero at a face, as on the axis of a cylinder.
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        mesh.sections[face] *= area_at(mesh.centre_of(face), Sign::not_negative,
                                       1e-10 * area({mesh.centroids.empty() ? mesh.centres[mesh.faces[face].left]
                                                                            : mesh.centroids[mesh.faces[face].left]}));
    }
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        const CornerPlaces corner{mesh.vertices.data(), mesh.cells[cell].first};
        mesh.volumes[cell] = 0;
        for (int number = 0; number < line_nodes; ++number) {
            const Node<double> node = node_of<double>(Shape::line, 1, number, corner);
            mesh.volumes[cell] += node.weight * area_at(corner(0) + node.offset, Sign::positive);
        }
    }
}

void refuse_radial_joins(const FaceMesh& mesh, const Origin& origin) {
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        if (const auto [left, right, join] = mesh.faces[face];
            join != no_id &&
            std::abs(mesh.joins[join].right_centre[1] - mesh.centres[right][1]) > 1e-6 * length(mesh.view(face).span)) {
            throw InputError(origin,
                             "an axisymmetric mesh can be periodic only along its axis, and this joins two radii. Give "
                             "the outer side another type");
        }
    }
}

// Otherwise a flow would pass through faces that have no area.
void refuse_flow_from_axis(const Case& description, const FaceMesh& mesh) {
    const std::optional<CaseFormula>& psi = description.equation.stream_function;
    for (const double share_of_run : {0.0, 0.37, 0.83}) {
        Range all;
        Range on_axis;
        for (Id vertex = 0; vertex < mesh.vertices.count() && psi; ++vertex) {
            const double value =
                psi->expression({mesh.vertices[vertex], share_of_run * description.time.end.value_or(1)});
            all.add(value);
            on_axis.add(mesh.vertices[vertex][1] == 0 ? value : NAN);
        }
        if (!on_axis.is_empty() && on_axis.span() > 1e-10 * all.magnitude()) {
            throw InputError(
                description.origin_of(*psi),
                "this varies along the axis, so fluid would spring from it. About an axis it is Stokes's stream "
                "function, with y u = dpsi/dy and y v = -dpsi/dx, such as y^2/2 for a uniform stream");
        }
    }
}

// By Pappus's theorem.
void revolve(FaceMesh& mesh) {
    mesh.is_axisymmetric = true;
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        mesh.volumes[cell] *= mesh.girth((mesh.centroids.empty() ? mesh.centres : mesh.centroids)[cell]);
    }
}

void refuse_mesh_unfit_for_system(const Reading& reading) {
    const Case& description = reading.result;
    const std::string& law = description.equation.info.name;
    if (!reading.plan.area.is(1)) {
        throw InputError(reading.plan.area_origin,
                         fmt::format("a {} system needs a cross-section of 1. Take this out, or use a 2-D mesh", law));
    }
    if (description.mesh->is_dual && description.equation.diffuses()) {
        throw InputError(
            reading.plan.volumes_origin,
            fmt::format("a {} system that diffuses needs control volumes that are cells. Use \"cell\"", law));
    }
    for (const Join& join : description.mesh->joins) {
        if (join.turn[0][0] + join.turn[1][1] + join.turn[2][2] < 3 - 1e-12) {
            throw InputError(description.boundaries_origin,
                             "the periodic sides of a system must be parallel, since a velocity among its fields is "
                             "not turned. Use symmetry, or mesh the whole ring");
        }
    }
}

}  // namespace

void finish_mesh(const Reading& reading) {
    MeshPlan& plan = reading.plan;
    if (plan.axis_origin) {
        BoundaryCondition& axis = reading.result.boundaries.emplace_back();
        axis.fields.assign(reading.result.fields.size(), {BoundaryKind::symmetry, {}, {}});
        axis.origin = *plan.axis_origin;
    }
    List<PatchNumber> patches = map_boundary_faces(reading.result, *plan.connected, reading.warnings);
    const bool turns = join_periodic_faces(reading.result, *plan.connected, patches);
    if (turns && plan.volumes != ControlVolumes::cell) {
        throw InputError(plan.volumes_origin,
                         "control volumes around vertices cannot be periodic through a rotation. Use \"cell\"");
    }
    FaceMesh mesh =
        plan.volumes == ControlVolumes::cell
            ? std::move(plan.connected->mesh)
            : make_dual(*plan.connected, plan.volumes == ControlVolumes::voronoi, patches, plan.volumes_origin);
    for (Id cell = 0; cell < mesh.cells.count() && mesh.is_dual && !reading.data.regions.empty(); ++cell) {
        reading.data.cells_of_file.push_back(largest_overlapped(mesh, cell, plan.connected->mesh));
    }
    plan.connected.reset();
    if (turns && !reading.result.equation.diffusivity_tensor.empty()) {
        throw InputError(
            reading.result.boundaries_origin,
            "a diffusivity_tensor is not turned at periodic sides, so they must be parallel. Mesh the whole ring");
    }
    if (!plan.area.is(1)) {
        apply_area(plan.area, plan.area_origin, mesh);
    }
    if (plan.axis_origin) {
        refuse_radial_joins(mesh, reading.result.boundaries_origin);
        refuse_flow_from_axis(reading.result, mesh);
        revolve(mesh);
    }
    find_cells_behind_boundary(mesh);
    reading.result.mesh = std::make_shared<const FaceMesh>(std::move(mesh));
    reading.result.patch_of_boundary_face = patches;
    choose_diffusion(reading);
    if (reading.result.equation.info.is_system) {
        refuse_mesh_unfit_for_system(reading);
    }
}

}  // namespace fluxmarch
