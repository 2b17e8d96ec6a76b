// VTK's unstructured grids, for all meshes but even boxes.
#include <fmt/format.h>

#include "host/mesh/shape_facts.hpp"
#include "host/output/vtk_parts.hpp"
#include "host/output/vtu_grid.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

// VTK's plain wedge changed its order of corners in 9.7, so it is inside out either before that version or from it on.
// The Lagrange wedge of order 1 has the same six corners, in Gmsh's order in all versions.
std::uint8_t cell_type_of(Shape shape) {
    constexpr int lagrange_wedge = 73;
    return static_cast<std::uint8_t>(shape == Shape::prism ? lagrange_wedge : facts_of(shape).vtk_type);
}

// The corners are most of a file, so they have 32 bits where those suffice.
bool needs_wide_corners(const VtuGrid& grid) { return grid.points > INT32_MAX; }

template <class Value>
std::uint64_t bytes_of(Index count) {
    return static_cast<std::uint64_t>(count) * sizeof(Value);
}

// add(item, list) gives the values of each item in turn, which come to `values` in all.
template <class Stored, class Given = Stored, class Add>
void append_array(WholeFile& file, Index values, Index items, const Add& add) {
    const std::uint64_t bytes = bytes_of<Stored>(values);
    file.write(&bytes, sizeof(bytes));
    std::vector<Given> given;
    std::vector<Stored> stored;
    for_each_block(items, [&](Index first, Index count) {
        given.clear();
        for (Index item = first; item < first + count; ++item) {
            add(item, given);
        }
        stored.assign(given.begin(), given.end());
        file.write(stored.data(), stored.size() * sizeof(Stored));
    });
}

void append_grid(WholeFile& file, const VtuGrid& grid) {
    append_array<Point>(file, grid.points, grid.points,
                        [&](Index point, auto& list) { list.push_back(grid.point(point)); });
    const auto add_corners = [&](Index cell, std::vector<Index>& list) { grid.add_corners(cell, list); };
    if (needs_wide_corners(grid)) {
        append_array<std::int64_t, Index>(file, grid.corners, grid.cells, add_corners);
    } else {
        append_array<std::int32_t, Index>(file, grid.corners, grid.cells, add_corners);
    }
    std::int64_t end = 0;
    append_array<std::int64_t>(file, grid.cells, grid.cells,
                               [&](Index cell, auto& list) { list.push_back(end += grid.corner_count(cell)); });
    append_array<std::uint8_t>(file, grid.cells, grid.cells,
                               [&](Index cell, auto& list) { list.push_back(cell_type_of(grid.shape(cell))); });
}

}  // namespace

std::string vtu_heading(const VtuGrid& grid, const Case& description, double time) {
    AppendedArrays arrays;
    const std::string points = arrays.declare("Float64", "Points", bytes_of<Point>(grid.points), 3);
    std::string topology = needs_wide_corners(grid)
                               ? arrays.declare("Int64", "connectivity", bytes_of<std::int64_t>(grid.corners))
                               : arrays.declare("Int32", "connectivity", bytes_of<std::int32_t>(grid.corners));
    topology += arrays.declare("Int64", "offsets", bytes_of<std::int64_t>(grid.cells));
    topology += arrays.declare("UInt8", "types", bytes_of<std::uint8_t>(grid.cells));
    return vtk_opening("UnstructuredGrid") + "  <UnstructuredGrid>\n" + vtk_time(time) +
           fmt::format(
               "    <Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n      <Points>\n{}      </Points>\n      "
               "<Cells>\n{}      </Cells>\n",
               grid.points, grid.cells, points, topology) +
           arrays.declare_fields(description) + "    </Piece>\n  </UnstructuredGrid>\n" + appended_opening;
}

void write_vtu(WholeFile& file, const Case& description, Marcher& marcher, double time) {
    const std::unique_ptr<VtuGrid> grid = vtu_grid_of(description);
    file.write(vtu_heading(*grid, description, time));
    append_grid(file, *grid);
    append_fields(file, description, marcher, time);
}

}  // namespace fluxmarch
