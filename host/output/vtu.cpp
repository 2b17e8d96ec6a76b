// VTK's unstructured grids, for all meshes but even boxes.
#include <fmt/format.h>

#include "host/mesh/box_elements.hpp"
#include "host/output/vtk_parts.hpp"

namespace fluxmarch {
namespace {

// VTK's prism has its first triangle the other way round.
List<Id> vtk_corners(const Shapes& cells) {
    List<Id> corners = cells.corners;
    for (Id cell = 0; cell < cells.count(); ++cell) {
        if (cells.kinds[cell] == Shape::prism) {
            std::swap(corners[cells.first[cell] + 1], corners[cells.first[cell] + 2]);
            std::swap(corners[cells.first[cell] + 4], corners[cells.first[cell] + 5]);
        }
    }
    return corners;
}

void write_grid(WholeFile& file, const List<Point>& vertices, const Shapes& cells, const Case& description,
                Marcher& marcher, double time) {
    List<std::uint8_t> types;
    for (const Shape shape : cells.kinds) {
        types.push_back(static_cast<std::uint8_t>(facts_of(shape).vtk_type));
    }
    const List<Id> corners = vtk_corners(cells);
    const std::array<std::pair<const void*, std::uint64_t>, 4> blocks{
        {{vertices.data(), vertices.size() * sizeof(Point)},
         {corners.data(), corners.size() * sizeof(Id)},
         {cells.first.data() + 1, types.size() * sizeof(Id)},
         {types.data(), types.size()}}};
    AppendedArrays arrays;
    const std::string points = arrays.declare("Float64", "Points", blocks[0].second, 3);
    std::string topology = arrays.declare("Int32", "connectivity", blocks[1].second);
    topology += arrays.declare("Int32", "offsets", blocks[2].second);
    topology += arrays.declare("UInt8", "types", blocks[3].second);
    file.write(vtk_opening("UnstructuredGrid") + "  <UnstructuredGrid>\n" + vtk_time(time) +
               fmt::format("    <Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n      <Points>\n{}      "
                           "</Points>\n      <Cells>\n{}      </Cells>\n",
                           vertices.size(), types.size(), points, topology) +
               arrays.declare_fields(description) + "    </Piece>\n  </UnstructuredGrid>\n" + appended_opening);
    for (const auto& [data, bytes] : blocks) {
        file.write(&bytes, sizeof(bytes));
        file.write(data, bytes);
    }
    append_fields(file, description, marcher);
}

}  // namespace

void write_vtu(WholeFile& file, const Case& description, Marcher& marcher, double time) {
    if (description.mesh) {
        Shapes cells;
        for (const Id place : description.mesh->places) {
            cells.add(description.mesh->cells.kinds[place], description.mesh->cells[place]);
        }
        write_grid(file, description.mesh->vertices, cells, description, marcher, time);
    } else {
        const Elements elements = box_elements(description.box, false);
        write_grid(file, elements.vertices, elements.cells, description, marcher, time);
    }
}

}  // namespace fluxmarch
