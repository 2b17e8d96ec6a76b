#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("cfl is the Courant number plus twice the diffusion number") {
    const StepSizes sizes = solve(line_case, {"mesh.cells=[10,20]", "equation.velocity=[2,-1]", "equation.density=4",
                                              "equation.diffusivity=0.1", "time={steps=1, dt=0.004}"})
                                .result.clock.largest;
    CHECK(sizes.courant == near(0.16, 1e-14));
    CHECK(sizes.diffusion_number == near(0.05, 1e-14));
    CHECK(sizes.cfl == near(0.26, 1e-14));
}

TEST_CASE("a cell at a dirichlet boundary has the rate 3d") {
    const Solution solution =
        solve(line_case, {"equation={type='diffusion', diffusivity=1}", "boundary.default={type='dirichlet', value=0}",
                          "time={steps=1, cfl=1.5}"});
    CHECK(solution.result.clock.largest.diffusion_number == near(0.5, 1e-14));
    CHECK(solution.warnings.empty());
}

TEST_CASE("the step follows the wave speed of Burgers' law") {
    const Solution solution =
        solve(line_case, {"equation={type='burgers'}", "initial.q=-4*(x > 0.5)", "time={end=3, cfl=0.4}"});
    CHECK(solution.result.history[1].dt == near(0.4 / 32 / 4, 1e-14));
    CHECK(solution.result.clock.largest.cfl == near(0.4, 1e-12));
    CHECK(solution.result.clock.largest.dt > 1.5 * solution.result.history[1].dt);
}

TEST_CASE("a flow that starts from rest is not stepped over") {
    // The wave moves by the integral of the velocity, which is 1/4.
    const Solution solution = solve(line_case, {"mesh.cells=512", "equation.velocity=pi/8*sin(pi*t)", "time.end=1",
                                                "exact.q=sin(2*pi*(x - 0.25))"});
    CHECK(solution.l1() < 2e-4);
    CHECK(solution.result.clock.largest.dt <= 0.01 * (1 + 1e-9));
}

TEST_CASE("a step that a sudden flow overtakes is taken again") {
    const Solution solution = solve(line_case, {"equation.velocity=if(t > 0.505, 40, 0)", "time.end=1"});
    CHECK(solution.field().magnitude <= 1);
    CHECK(solution.field().balance_error < 1e-13);
}

TEST_CASE("a run that blows up stops with the step and the place and the last good state") {
    const Solution solution =
        solve(line_case, {"scheme.convection=upwind", "initial.q=x < 0.5", "time={steps=5000, cfl=1.5}"});
    REQUIRE(solution.result.status == Status::diverged);
    CHECK(solution.warns_of("stability limit of 1"));
    // The shortest wave doubles at each step, and 2^40 is 1e12.
    CHECK(solution.result.divergence.value().step >= 40);
    CHECK(solution.result.divergence.value().step <= 46);
    CHECK(solution.result.clock.steps == solution.result.divergence.value().step - 1);
    CHECK(*std::max_element(solution.q.begin(), solution.q.end()) == solution.field().statistics.max);
    CHECK(solution.field().magnitude <= 1e12);
}

TEST_CASE("growth that a source or a boundary explains is no blow-up") {
    const Names tiny{"initial.q=1e-20", "time.end=1"};
    CHECK(solve(line_case, tiny + Names{"equation.source=1"}).result.status == Status::done);
    CHECK(solve(line_case, tiny + Names{"equation.source=40*q"}).result.status == Status::done);
    CHECK(solve(line_case, tiny + Names{"boundary.default={type='dirichlet', value=1}"}).result.status == Status::done);
}

}  // namespace fluxmarch::test
