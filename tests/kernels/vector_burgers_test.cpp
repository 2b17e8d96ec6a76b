#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string scalar_jump = R"toml(
mesh.cells = 50
equation.type = "burgers"
time = {dt = 0.004, steps = 60}
constants.start = "if(0.2 < x < 0.5, 1, -0.5)"
initial.q = "start"
boundary.xmin = {type = "dirichlet", value = -0.5}
boundary.xmax.type = "outflow"
)toml";

const Names as_vector{"equation.type=vector-burgers", "initial={u='start'}"};

}  // namespace

TEST_CASE("on a line vector Burgers gives the results of Burgers") {
    for (const std::string setting : {"scheme.convection=upwind", "scheme.riemann=roe", "scheme.convection=weno5",
                                      "equation.diffusivity=0.01", "mesh.mapping='x'"}) {
        CHECK(distance(solve(scalar_jump, as_vector + Names{setting}).q, solve(scalar_jump, {setting}).q) == 0);
    }
}

TEST_CASE("in a plane a flow along x follows the scalar law whatever crosses it") {
    for (const std::string setting : {"scheme.convection=upwind", "scheme.riemann=rusanov", "scheme.convection=weno5",
                                      "equation.diffusivity=0.01"}) {
        INFO(setting);
        const Names wrapped{setting, "boundary={default={type='periodic'}}"};
        const Solution plane = solve(scalar_jump, as_vector + wrapped + Names{"mesh.cells=[50,1]", "initial.v=0.3"});
        CHECK(distance(plane.values_of(0), solve(scalar_jump, wrapped).q) < 1e-13);
        CHECK(distance(plane.values_of(1), Values(50, 0.3)) < 1e-14);
    }
}

TEST_CASE("the velocity along a shock is carried with it") {
    // The shock moves at 1/2, and 0.7 lies a tenth behind it and 0.9 a tenth ahead.
    const Solution solution = solve(scalar_jump, as_vector + Names{"mesh.cells=[100,1]", "time={end=0.6}",
                                                                   "initial={u='x < 0.5', v='if(x < 0.5, 0.4, -0.2)'}",
                                                                   "boundary={default={type='outflow'}}"});
    CHECK(solution.values_of(1)[70] == near(0.4, 1e-6));
    CHECK(solution.values_of(1)[90] == near(-0.2, 1e-6));
    CHECK(solution.field().statistics.total == near(0.8, 1e-12));
}

TEST_CASE("a linear expanding flow is exact on quadrilaterals and of second order on triangles") {
    // Each particle keeps its velocity, so u = x / (1 + t). Without u div u it would slow down faster.
    const std::string text = R"toml(
equation.type = "vector-burgers"
scheme.limiter = "none"
time = {end = 0.2, dt = 0.001}
constants = {a = "(x - 0.4)/(1 + t)", b = "(y - 0.3)/(1 + t)"}
initial = {u = "a", v = "b"}
exact = {u = "a", v = "b"}
boundary.default = {type = "dirichlet", value = ["a", "b"]}
)toml";
    const auto on = [&](int cells, const std::string& mesh) {
        return solve(text, {fmt::format("mesh={{cells=[{0},{0}], {1}}}", cells, mesh)});
    };
    // What is left is the error in time, of the order of dt^2.
    CHECK(on(12, "elements='boxes'").linf() < 1e-6);
    CHECK(on(12, "mapping=['x + 0.2*y', 'y']").linf() < 1e-6);
    CHECK(std::log2(on(12, "elements='triangles'").l1() / on(24, "elements='triangles'").l1()) > 1.7);
}

}  // namespace fluxmarch::test
