#include "host/mesh/vtk_cells.hpp"

#include <map>

#include <fmt/format.h>

#include "host/mesh/readers.hpp"
#include "host/mesh/shape_facts.hpp"
#include "host/support/errors.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

// Cells of higher order list their corners first.
std::optional<Shape> shape_of_vtk(int type, int points) {
    static const std::map<Shape, std::vector<int>> types{{Shape::point, {1, 2}},
                                                         {Shape::line, {3, 21, 35, 68, 75}},
                                                         {Shape::triangle, {5, 22, 34, 69, 76}},
                                                         {Shape::quadrilateral, {8, 9, 23, 28, 30, 70, 77}},
                                                         {Shape::tetrahedron, {10, 24, 71, 78}},
                                                         {Shape::pyramid, {14, 27, 37}},
                                                         {Shape::prism, {13, 26, 31, 32, 73, 80}},
                                                         {Shape::hexahedron, {11, 12, 25, 29, 33, 72, 79}}};
    if (type == facts_of(Shape::polygon).vtk_type && points >= 3) {
        return points > 4 ? Shape::polygon : face_shape(static_cast<std::size_t>(points));
    }
    for (const auto& [shape, its_types] : types) {
        if (std::count(its_types.begin(), its_types.end(), type) > 0 && points >= facts_of(shape).corners) {
            return shape;
        }
    }
    return std::nullopt;
}

Span points_of(const VtkDataSet& data, Id cell) {
    return {data.corners.data() + data.first_corner[cell], data.first_corner[cell + 1] - data.first_corner[cell]};
}

List<Shape> shapes_of(const VtkDataSet& data, const std::string& source) {
    List<Shape> shapes;
    for (Id cell = 0; cell < data.cell_types.count(); ++cell) {
        const bool is_as_before = cell > 0 && data.cell_types[cell] == data.cell_types[cell - 1] &&
                                  points_of(data, cell).count == points_of(data, cell - 1).count;
        const std::optional<Shape> shape =
            is_as_before ? shapes.back() : shape_of_vtk(data.cell_types[cell], points_of(data, cell).count);
        if (!shape) {
            constexpr int polyhedron = 42;
            throw InputError(
                {source, 0, ""},
                fmt::format(
                    "cell {} is {}, which cannot be read. In ParaView apply Tetrahedralize, and save it again", cell,
                    data.cell_types[cell] == polyhedron ? "a polyhedron"
                                                        : fmt::format("of VTK's type {} with {}", data.cell_types[cell],
                                                                      counted(points_of(data, cell).count, "point"))));
        }
        shapes.push_back(*shape);
    }
    return shapes;
}

void add_vtk_cell(const VtkDataSet& data, Id cell, Shape shape, Shapes& shapes) {
    const Span points = points_of(data, cell);
    shapes.add(shape, {points.first, shape == Shape::polygon ? points.count : facts_of(shape).corners});
    // A pixel and a voxel list their corners row by row.
    if (data.cell_types[cell] == 8 || data.cell_types[cell] == 11) {
        for (Id corner = shapes.corners.count() - facts_of(shape).corners + 2; corner < shapes.corners.count();
             corner += 4) {
            std::swap(shapes.corners[corner], shapes.corners[corner + 1]);
        }
    }
}

// The array that tells the groups: one that a well-known writer uses for that, or else the first of whole numbers.
const VtkArray* labels_in(const VtkDataSet& data) {
    const VtkArray* first = nullptr;
    for (const char* name : {"gmsh:physical", "CellEntityIds", "region", "material", "MaterialIDs"}) {
        for (const VtkArray& array : data.arrays) {
            if (array.values.count() == data.cell_types.count() && are_alike(array.name, name)) {
                return &array;
            }
            // Some number each cell, or tell how the file was made.
            const bool is_bookkeeping =
                array.name.rfind("vtk", 0) == 0 || array.name.rfind("gmsh:", 0) == 0 || are_alike(array.name, "cellID");
            first =
                first == nullptr && array.values.count() == data.cell_types.count() && !is_bookkeeping ? &array : first;
        }
    }
    return first;
}

void add_vtk_groups(const VtkDataSet& data, const VtkArray& labels, Elements& elements) {
    std::map<double, CellGroup> regions;
    std::map<double, Group> groups;
    const List<Shape> shapes = shapes_of(data, elements.source);
    for (Id cell = 0, kept = 0; cell < shapes.count(); ++cell) {
        const int dimension = facts_of(shapes[cell]).dimension;
        const double label = std::isfinite(labels.values[cell]) ? labels.values[cell] : 0;
        if (dimension == elements.dimension) {
            regions[label].cells.push_back(kept++);
        } else if (dimension + 1 == elements.dimension && shapes[cell] != Shape::polygon) {
            add_vtk_cell(data, cell, shapes[cell], groups[label].faces);
        }
    }
    constexpr std::size_t most_regions = 1000;
    for (auto entry = regions.begin(); entry != regions.end() && regions.size() <= most_regions; ++entry) {
        entry->second.name = entry->second.number = fmt::to_string(entry->first);
        elements.regions.push_back(std::move(entry->second));
    }
    for (auto& [label, group] : groups) {
        group.name = group.number = fmt::to_string(label);
        elements.groups.push_back(std::move(group));
    }
}

}  // namespace

Elements cells_of_vtk(const VtkDataSet& data, const std::string& source) {
    Elements elements;
    elements.source = source;
    elements.vertices = data.points;
    const List<Shape> shapes = shapes_of(data, source);
    for (const Shape shape : shapes) {
        elements.dimension = std::max(elements.dimension, facts_of(shape).dimension);
    }
    for (Id cell = 0; cell < shapes.count() && elements.dimension > 0; ++cell) {
        if (facts_of(shapes[cell]).dimension == elements.dimension) {
            add_vtk_cell(data, cell, shapes[cell], elements.cells);
            elements.numbers.push_back(cell);
        }
    }
    return elements;
}

Elements read_vtu(std::string_view bytes, const std::string& source) {
    const VtkDataSet data = read_vtk(bytes, source, [](const VtkArray& array) {
        return array.is_of_cells && array.components == 1 && (array.is_integer || are_alike(array.name, "region"));
    });
    if (data.is_grid()) {
        throw InputError({source, 0, ""},
                         "this is a grid along the axes. Give it as a box, with mesh.cells, mesh.lower and mesh.upper");
    }
    Elements elements = cells_of_vtk(data, source);
    for (Id cell = 0; cell < elements.cells.count(); ++cell) {
        const auto number = static_cast<Id>(elements.numbers[cell]);
        if (elements.cells.kinds[cell] == Shape::polygon) {
            throw InputError({source, 0, ""}, fmt::format("cell {} is a polygon of {} corners, which a mesh cannot "
                                                          "have. In ParaView apply Tetrahedralize, and save it again",
                                                          number, elements.cells[cell].count));
        }
        if (points_of(data, number).count > elements.cells[cell].count) {
            elements.warnings = {warning_of_curved_cells};
        }
    }
    if (const VtkArray* const labels = labels_in(data)) {
        add_vtk_groups(data, *labels, elements);
    }
    return elements;
}

}  // namespace fluxmarch
