// Steps that are accurate and not only stable, against answers from mathematics.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

double total_of(const Solution& solution) { return solution.field().statistics.total; }

double lowest_ever(const Solution& solution) {
    double lowest = HUGE_VAL;
    for (const Sample& sample : solution.result.history) {
        lowest = std::min(lowest, sample.fields[0].min);
    }
    return lowest;
}

Solution solve_in_silence(const std::string& name, const Names& overrides = {}) {
    const Solution solution = solve(fault_case(name), overrides);
    CHECK(solution.result.status == Status::done);
    CHECK_MESSAGE(solution.warnings.empty(), solution.warnings.front());
    return solution;
}

}  // namespace

TEST_CASE("a decay is followed by every integrator") {
    for (const std::string integrator : {"auto", "euler", "ssprk2", "ssprk3", "rk4", "rkl2"}) {
        INFO(integrator);
        CHECK(solve_in_silence("step-decay", {"time.integrator=" + integrator}).q[0] == near(std::exp(-1), 3e-3));
    }
    CHECK(solve_in_silence("step-rkl2").q[0] == near(std::exp(-10), 1e-2));
}

TEST_CASE("the error of a source falls with time.tolerance") {
    CHECK(solve_in_silence("step-decay", {"time.tolerance=1e-6"}).linf() < 1e-6);
    // One Euler step at the stability limit, and what is left of the run.
    CHECK(solve_in_silence("step-decay", {"time.tolerance=1"}).result.clock.steps == 2);
    check_contains(refusal(fault_case("step-decay"), {"time.tolerance=0"}), {"time.tolerance"});
}

TEST_CASE("a step does not cross the pole of a source") {
    for (const std::string half_saturation : {"0.01", "1e-4"}) {
        const Solution solution = solve_in_silence(
            "step-monod", {"mesh.cells=4", "time.end=2", "equation.source=-q/(" + half_saturation + "+q)"});
        CHECK(std::abs(solution.q[0]) < 1e-3);
        CHECK(lowest_ever(solution) > -1e-3);
    }
    const Solution solution = solve_in_silence("step-monod");
    CHECK(solution.linf() < 1e-3);
    CHECK(lowest_ever(solution) > -1e-3);
}

TEST_CASE("a source with an infinite slope is no divergence") {
    for (const std::string source : {"-sqrt(max(q,0))", "-sqrt(q)", "-q^0.3"}) {
        INFO(source);
        const Solution solution = solve_in_silence("step-half-order", {"equation.source=" + source});
        CHECK(solution.field().statistics.min > -1e-3);
        CHECK(solution.field().statistics.max < 1 + 1e-3);
        // On triangles, diffusion itself undershoots the first jump.
        CHECK(lowest_ever(solve_in_silence("step-half-order", {"equation.source=" + source, "mesh.elements=boxes"})) >
              -1e-3);
    }
    // (1 - t/2)^2, which ends at t = 2.
    CHECK(solve_in_silence("step-decay", {"equation.source=-sqrt(q)"}).q[0] == near(0.25, 3e-3));
    CHECK(std::abs(solve_in_silence("step-decay", {"equation.source=-sqrt(q)", "time.end=3"}).q[0]) < 1e-3);
}

TEST_CASE("a source that jumps with the field stops it there") {
    for (const std::string integrator : {"auto", "ssprk2"}) {
        const Names settings{"mesh.cells=4", "time.end=3", "time.integrator=" + integrator};
        CHECK(solve_in_silence("step-decay", settings + Names{"equation.source=q < 2"}).q[0] == near(2, 1e-3));
        CHECK(std::abs(solve_in_silence("step-decay", settings + Names{"equation.source=-sign(q)"}).q[0]) < 2e-3);
    }
}

TEST_CASE("stages that cancel across a steep source do not hold the field") {
    for (const std::string integrator : {"ssprk2", "rk4"}) {
        const Names settings{"mesh.cells=2", "time.end=3", "time.integrator=" + integrator,
                             "equation.source=-4*tanh((q - 0.3)/0.03)"};
        CHECK(solve_in_silence("step-decay", settings).q[0] == near(0.3, 1e-3));
    }
}

TEST_CASE("swings that cancel leave no drift") {
    // Over a period the source adds up to nothing, and the field swings by 0.175.
    const Names swings{"mesh.cells=2", "time.end=40", "equation.source=max(0, sin(2*pi*t)) - 1/pi"};
    CHECK(std::abs(solve_in_silence("step-decay", swings).q[0] - 1) < 0.01 * 0.175);
}

TEST_CASE("a stiff source at rest takes the steps of stability") {
    // The rate is 1000 and the cfl 0.9.
    const Names stiff{"equation.source=1000*(1 - q)", "equation.diffusivity=1e-9", "mesh.cells=4"};
    CHECK(solve_in_silence("step-decay", stiff).result.clock.evaluations == 1112);
    CHECK(solve_in_silence("step-decay", stiff + Names{"initial.q=x"}).result.clock.steps < 1112 + 100);
}

TEST_CASE("stiff friction in a gas takes about the steps of stability") {
    const Names friction{"mesh.cells=50", "equation.source=[0, '-1e4*rho*u', 0]", "time.end=0.05"};
    // The rate is 1e4 and a little, and the cfl 0.5.
    CHECK(solve(shipped("sod"), friction).result.clock.steps < 1200);
}

