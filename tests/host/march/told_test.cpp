// What a run says when its answer may not be what was meant.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("a field that leaves the range of its formulas is told") {
    CHECK(solve(fault_case("negative-diffusivity")).warns_of("equation.diffusivity: the formula is negative"));
    CHECK(solve(fault_case("negative-diffusivity"), {"time.end=0.9"}).warnings.empty());
    CHECK(
        solve(fault_case("negative-diffusivity"), {"equation.diffusivity=0.01*sqrt(1 - q)"}).warns_of("has no value"));
    check_contains(refusal(fault_case("step-decay"), {"equation.source=sqrt(q - 2)"}),
                   {"equation.source", "not finite"});
}

TEST_CASE("a jump that a diffusivity of q cannot spread is told") {
    const Names front{"equation.source=0", "equation.diffusivity=q*(1 - q)", "initial.q=x < 0.5", "time.end=0.01"};
    CHECK(solve(fault_case("negative-diffusivity"), front).warns_of("does not spread"));
}

TEST_CASE("a flow into a symmetry boundary is told") {
    const auto is_told = [](const Names& overrides) {
        return solve(fault_case("flow-into-wall"), Names{"time.end=0.1"} + overrides).warns_of("crosses this symmetry");
    };
    CHECK(is_told({}));
    CHECK(is_told({"mesh.elements=triangles"}));
    CHECK(is_told({"equation.stream_function=y - t*x"}));
    CHECK_FALSE(is_told({"equation.velocity=[1, 'sin(pi*y/2)']"}));
    CHECK_FALSE(is_told({"mesh.mapping=['x', 'y + x/10']"}));
    CHECK_FALSE(is_told({"boundary.default={type='flux', value=0}"}));
}

TEST_CASE("a step is called unstable only if it is") {
    // Lax and Friedrichs' scheme is central with d = 1/2, and is stable up to C = 1.
    CHECK(solve(fault_case("false-warning")).warnings.empty());
    CHECK(solve(fault_case("false-warning"), {"time.dt=0.00404", "time.end=0.1"}).warns_of("may blow up"));
    // In 2-D it needs d <= 1/2 and C^2 <= 2 d, summed over the directions.
    const Names plane{"mesh.cells=[20,20]", "equation.velocity=[1,1]", "equation.diffusivity=0.03125", "time.end=0.2"};
    CHECK(solve(fault_case("false-warning"), plane + Names{"time.dt=0.02"}).warnings.empty());
    CHECK(solve(fault_case("false-warning"), plane + Names{"time.dt=0.0205"}).warns_of("may blow up"));
}

TEST_CASE("frames that shorten a given step are told, and every_steps shortens none") {
    CHECK(solve(fault_case("frames-shorten-steps")).warns_of("output.every_steps shortens no step"));
    CHECK(solve(fault_case("frames-shorten-steps"), {"time.dt=0.0025"}).warnings.empty());
    const Solution counted = solve(fault_case("frames-shorten-steps"), {"output.every_steps=50"});
    REQUIRE(counted.frame_times.size() == 5);
    CHECK(counted.frame_times[2] == near(100 * 0.00525, 1e-14));
    CHECK(distance(counted.q, solve(fault_case("frames-shorten-steps"), {"output={}"}).q) == 0);
}

TEST_CASE("frames come at listed times") {
    const Names listed{"time.end=1", "output.times=[0.7, 0, '1/8', 0.7, 1]"};
    CHECK(solve(line_case, listed).frame_times == Values{0, 0.125, 0.7, 1});
    CHECK(solve(line_case, {"time.end=0.4", "output={every=0.1, times=[0.3, 0.05]}"}).frame_times ==
          Values{0, 0.05, 0.1, 0.2, 0.3, 0.4});
    CHECK(solve_with_restart(line_case, listed, 20, target(), target()).frame_times == Values{0.7, 1});
    CHECK(solve(line_case, {"time.end=1", "output.times=[2]"}).warns_of("no frame at 2"));
    check_contains(refusal(line_case, {"time.end=1", "output.times=[-1]"}), {"output.times"});
    check_contains(refusal(line_case, {"time.end=1", "output.every_steps=0"}), {"output.every_steps"});
}

TEST_CASE("the limit on frames holds however the run's length is given") {
    check_contains(refusal(line_case, {"time.steps=200000", "output.every=1e-9"}), {"output.every", "100,000 frames"});
    check_contains(refusal(line_case, {"time.end=1e4", "output.every_steps=2"}),
                   {"output.every_steps", "100,000 frames"});
    const Solution speeding = solve(line_case, {"mesh.cells=2", "scheme.convection=upwind", "equation.velocity=50*t",
                                                "time.end=50", "time.tolerance=1", "output.every_steps=1"});
    CHECK(speeding.warns_of("reached the limit"));
    CHECK(speeding.frame_times.size() == 100'002);
}

TEST_CASE("a run whose steps lengthen is not refused for its first ones") {
    // The first rate would take 6,400 steps, and a sawtooth decays as 1/t.
    const Solution solution = solve(line_case, {"equation={type='burgers'}", "time={end=100, max_steps=1000}"});
    CHECK(solution.result.status == Status::done);
    check_contains(refusal(line_case, {"time={end=100, max_steps=1000}"}), {"max_steps"});
}

TEST_CASE("a formula that turns bad leaves the last good step") {
    const Solution solution =
        solve(fault_case("negative-diffusivity"), {"mesh.cells=10", "equation.diffusivity=1 - t"});
    CHECK(solution.result.status == Status::bad_formula);
    check_contains(solution.result.obstacle, {"equation.diffusivity", "is negative"});
    CHECK(solution.result.clock.time() <= 1);
    CHECK(solution.result.clock.time() > 0.97);
    CHECK(solution.q[0] == near(solution.result.clock.time(), 1e-12));
}

}  // namespace fluxmarch::test
