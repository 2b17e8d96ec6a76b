// The geometry of a case's cells, in the order of final.csv.
#include "host/report/slices.hpp"
#include "python/src/binding.hpp"

namespace fluxmarch::python {
namespace {

template <class Entry>
auto array_over(Index count, const Entry& entry) {
    std::vector<decltype(entry(0))> list;
    list.reserve(static_cast<std::size_t>(count));
    for (Index number = 0; number < count; ++number) {
        list.push_back(entry(number));
    }
    return numpy_array(std::move(list));
}

auto centres(const Cells& cells, int axis) {
    const Case& own = *cells.description;
    return array_over(own.cell_count(), [&](Index cell) { return double{own.centre(cell)[axis]}; });
}

auto volumes(const Cells& cells) {
    const Case& own = *cells.description;
    return array_over(own.cell_count(), [&](Index cell) { return own.volume(cell); });
}

// Of a box.
auto edges(const Cells& cells, int axis) {
    const Box& box = cells.description->box;
    return array_over(box.cells[axis] + 1, [&](Index edge) { return box.coordinate(axis, static_cast<double>(edge)); });
}

// Of an unstructured mesh in 2-D: x and y of each cell's corners in turn, and how many corners each has.
auto polygons(const Cells& cells) {
    const FaceMesh& mesh = *cells.description->mesh;
    std::vector<double> corners;
    std::vector<Index> counts;
    for (const Id place : mesh.places) {
        for (const Id vertex : mesh.cells[place]) {
            corners.insert(corners.end(), {mesh.vertices[vertex][0], mesh.vertices[vertex][1]});
        }
        counts.push_back(mesh.cells[place].end() - mesh.cells[place].begin());
    }
    return std::pair{numpy_array(std::move(corners)), numpy_array(std::move(counts))};
}

// The cell under each pixel of the middle plane across z, from the top, or -1; the pixels in a row; and the bounds.
auto middle_plane(const Cells& cells) {
    const Slices slices = slices_of(*cells.description);
    const Slice& plane =
        *std::find_if(slices.planes.begin(), slices.planes.end(), [](const Slice& own) { return own.normal() == 2; });
    const auto cell_under = [&](Index pixel) {
        return plane.pixels[pixel] == no_id ? Index{-1} : slices.cells[plane.pixels[pixel]];
    };
    const Box& box = slices.bounds;
    return std::tuple{array_over(plane.pixels.count(), cell_under), plane.columns,
                      std::tuple{box.lower[0], box.upper[0], box.lower[1], box.upper[1]}};
}

}  // namespace

void define_cells(nb::module_& module) {
    nb::class_<Cells>(module, "Cells")
        .def_prop_ro("fields", [](const Cells& cells) { return cells.description->fields; })
        .def_prop_ro("shape", [](const Cells& cells) { return cells.description->array_shape(); })
        .def_prop_ro("dimension", [](const Cells& cells) { return cells.description->box.dimension; })
        .def("centres", centres)
        .def("volumes", volumes)
        .def("edges", edges)
        .def("polygons", polygons)
        .def("middle_plane", middle_plane);
}

}  // namespace fluxmarch::python
