#include <cmath>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string cylinder = R"toml(
    mesh = {cells = [10, 12], upper = [2, 1], geometry = "axisymmetric"}
    equation = {type = "diffusion", diffusivity = 1}
    time.steps = 20
    boundary.default.type = "symmetry"
)toml";

const Names revolved_meshes{"mesh.elements=boxes", "mesh.elements=triangles", "mesh.control_volumes=median-dual",
                            "mesh.faces_y=s^1.3"};

}  // namespace

TEST_CASE("totals are those of the whole body of revolution") {
    for (const std::string& mesh : revolved_meshes) {
        INFO(mesh);
        CHECK(solve(cylinder, {mesh, "initial.q=1"}).field().statistics.total == near(2 * M_PI, 1e-13));
        // The mantle has an area of 4 pi, and an end one of pi.
        const Solution heated = solve(cylinder, {mesh, "time={end=0.01}", "boundary.ymax={type='flux', value=1}",
                                                 "boundary.xmin={type='flux', value=3}", "equation.source=5"});
        CHECK(heated.field().statistics.total == near(0.01 * (4 + 3 + 10) * M_PI, 1e-12));
    }
    CHECK(solve(cylinder, {"initial.q=y"}).field().statistics.total == near(4 * M_PI / 3, 1e-13));
    const Solution spot =
        solve(cylinder, {"time={end=0.01}", "equation.source=exp(-((x - 0.93)^2 + y^2)/0.004^2)/(sqrt(pi)*0.004)^3"});
    CHECK(spot.field().statistics.total == near(0.01, 0.01));
}

TEST_CASE("a ball of heat spreads about the axis at second order") {
    const Names ball{"constants.ball=exp(-((x - 1)^2 + y^2)/(4*(t + 0.02)))/(t + 0.02)^1.5", "initial.q=ball",
                     "exact.q=ball", "time={end=0.004}", "boundary.default={type='dirichlet', value='ball'}"};
    for (const std::string& mesh : revolved_meshes) {
        const auto error = [&](int cells) {
            return solve(cylinder, ball + Names{mesh, fmt::format("mesh.cells=[{},{}]", 2 * cells, cells)}).l1();
        };
        const double order = std::log2(error(10) / error(20));
        MESSAGE(mesh, ": order ", order);
        CHECK(order > 1.7);
    }
}

TEST_CASE("Stokes's stream function and its velocity carry a field alike, and keep a constant") {
    const Names stagnation{"time={end=0.1, dt=0.005}", "boundary.default.type=outflow"};
    const std::string by_stream = "equation={type='advection', stream_function='x*y^2'}";
    const std::string by_velocity = "equation={type='advection', velocity=['2*x', '-y']}";
    for (const std::string& mesh : revolved_meshes) {
        INFO(mesh);
        const Names wave{mesh, "initial.q=sin(3*x)*cos(2*y)"};
        CHECK(distance(solve(cylinder, stagnation + wave + Names{by_stream}).q,
                       solve(cylinder, stagnation + wave + Names{by_velocity}).q) < 1e-12);
        const Solution constant = solve(cylinder, stagnation + Names{mesh, by_velocity, "initial.q=1"});
        CHECK(distance(constant.q, constant.initial) < 1e-13);
    }
}

TEST_CASE("a gas keeps a uniform stream along its axis") {
    for (const std::string& mesh : revolved_meshes) {
        for (const std::string setting :
             {"time.integrator=ssprk2", "time.integrator=hancock", "scheme.convection=upwind"}) {
            INFO(mesh, " ", setting);
            const Solution solution =
                solve(cylinder, {mesh, setting, "equation={type='gas'}", "initial={rho=1.3, u=0.4, p=2.7}",
                                 "boundary={ymax={type='symmetry'}, xmin={type='periodic'}}"});
            CHECK(distance(solution.q, solution.initial) < 1e-13);
            CHECK(solution.warnings.empty());
        }
    }
}

TEST_CASE("a gas that expands from its axis thins as its equations say") {
    // Each ring keeps its speed, so the density falls as the square of the radius.
    const Names expansion{"constants={thinning='1/(1 + t)^2'}", "equation={type='gas'}", "initial={rho=1, v='y', p=1}",
                          "exact={rho='thinning', u=0, v='y/(1 + t)', p='thinning^1.4'}",
                          "boundary.ymax={type='dirichlet', value=['thinning', 0, 'y/(1 + t)', 'thinning^1.4']}"};
    for (const std::string integrator : {"ssprk2", "hancock"}) {
        const auto error = [&](int cells) {
            return solve(cylinder, expansion + Names{"time={end=0.3}", "time.integrator=" + integrator,
                                                     fmt::format("mesh.cells=[2,{}]", cells)})
                .l1();
        };
        const double order = std::log2(error(16) / error(32));
        MESSAGE(integrator, ": order ", order);
        CHECK(order > 1.7);
    }
}

TEST_CASE("an axisymmetric case refuses what has no meaning") {
    check_contains(refusal(cylinder, {"mesh.lower=[0, -0.1]"}), {"mesh.geometry", "crosses the axis", "-0.1"});
    check_contains(refusal(shipped("cone-triangles"), {"mesh.geometry=axisymmetric"}), {"crosses the axis"});
    check_contains(refusal(cylinder, {"mesh={cells=9, geometry='axisymmetric'}"}), {"mesh.geometry", "area"});
    check_contains(refusal(cylinder, {"equation={type='shallow-water'}"}), {"mesh.geometry", "no axisymmetric form"});
    check_contains(refusal(cylinder, {"mesh.lower=[0, 0.5]", "boundary.default.type=periodic"}), {"two radii"});
    check_contains(refusal(cylinder, {"equation={type='advection', stream_function='y - x'}"}),
                   {"equation.stream_function", "varies along the axis"});
    CHECK(solve(cylinder, {"boundary.ymin={type='dirichlet', value=1}"}).warns_of("gets no faces"));
}

}  // namespace fluxmarch::test
