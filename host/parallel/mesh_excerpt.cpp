#include "host/parallel/mesh_excerpt.hpp"

#include <numeric>

namespace fluxmarch {
namespace {

// Some cells of a mesh, with their boundary faces and the faces between them in the same order as before. Under local
// steps the boundary faces follow their cells.
class MeshExcerpt {
public:
    FaceMesh mesh;
    std::vector<PatchNumber> patch_of_boundary_face;
    List<Id> number_of_cell;

    MeshExcerpt(const Problem& problem, const List<Id>& cells)
        : number_of_cell(List<Id>::filled(problem.mesh->cells.count(), no_id)),
          whole_(*problem.mesh),
          number_of_vertex_(List<Id>::filled(whole_.vertices.count(), no_id)),
          number_of_class_(number_of_vertex_) {
        mesh.dimension = whole_.dimension;
        mesh.is_dual = whole_.is_dual;
        mesh.is_axisymmetric = whole_.is_axisymmetric;
        for (const Id cell : cells) {
            number_of_cell[cell] = mesh.cells.count();
            copy_shape(whole_.cells, cell, mesh.cells);
            copy_entry(&FaceMesh::centres, cell);
            copy_entry(&FaceMesh::centroids, cell);
            copy_entry(&FaceMesh::volumes, cell);
        }
        List<Id> number_of_face;
        for (Id face = 0; face < whole_.faces.count(); ++face) {
            number_of_face.push_back(copy_face(face));
        }
        List<Id> boundaries = List<Id>::filled(whole_.boundary_faces.count());
        std::iota(boundaries.begin(), boundaries.end(), 0);
        if (problem.step_classes) {
            const auto cell_of = [&](Id boundary) {
                return number_of_cell[whole_.faces[whole_.boundary_faces[boundary]].left];
            };
            std::stable_sort(boundaries.begin(), boundaries.end(),
                             [&](Id one, Id other) { return cell_of(one) < cell_of(other); });
        }
        for (const Id boundary : boundaries) {
            if (const Id face = number_of_face[whole_.boundary_faces[boundary]]; face != no_id) {
                const Id behind = number_of_cell[whole_.behind_boundary[boundary]];
                mesh.boundary_faces.push_back(face);
                mesh.behind_boundary.push_back(behind != no_id ? behind : mesh.faces[face].left);
                patch_of_boundary_face.push_back(problem.boundaries.patch_of_face.data()[boundary]);
            }
        }
    }

private:
    template <class Entry>
    void copy_entry(List<Entry> FaceMesh::*list, Id position) {
        if (!(whole_.*list).empty()) {
            (mesh.*list).push_back((whole_.*list)[position]);
        }
    }

    void copy_shape(const Shapes& from, Id number, Shapes& to) {
        List<Id> corners;
        for (const Id vertex : from[number]) {
            if (number_of_vertex_[vertex] == no_id) {
                Id& its_class = number_of_class_[whole_.vertex_classes[vertex]];
                number_of_vertex_[vertex] = mesh.vertices.count();
                its_class = its_class != no_id ? its_class : number_of_vertex_[vertex];
                mesh.vertex_classes.push_back(its_class);
                copy_entry(&FaceMesh::vertices, vertex);
            }
            corners.push_back(number_of_vertex_[vertex]);
        }
        to.add(from.kinds[number], {corners.data(), corners.count()});
    }

    Id copy_face(Id number) {
        const Face& face = whole_.faces[number];
        if (number_of_cell[face.left] == no_id || (face.right != no_id && number_of_cell[face.right] == no_id)) {
            return no_id;
        }
        mesh.faces.push_back({number_of_cell[face.left], face.right != no_id ? number_of_cell[face.right] : no_id,
                              face.join != no_id ? mesh.joins.count() : no_id});
        if (face.join != no_id) {
            copy_entry(&FaceMesh::joins, face.join);
        }
        copy_shape(whole_.face_shapes, number, mesh.face_shapes);
        copy_entry(&FaceMesh::sections, number);
        copy_entry(&FaceMesh::couplings, number);
        return mesh.faces.count() - 1;
    }

    const FaceMesh& whole_;
    List<Id> number_of_vertex_;
    List<Id> number_of_class_;
};

}  // namespace

List<Id> keep_cells(Problem& problem, const List<Id>& cells, Id owned) {
    MeshExcerpt excerpt(problem, cells);
    for (const Id place : problem.mesh->places) {
        if (const Id cell = excerpt.number_of_cell[place]; cell != no_id && cell < owned) {
            excerpt.mesh.places.push_back(cell);
        }
    }
    for (FieldSource& field : problem.initial) {
        if (const CellValues* const data = field.data()) {
            field = CellValues([whole = *data, cells](Index cell) { return whole(cells[cell]); });
        }
    }
    if (problem.step_classes) {
        StepClasses classes{problem.step_classes->sizes, {}};
        for (const Id cell : cells) {
            classes.bands.push_back(problem.step_classes->bands[cell]);
        }
        problem.step_classes = std::make_shared<const StepClasses>(std::move(classes));
    }
    problem.mesh = std::make_shared<const FaceMesh>(std::move(excerpt.mesh));
    problem.boundaries.patch_of_face = std::move(excerpt.patch_of_boundary_face);
    return std::move(excerpt.number_of_cell);
}

void sort_by_band(const StepClasses& classes, List<Id>::iterator first, List<Id>::iterator end) {
    std::stable_sort(first, end, [&](Id one, Id other) { return classes.bands[one] < classes.bands[other]; });
}

void sort_by_band(Problem& problem) {
    List<Id> cells = List<Id>::filled(problem.cell_count());
    std::iota(cells.begin(), cells.end(), 0);
    sort_by_band(*problem.step_classes, cells.begin(), cells.end());
    keep_cells(problem, cells, cells.count());
}

}  // namespace fluxmarch
