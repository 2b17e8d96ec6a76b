#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("the automatic integrator and cfl follow the scheme") {
    const auto check = [](const Names& settings, IntegratorKind integrator, double cfl) {
        INFO(settings.back());
        const Names one_step = settings + Names{"time.steps=1"};
        CHECK(load(line_case, one_step).time.integrator == integrator);
        CHECK(solve(line_case, one_step).result.clock.largest.cfl == near(cfl, 1e-4));
    };
    check({"scheme.convection=upwind"}, IntegratorKind::euler, 0.9);
    check({"equation={type='diffusion', diffusivity=1}"}, IntegratorKind::euler, 0.9);
    check({"scheme.convection=muscl"}, IntegratorKind::ssprk2, 0.5);
    check({"scheme.convection=blended", "scheme.blend=sensor"}, IntegratorKind::ssprk2, 0.5);
    check({"scheme.convection=central"}, IntegratorKind::ssprk3, 0.9 * 1.7321);
    check({"scheme.convection=central", "equation.diffusivity=1"}, IntegratorKind::ssprk3, 0.9 * 1.2564);
    check({"scheme.convection=blended", "time.integrator=euler"}, IntegratorKind::euler, 0.45);
    // At a cell Peclet number of 8, C = 1/4 and 2d = 1/16.
    check({"scheme.convection=central", "time.integrator=euler", "equation.diffusivity=1/256"}, IntegratorKind::euler,
          0.9 * 5 / 16);
}

TEST_CASE("a pairing with no stable step is refused unless a step is given") {
    const Names pairing{"scheme.convection=central", "time={steps=2, integrator='euler'}"};
    check_contains(refusal(line_case, pairing), {"no stable step", "ssprk3"});
    CHECK(solve(line_case, pairing + Names{"time.cfl=0.1"}).warns_of("no stable step"));
}

TEST_CASE("round-off adds no sliver of a step") {
    for (const int steps : {3, 49, 65, 1000}) {
        const Clock clock =
            solve(line_case, {"equation.velocity=0", "time.end=1", fmt::format("time.dt=1/{}", steps)}).result.clock;
        CHECK(clock.steps == steps);
        CHECK(clock.time() == 1);
    }
}

TEST_CASE("frames and the end are hit exactly") {
    CHECK(solve(line_case, {"time.end=0.3", "output.every=0.1"}).frame_times == Values{0, 0.1, 0.2, 0.3});
    CHECK(solve(line_case, {"time.end=0.25", "output.every=0.1"}).frame_times == Values{0, 0.1, 0.2, 0.25});
    CHECK(solve(line_case, {"time.end=0.25"}).frame_times == Values{0, 0.25});
    CHECK(solve(line_case, {"time.end=0"}).frame_times == Values{0});
}

TEST_CASE("a long run keeps a few hundred rows of history") {
    const std::vector<Sample> history = solve(line_case, {"time.steps=20001"}).result.history;
    CHECK(history.size() > 100);
    CHECK(history.size() < 400);
    CHECK(history.back().step == 20001);
}

TEST_CASE("a run that meets max_steps on its way has not converged") {
    const Solution solution = solve(line_case, {"equation.velocity=1 + 100*t", "time={end=1, max_steps=200}"});
    CHECK(solution.result.status == Status::not_converged);
    CHECK(solution.result.clock.steps == 200);
}

TEST_CASE("the reference solver agrees with the kernels on a case with every coefficient") {
    const Names settings{"mesh.cells=[5,3,4]",
                         "equation.velocity=['y', 't', -1]",
                         "equation.density=2 + x",
                         "equation.diffusivity=0.1 + q^2",
                         "equation.source=x - q",
                         "time.end=0.1",
                         "boundary.xmin={type='dirichlet', value='t'}",
                         "boundary.xmax={type='flux', value=1}"};
    CHECK(relative_distance(solve(line_case, settings), solve(line_case, settings, {BackendKind::reference})) < 1e-12);
}

}  // namespace fluxmarch::test
