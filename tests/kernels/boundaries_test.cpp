#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string rod = R"toml(
mesh.cells = 8
equation = {type = "diffusion", diffusivity = 2}
time.end = 12
boundary.xmin = {type = "dirichlet", value = 1}
boundary.xmax = {type = "dirichlet", value = 0}
)toml";

}  // namespace

TEST_CASE("each kind of boundary gives its steady straight line") {
    // q = 1 + 3x has the slope 3, the flux 6 into the far end, and the value 4 there.
    for (const std::string far_end : {"{type='dirichlet', value=4}", "{type='neumann', value=3}",
                                      "{type='flux', value=6}", "{type='robin', coefficient=2, value=7}"}) {
        INFO(far_end);
        CHECK(solve(rod, {"boundary.xmax=" + far_end, "exact.q=1 + 3*x"}).linf() < 1e-12);
        CHECK(solve(rod, {"boundary.xmin=" + far_end, "boundary.xmax.value=1", "exact.q=4 - 3*x"}).linf() < 1e-12);
    }
    for (const std::string closed : {"symmetry", "outflow", "neumann"}) {
        CHECK(solve(rod, {"boundary.xmax={type='" + closed + "'}", "exact.q=1"}).linf() < 1e-12);
    }
}

TEST_CASE("a linear field stays put between boundaries in 3-D") {
    const Solution solution =
        solve(rod, {"mesh.cells=[18,17,16]", "constants.plane=1 + x - 2*y + 3*z", "initial.q=plane", "exact.q=plane",
                    "boundary={default={type='dirichlet', value='plane'}, ymax={type='neumann', value=-2}}",
                    "boundary.zmin={type='flux', value=-6}", "time.steps=30"});
    CHECK(solution.linf() < 1e-13);
}

TEST_CASE("two layers have the exact flux and interface") {
    const Solution solution =
        solve(rod, {"equation.diffusivity=if(x < 0.5, 1, 10)", "boundary.xmin.value=0", "boundary.xmax.value=1",
                    "time.end=2", "exact.q=if(x < 0.5, 20/11*x, 10/11 + 2/11*(x - 0.5))"});
    CHECK(solution.linf() < 1e-12);
}

TEST_CASE("five cells settle on the textbook values") {
    const auto check = [](double velocity, const std::string& scheme, const Values& expected) {
        const Solution solution = solve(
            rod, {"mesh.cells=5", fmt::format("equation={{type='advection', diffusivity=0.1, velocity={}}}", velocity),
                  "scheme.convection=" + scheme, "time.end=30"});
        CHECK(distance(solution.q, expected) < 6e-7);
        CHECK(solution.warns_of("Peclet") == (scheme == "central" && velocity > 1));
    };
    check(0.1, "upwind", {0.933733, 0.787947, 0.613003, 0.403071, 0.151151});
    check(0.1, "central", {0.942110, 0.800601, 0.627646, 0.416256, 0.157890});
    check(2.5, "upwind", {0.999843, 0.998740, 0.992126, 0.952441, 0.714331});
    check(2.5, "central", {1.035630, 0.869355, 1.257331, 0.352053, 2.464370});
}

TEST_CASE("a flow that leaves never sees the boundary's value") {
    for (const std::string scheme : {"upwind", "muscl", "central", "blended"}) {
        INFO(scheme);
        const Names flow{"equation={type='advection', velocity=1}", "scheme.convection=" + scheme, "time.end=1.5"};
        CHECK(solve(rod, flow).q == solve(rod, flow + Names{"boundary.xmax.value=1000"}).q);
    }
}

TEST_CASE("a robin outlet carries its face value unless that would make new extrema") {
    // One cell between q = 1 and a face at half its value: v + 2G (1 - q) = (v + 2G) q / 2.
    const Names outlet{"mesh.cells=1", "scheme.convection=upwind",
                       "boundary.xmax={type='robin', coefficient=1, value=0}",
                       "equation={type='advection', diffusivity=0.5, velocity=0.5}", "time.end=30"};
    CHECK(solve(rod, outlet).q[0] == near(1.5 / 1.75, 1e-12));
    CHECK(solve(rod, outlet + Names{"equation.velocity=10"}).q[0] == near(1, 1e-12));
}

TEST_CASE("an outflow carries its value only where the flow turns inward") {
    const Names open{"boundary={default={type='outflow', value=5}}", "initial.q=2", "time.end=6", "exact.q=5"};
    CHECK(solve(rod, open + Names{"equation={type='advection', velocity=-1}"}).linf() < 1e-9);
    CHECK(solve(rod, open + Names{"exact.q=2"}).linf() == 0);
}

TEST_CASE("nothing crosses a symmetry boundary") {
    const Solution solution = solve(rod, {"equation={type='advection', velocity=1, diffusivity=0.1}", "time.end=1",
                                          "boundary={default={type='symmetry'}}", "initial.q=x"});
    CHECK(solution.field().statistics.total == near(0.5, 1e-14));
}

TEST_CASE("muscl keeps its order at boundaries") {
    const Names wave{"constants.wave=exp(x - t)",
                     "initial.q=wave",
                     "exact.q=wave",
                     "time.end=0.5",
                     "equation={type='advection', velocity=1}",
                     "boundary={default={type='dirichlet', value='wave'}}"};
    const double order =
        std::log2(solve(rod, wave + Names{"mesh.cells=128"}).l1() / solve(rod, wave + Names{"mesh.cells=256"}).l1());
    CHECK(order > 1.85);
}

TEST_CASE("a front enters where the diffusivity of q is zero") {
    // The porous-medium equation with G = q has the travelling wave q = max(0, t - x).
    const Solution solution = solve(rod, {"mesh.cells=100", "equation.diffusivity=q", "boundary.xmin.value=t",
                                          "time.end=0.5", "exact.q=max(0, t - x)"});
    CHECK(solution.l1() < 2e-4);
}

TEST_CASE("where picks faces before names do") {
    const Solution solution =
        solve(rod, {"mesh.cells=[4,10]", "boundary={default={type='symmetry'}, xmin={type='flux', value=1}}",
                    "boundary.hot={type='flux', value=10, where='x == 0 && y < 0.3'}", "time.end=0.1"});
    CHECK(solution.field().statistics.total == near(0.1 * (0.3 * 10 + 0.7), 1e-13));
}

}  // namespace fluxmarch::test