TEST_CASE("a weak source leaves Euler's steps as they are") {
    const Names upwind{"scheme.convection=upwind", "mesh.cells=900", "time.end=0.5"};
    for (const std::string source : {"-0.5*q", "q*(1 - q)/4", "sin(x - t/2)"}) {
        INFO(source);
        const Clock clock = solve(line_case, upwind + Names{"equation.source=" + source}).result.clock;
        CHECK(clock.evaluations <= 501);
    }
}

TEST_CASE("the sources of a system are followed") {
    // A rotation of the velocity by ten radians, and a gas that cools.
    const Solution turning = solve(R"(mesh.cells = [2, 2]
        mesh.upper = [1000, 1000]
        equation = {type = "vector-burgers", source = ["v", "-u"]}
        initial.u = 1
        time.end = 10
        boundary.default.type = "periodic")");
    CHECK(turning.values_of(0)[0] == near(std::cos(10), 1e-2));
    CHECK(turning.values_of(1)[0] == near(-std::sin(10), 1e-2));
    const Solution cooling = solve(R"(mesh = {cells = 2, upper = 1000}
        equation = {type = "gas", source = [0, 0, "-5*p"]}
        initial = {rho = 1, p = 1}
        time.end = 1
        boundary.default.type = "periodic")");
    CHECK(cooling.values_of(2)[0] == near(std::exp(-2), 3e-3));
}

TEST_CASE("a dry cell is wetted through a robin face") {
    // From a separate solver in Kirchhoff's form, on these cells.
    CHECK(total_of(solve_in_silence("step-dry-robin")) == near(0.227, 0.03));
}

TEST_CASE("a diffusivity that is large only between the ends of a step is felt") {
    // The field rises by 1, and its wave decays as exp(-pi^2 times the integral of the diffusivity, which is 0.02).
    const Solution solution =
        solve_in_silence("step-decay", {"equation.source=1", "equation.diffusivity=max(0, 0.2 - 2*abs(q - 0.5))",
                                        "initial.q=0.001*cos(pi*x)", "exact.q=t + 0.001*cos(pi*x)*exp(-0.02*pi^2)"});
    CHECK(solution.linf() < 1e-5);
}

TEST_CASE("pulses and periods in time are not stepped over") {
    CHECK(total_of(solve_in_silence("time-pulse")) == near(1, 3e-3));
    // The spill has not yet reached the outlet.
    CHECK(total_of(solve_in_silence("time-spill")) == near(60, 1e-6));
    // Each day brings 86.4/pi.
    const int days = is_simulated() ? 10 : 365;
    CHECK(total_of(solve_in_silence("time-daily", {fmt::format("time.end={}*86400", days)})) ==
          near(days * 86.4 / M_PI, 3e-3));
}

TEST_CASE("a source that moves is followed") {
    // A heater of width 0.1 crosses the line in a thousandth of the run, and warms each place for a tenth of that.
    for (const std::string shape : {"abs(x - 100*(t - 5)) < 0.05", "max(0, 1 - 10*abs(x - 100*(t - 5)))"}) {
        const Solution solution =
            solve_in_silence("time-pulse", {"mesh.cells=200", "equation.source=1000*(" + shape + ")"});
        CHECK(total_of(solution) == near(1, 1e-2));
    }
}

TEST_CASE("a given dt is kept, and the run says if it misses the data") {
    const Solution missed = solve(fault_case("time-spill"), {"time.dt=864"});
    CHECK(missed.result.clock.steps == 100);
    CHECK(missed.warns_of("does not resolve"));
    CHECK(solve(fault_case("time-pulse"), {"time.dt=0.1"}).warns_of("does not resolve"));
    CHECK(solve(fault_case("step-decay"), {"time.dt=0.25"}).warns_of("too long to follow"));
    CHECK(solve_in_silence("step-decay", {"time.dt=0.005"}).result.clock.steps == 200);
    CHECK(total_of(solve_in_silence("time-pulse", {"time.dt=2e-4", "time.end=5.1", "mesh.cells=2"})) == near(1, 1e-6));
}

TEST_CASE("a formula with a pole or a spike in time is told") {
    CHECK(solve(fault_case("time-pulse"), {"equation.source=1/(t - 4.321)", "mesh.cells=2"}).warns_of("near t = 4.32"));
    CHECK(solve(fault_case("time-pulse"), {"equation.source=1e13*(5 < t < 5 + 1e-13)"}).warns_of("spike near t = 5"));
}

TEST_CASE("a restart takes the same accurate steps") {
    const Names settings{"equation.source=3*sin(9*t)*q*(1 - q) + (0.4 < t < 0.401)*100", "initial.q=x", "mesh.cells=8"};
    const Solution whole = solve(fault_case("step-decay"), settings);
    const Solution halves = solve_with_restart(fault_case("step-decay"), settings, 37, target(), target());
    CHECK(halves.result.clock.steps == whole.result.clock.steps);
    CHECK(distance(halves.q, whole.q) < 1e-14);
}

}  // namespace fluxmarch::test
