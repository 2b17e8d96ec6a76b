#include "kernels/unstructured/marcher.hpp"

#include "kernels/unstructured/held_nodes.hpp"
#include "kernels/unstructured/local_marcher.hpp"

namespace fluxmarch {

std::unique_ptr<Marcher> make_unstructured_marcher(const Executor& executor, const Problem& problem) {
    const MeshSites sites(executor, problem);
    const Layout layout(*problem.mesh);
    if (problem.step_classes) {
        return std::make_unique<LocalMarcher>(problem, sites, layout, held_nodes(problem));
    }
    return std::make_unique<MeshMarcher>(problem, sites, layout, held_nodes(problem));
}

// An upper bound.
double unstructured_bytes(const Problem& problem) {
    constexpr double real = sizeof(Real);
    constexpr double id = sizeof(Id);
    const FaceMesh& mesh = *problem.mesh;
    const double vector = real * mesh.dimension;
    // A GPU's slices have gaps, and its clusters repeat some corners.
    const double half_faces = thread_per_cell ? Layout::lists_of(mesh).size() : 2.0 * mesh.faces.count();
    const double corners =
        thread_per_cell ? 1.5 * ListLayout::of_starts(mesh.cells.first).size() : mesh.cells.corners.count();
    const double cells = mesh.cells.count();
    const double vertices = mesh.vertices.count();
    const double fields = problem.field_count();
    // A coefficient that changes keeps the places at which it is sampled.
    const double of_sampling = 2 * (sizeof(double) + real) * mesh.dimension * (vertices + cells) + 2 * id * corners;
    const double of_any_case =
        (StagedMarcher::bytes_of_a_cell(problem) + LocalMarcher::bytes_of_a_cell(problem) + 6 * id +
         (4 + fields * (problem.predicts() ? 2 : 1) + (problem.equation.is_quadratic ? 1 : 0)) * real +
         (MeshMarcher::converts_in_sweeps(problem) ? StagedMarcher::primitive_arrays(problem) * real : 0) +
         InflowList::slots_for(problem) * (id + real)) *
            cells +
        (3 * id + 3 * fields * real) * half_faces + of_sampling;
    const double of_flow = (real + 2 * vector) * half_faces;
    const double of_gradients =
        2 * (id + vector) * corners + (id + 3 * real + 2 * vector) * half_faces + 2 * vector * cells +
        (2 * id + 7 * real * Gradients::fields_at_once(mesh.dimension, problem.field_count())) * vertices +
        fields * BoundaryFits::bytes_of_a_face * mesh.boundary_faces.count();
    const double of_bounded_skew =
        6 * id * corners + (id + 5 * real + 4 * vector) * half_faces + 2 * real * cells + (32 + 2 * real) * vertices;
    return of_any_case + (MeshFaces::has_speeds(problem) || problem.equation.convects ? of_flow : 0) +
           (Gradients::needs_of(problem).any() || problem.has_gravity() ? of_gradients : 0) +
           (problem.scheme.limits_skew ? fields * of_bounded_skew : 0) +
           Halo::bytes(problem.part.get(), problem.field_count()) + (16 << 20);
}

}  // namespace fluxmarch
