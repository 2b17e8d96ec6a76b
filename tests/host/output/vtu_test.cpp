// Frames too large to write in a test.
#include <fmt/format.h>

#include "host/output/vtk_parts.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

Case box_of(const std::string& mesh) {
    return load(line_case, {"mesh=" + mesh, "equation={type='diffusion', diffusivity=1}", "time.steps=1"});
}

std::string array(const char* type, const char* name, Index offset) {
    return fmt::format(R"(type="{}" Name="{}" format="appended" offset="{}")", type, name, offset);
}

}  // namespace

TEST_CASE("no count or place in a VTU file overflows") {
    // 2^28 hexahedra have 2^31 corners, and 2^33 have over 2^31 points too.
    for (const auto& [x, y, z, corner_bytes] : {std::array<Index, 4>{512, 512, 1024, 4}, {2048, 2048, 2048, 8}}) {
        const Case description = box_of(fmt::format("{{cells=[{},{},{}], faces_x='s^2'}}", x, y, z));
        const std::unique_ptr<VtuGrid> grid = vtu_grid_of(description);
        const Index cells = x * y * z;
        const Index points = (x + 1) * (y + 1) * (z + 1);
        // Each array follows its length, of 8 bytes.
        const Index corners_at = 8 + 24 * points;
        const Index offsets_at = corners_at + 8 + 8 * corner_bytes * cells;
        const Index types_at = offsets_at + 8 + 8 * cells;
        check_contains(vtu_heading(*grid, description, 0),
                       {fmt::format(R"(NumberOfPoints="{}" NumberOfCells="{}")", points, cells),
                        array(corner_bytes == 4 ? "Int32" : "Int64", "connectivity", corners_at),
                        array("Int64", "offsets", offsets_at), array("UInt8", "types", types_at),
                        array("Float64", "q", types_at + 8 + cells), R"(header_type="UInt64")"});

        std::vector<Index> corners;
        grid->add_corners(cells - 1, corners);
        const Index top = points - 1;
        const Index low = top - (x + 1) * (y + 1);
        CHECK(corners ==
              std::vector<Index>{low - x - 2, low - x - 1, low, low - 1, top - x - 2, top - x - 1, top, top - 1});
        CHECK(length(grid->point(top) - Point{{1, 1, 1}}) == 0);
    }
}

TEST_CASE("a box is an image only while VTK can count the points of an axis") {
    CHECK(std::string(vtk_extension(box_of("{cells=[2048,2048,2048]}"))) == "vti");
    CHECK(std::string(vtk_extension(box_of("{cells=2147483646}"))) == "vti");
    Case line = box_of("{cells=2147483647}");
    CHECK(std::string(vtk_extension(line)) == "vtu");
    line.box = line.box.window({{{0, 0, 0}}, {{8, 1, 1}}});
    CHECK(std::string(vtk_extension(line)) == "vtu");
}

}  // namespace fluxmarch::test
