#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names plane{"mesh.cells=[4,2]", "equation.velocity=[1,0]", "time.end=0"};

std::string refusal_of(const Names& settings) { return refusal(line_case, plane + settings); }

}  // namespace

TEST_CASE("a mesh that cannot be made is refused with the cure") {
    check_contains(refusal_of({"mesh.faces_x=[0, 0.5, 0.4, 1]"}),
                   {"mesh.faces_x", "face 2 lies at 0.5", "above the one before"});
    check_contains(refusal_of({"mesh.faces_x=x^2"}), {"only on s"});
    check_contains(refusal_of({"mesh.elements=tetrahedra"}), {"need a 3-D mesh"});
    check_contains(refusal_of({"mesh.mapping=['abs(x - 0.5)', 'y']"}), {"folds over"});
    check_contains(refusal_of({"mesh.mapping=['log(x)', 'y']"}), {"mesh.mapping", "not finite"});
    check_contains(refusal_of({"mesh.file=nowhere.msh"}), {"mesh.file", "no file nowhere.msh"});
    check_contains(refusal_of({"mesh.elements=triangles", "mesh.cells=[100000,100000]"}),
                   {"mesh.cells", "fewer cells"});
    check_contains(refusal_of({"mesh.elements=triangles", "scheme.limiter=mc"}),
                   {"cannot carry mc", "barth-jespersen"});
    check_contains(refusal_of({"scheme.limiter=venkatakrishnan"}), {"a box cannot carry", "minmod"});
    check_contains(refusal(line_case, {"time.end=0", "mesh.area=x - 0.5"}), {"mesh.area", "negative"});
    check_contains(refusal_of({"mesh.mapping=['x', 'y*(1 + x)']"}),
                   {"boundary.default", "is periodic, but no", "partner"});
}

TEST_CASE("an area may fall to zero within round-off") {
    CHECK(refusal(line_case, {"time.end=0", "mesh.area=cos(pi*(x + 1.5))", "boundary.default.type=symmetry"}) ==
          "accepted");
}

TEST_CASE("a side is not its own partner") {
    check_contains(refusal_of({"mesh.elements=triangles", "boundary.xmin={type='periodic', partner='xmin'}"}),
                   {"its own partner"});
}

TEST_CASE("an invalid Voronoi dual is refused with a triangle at fault") {
    check_contains(
        refusal_of({"mesh.elements=triangles", "mesh.mapping=['x + y', 'y']", "mesh.control_volumes=voronoi"}),
        {"mesh.control_volumes", "triangle ", "negative length", "median-dual"});
}

TEST_CASE("a dual has a cell for each node that periodic sides leave apart") {
    for (const std::string volumes : {"median-dual", "voronoi"}) {
        const Names dual = plane + Names{"mesh.elements=triangles", "mesh.control_volumes=" + volumes};
        CHECK(distance(load(line_case, dual).mesh->volumes, Values(8, 0.125)) < 1e-15);
        const Case walled = load(line_case, dual + Names{"boundary.default.type=symmetry"});
        CHECK(walled.cell_count() == 15);
        CHECK(length(walled.centre(6) - Point{{0.25, 0.5, 0}}) == 0);
    }
}

TEST_CASE("groups are known by name or number and each needs a condition") {
    const std::string ring = shipped("annulus");
    check_contains(refusal(ring, {"boundary={inner={type='symmetry'}}"}), {"no condition on outer", "inner or outer"});
    check_contains(refusal(ring, {"boundary.iner.type=symmetry"}), {"Did you mean \"inner\""});
    check_contains(refusal(ring, {"boundary.1.type=symmetry"}), {"also in the group of boundary.inner"});
    CHECK(refusal(ring, {"time.end=0", "boundary={1={type='symmetry'}, 2={type='outflow'}}"}) == "accepted");
}

TEST_CASE("a probe follows the cell that holds it on any mesh") {
    const auto cell_at = [](const Names& mesh) {
        return load(line_case, plane + mesh + Names{"output.probes=[[0.97, 0.1]]"}).output.probes.at(0);
    };
    CHECK(cell_at({}) == 3);
    CHECK(cell_at({"mesh.faces_x=[0, 0.9, 0.99, 0.995, 1]"}) == 1);
    CHECK(cell_at({"mesh.elements=triangles"}) == 6);
    CHECK(cell_at({"mesh.control_volumes=median-dual"}) == 0);
    check_contains(refusal(shipped("annulus"), {"output.probes=[[0, 0]]"}), {"outside the mesh"});
}

}  // namespace fluxmarch::test
