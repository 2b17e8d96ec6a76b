#include "host/mesh/readers.hpp"

#include <random>

#include "host/mesh/connect.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// Two triangles and a square, at z = 3: one is clockwise, one is in two groups, and the numbering has gaps.
const std::string gmsh_2 = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Notes
$Nodes in a comment
$EndNotes
$PhysicalNames
2
1 7 "left wall"
1 9 "seam"
$EndPhysicalNames
$Nodes
7
10 0 0 3
20 1 0 3
30 1 1 3
40 0 1 3
50 2 0 3
60 2 1 3
99 5 5 5
$EndNodes
$Elements
8
1 15 2 0 1 99
2 1 2 7 1 40 10
3 1 2 8 2 50 60
4 1 2 9 3 20 30
5 2 4 1 1 1 2 10 20 30
6 2 2 1 1 10 40 30
7 2 2 2 1 10 40 30
8 3 2 1 1 20 50 60 30
$EndElements
)";

const std::string su2 = R"(% The same mesh, with its points last
NDIME= 2
NELEM= 3
5 0 1 2 0
% a comment
5 0 3 2
9 1 4 5 2 2
NPOIN=6 6
0 0 0
1 0 1
1 1
0 1
2 0
2.0 +1e0
NMARK= 2
MARKER_TAG= left wall
MARKER_ELEMS= 1
3 3 0
MARKER_TAG = 8
MARKER_ELEMS = 1
3 4 5
)";

ConnectedMesh read(const std::string& text) { return connect(read_elements(text, "mesh"), sort_on_host); }

std::string complaint(const std::string& text) {
    try {
        read(text);
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

std::string edited(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

}  // namespace

TEST_CASE("files are read as they really come") {
    for (const std::string& text :
         {gmsh_2, su2, "\xEF\xBB\xBF" + edited(gmsh_2, "\n", " \r\n"), edited(su2, "\n", "\r\n")}) {
        const ConnectedMesh connected = read(text);
        Values volumes;
        for (const Id place : connected.mesh.places) {
            volumes.push_back(connected.mesh.volumes[place]);
        }
        CHECK(distance(volumes, {0.5, 0.5, 1}) < 1e-15);
        CHECK(connected.mesh.vertices.size() == 6);
        CHECK(connected.mesh.boundary_faces.size() == 6);
        REQUIRE(connected.groups.size() >= 2);
        CHECK(connected.groups[0].name == "left wall");
        CHECK(connected.groups[1].name == "8");
        CHECK(connected.describe_boundary_face(connected.groups[0].boundary_faces.at(0)) ==
              "the face at (x, y) = (0, 0.5)");
    }
    CHECK(read(gmsh_2).groups.at(2).boundary_faces.empty());
}

TEST_CASE("a broken mesh is refused with the place and the cure") {
    check_contains(complaint(gmsh_2.substr(0, gmsh_2.find("7 2 2 2"))), {"mesh:29", "cut off", "again"});
    check_contains(complaint(su2.substr(0, su2.find("MARKER_TAG = 8"))), {"cut off"});
    check_contains(complaint(edited(gmsh_2, "20 50 60 30", "20 55 60 30")), {"mesh:31", "element 8 uses node 55"});
    check_contains(complaint(edited(su2, "5 0 3 2", "5 0 6 2")), {"mesh:6", "point 6", "0 to 5"});
    check_contains(complaint(edited(gmsh_2, "40 0 1 3", "40 0.5 0.5 3")), {"triangle 6 at", "no size"});
    check_contains(complaint(edited(gmsh_2, "2 1 10 40 30", "2 1 10 50 30")),
                   {"three cells share one face", "triangle 7"});
    check_contains(complaint(edited(gmsh_2, "40 0 1 3", "40 0.8 0.1 3")), {"folds over", "triangle 5", "triangle 6"});
    check_contains(complaint(edited(gmsh_2, "60 2 1 3", "60 2 1 4")), {"curved", "z runs from 3 to 4"});
    check_contains(complaint(edited(gmsh_2.substr(0, gmsh_2.find("5 2 4")), "\n8\n", "\n4\n") + "$EndElements"),
                   {"only lines", "Physical Surface"});
    check_contains(complaint(edited(gmsh_2, "\n7\n", "\n7000000000000\n")), {"mesh:13", "7000000000000", "damaged"});
    check_contains(complaint(edited(gmsh_2, "10 0 0 3", "10 nan 0 3")), {"finite"});
    check_contains(complaint("solid cube"), {"no Gmsh, SU2 or VTK mesh"});
}

TEST_CASE("seeded mutations of meshes are read or refused") {
    std::mt19937 random(2);
    const Names scraps{"",      " ",    "\n",  "-1", "0", "1", "2", "5", "4.1", "2147483648", "-9223372036854775808",
                       "1e308", "$End", "\xff"};
    int accepted = 0;
    for (int trial = 0; trial < 6000; ++trial) {
        std::string text = trial % 2 == 0 ? gmsh_2 : su2;
        const std::size_t place = random() % text.size();
        const std::size_t length = random() % 3;
        const std::string message = complaint(text.replace(place, length, scraps[random() % scraps.size()]));
        accepted += message == "accepted" ? 1 : 0;
        CHECK((message == "accepted" || message.rfind("mesh", 0) == 0));
    }
    CHECK(accepted > 500);
    CHECK(accepted < 5000);
}

}  // namespace fluxmarch::test
