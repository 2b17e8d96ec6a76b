#include "host/data/vtk_field.hpp"

#include <fmt/format.h>

#include "host/mesh/readers.hpp"
#include "host/mesh/vtk_cells.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

[[noreturn]] void refuse_vtk(const std::string& path, const std::string& message) {
    throw InputError({path, 0, ""}, message);
}

// ParaView often writes an array twice, and that of the cells is then the solver's own.
const VtkArray& array_named(const VtkDataSet& data, const std::string& name, const std::string& path) {
    Names names;
    for (const VtkArray& array : data.arrays) {
        names.insert(names.end(), std::count(names.begin(), names.end(), array.name) == 0 ? 1 : 0, array.name);
    }
    const std::optional<std::size_t> found = find_name(name, names);
    if (!found) {
        refuse_vtk(path,
                   fmt::format("it has no array {}. {}", in_quotes(name),
                               names.empty() ? "Save it with its data" : suggest(name, names) + " as the column"));
    }
    return *std::find_if(data.arrays.begin(), data.arrays.end(),
                         [&](const VtkArray& array) { return array.name == names[*found]; });
}

List<double> component_of(const VtkArray& array, std::optional<int> component, Index count, const std::string& path) {
    if (component ? *component >= array.components : array.components > 1) {
        refuse_vtk(path, fmt::format("the array {} has {}. Give a component from 0 to {}", in_quotes(array.name),
                                     counted(array.components, "component"), array.components - 1));
    }
    List<double> values;
    for (Index entry = 0; entry < count; ++entry) {
        const Index place = entry * array.components + component.value_or(0);
        values.push_back(place < array.values.count() ? array.values[place] : NAN);
    }
    return values;
}

void refuse_missing(const VtkArray& array, double value, Index entry, const std::string& path) {
    if (!std::isfinite(value)) {
        refuse_vtk(path, fmt::format("the array {} has no finite value for {} {}. Give one for each",
                                     in_quotes(array.name), array.is_of_cells ? "cell" : "point", entry));
    }
}

std::shared_ptr<const Field> field_of_grid(const VtkDataSet& data, const VtkArray& array, std::optional<int> component,
                                           const std::string& path) {
    Triple<GridAxis> axes;
    Index count = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const List<double>& places = data.axes[axis];
        const auto is_wrong = [](double low, double high) { return !(high - low > 1e-100 && high - low < 1e100); };
        if (std::adjacent_find(places.begin(), places.end(), is_wrong) != places.end()) {
            refuse_vtk(
                path,
                fmt::format("its points do not rise along {}. In ParaView apply Append Datasets, and save it as .vtu",
                            axis_name(axis)));
        }
        axes[axis] = array.is_of_cells && places.size() > 1 ? GridAxis::of_cells(places) : GridAxis{places};
        count *= axes[axis].places.count();
    }
    List<double> values = component_of(array, component, count, path);
    for (Index entry = 0; entry < count; ++entry) {
        refuse_missing(array, values[entry], entry, path);
    }
    return grid_field(std::move(axes), std::move(values), array.is_of_cells && array.is_integer);
}

FaceMesh cells_with_centres(Elements elements, bool takes_centroids) {
    FaceMesh mesh;
    mesh.dimension = elements.dimension;
    mesh.vertices = std::move(elements.vertices);
    mesh.cells = std::move(elements.cells);
    for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
        const Span corners = mesh.cells[cell];
        Point centre{};
        for (const Id corner : corners) {
            centre = centre + (1.0 / corners.count) * mesh.vertices[corner];
        }
        const bool has_centroid = takes_centroids && mesh.cells.kinds[cell] != Shape::polygon;
        const Point centroid =
            has_centroid ? measure_of(mesh.cells.kinds[cell], corners, mesh.vertices, mesh.dimension).centroid : centre;
        // A cell that is folded over may have it anywhere.
        mesh.centres.push_back(length(centroid - centre) <= length(mesh.vertices[corners[0]] - centre) ? centroid
                                                                                                       : centre);
    }
    return mesh;
}

bool have_same_places(const List<Point>& one, const List<Point>& other) {
    return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                      [](const Point& a, const Point& b) { return length(a - b) == 0; });
}

}  // namespace

std::shared_ptr<const Field> VtkFieldReader::read(std::string_view bytes, const std::string& path) {
    const VtkDataSet data =
        read_vtk(bytes, path, [&](const VtkArray& array) { return are_alike(array.name, column_.name); });
    const VtkArray& array = array_named(data, column_.name, path);
    if (data.is_grid()) {
        return field_of_grid(data, array, column_.component, path);
    }
    Elements elements = cells_of_vtk(data, path);
    if (elements.cells.count() == 0) {
        refuse_vtk(path,
                   "it has points and no cells, so nothing lies between them. In ParaView apply Delaunay 2D or 3D, and "
                   "save it again");
    }
    flatten(elements);
    const List<double> all =
        component_of(array, column_.component, array.is_of_cells ? data.cell_types.count() : data.points.count(), path);
    // Points that no cell uses may lack a value.
    List<double> values =
        array.is_of_cells ? List<double>{} : List<double>::filled(all.count(), all[elements.cells.corners.front()]);
    for (Id cell = 0; cell < elements.cells.count() && array.is_of_cells; ++cell) {
        refuse_missing(array, values.emplace_back(all[elements.numbers[cell]]), elements.numbers[cell], path);
    }
    for (Id corner = 0; corner < elements.cells.corners.count() && !array.is_of_cells; ++corner) {
        const Id point = elements.cells.corners[corner];
        refuse_missing(array, values[point] = all[point], point, path);
    }
    FaceMesh mesh = cells_with_centres(std::move(elements), array.is_of_cells);
    if (!cells_ || mesh.cells.corners != cells_->mesh().cells.corners ||
        !have_same_places(mesh.vertices, cells_->mesh().vertices) ||
        !have_same_places(mesh.centres, cells_->mesh().centres)) {
        cells_ = std::make_shared<const CellLocator>(std::make_shared<const FaceMesh>(std::move(mesh)));
    }
    return mesh_field(
        cells_, std::move(values),
        !array.is_of_cells ? MeshValues::of_vertices : (array.is_integer ? MeshValues::labels : MeshValues::of_cells));
}

}  // namespace fluxmarch
