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

TEST_CASE("a shock moves at the mean of its two speeds however it lies on the mesh") {
    // A flow of one direction a is a times the solution of the scalar law with that direction.
    const std::string text = R"toml(
equation = {type = "burgers", direction = [0.8, 0.6]}
scheme.convection = "upwind"
time = {dt = 0.004, steps = 50}
constants.start = "if(0.3 < 0.8*x + 0.6*y < 0.7, 1, -0.4)"
initial.q = "start"
boundary.default.type = "periodic"
)toml";
    for (const std::string mesh : {"mesh.cells=[20,24]", "mesh={cells=[20,24], elements='triangles'}"}) {
        INFO(mesh);
        const Values scalar = solve(text, {mesh}).q;
        const Solution vector =
            solve(text, {mesh, "equation={type='vector-burgers'}", "initial={u='0.8*start', v='0.6*start'}"});
        for (const auto& [field, share] : {std::pair(0U, 0.8), {1U, 0.6}}) {
            Values expected = scalar;
            for (double& value : expected) {
                value *= share;
            }
            CHECK(distance(vector.values_of(field), expected) < 1e-13);
        }
    }
}

TEST_CASE("a linear expanding flow has no error in space on any kind of mesh") {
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
    for (const std::string mesh :
         {"elements='boxes'", "elements='triangles'", "mapping=['x + 0.2*y', 'y + 0.1*x*x']"}) {
        INFO(mesh);
        // What is left is the error in time, of the order of dt^2.
        CHECK(solve(text, {"mesh={cells=[12,12], " + mesh + "}"}).linf() < 1e-6);
    }
}

}  // namespace fluxmarch::test
