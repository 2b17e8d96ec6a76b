#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names at_rest{"equation.velocity=0", "initial.q=0"};

}  // namespace

TEST_CASE("cell averages are exact to degree 5") {
    const Solution solution = solve(
        line_case, {"mesh.cells=[2,1,1]", "equation.velocity=[0,0,0]", "time.end=0", "initial.q=x^5 * y^4 + z^5"});
    CHECK(distance(solution.q, {1.0 / 960 + 1.0 / 6, 63.0 / 960 + 1.0 / 6}) < 1e-15);
}

TEST_CASE("every operation gives on the device what it gives in mathematics") {
    // With q = 0.5 at the start, one Euler step of length 1 adds the formula's value.
    const std::vector<std::pair<std::string, double>> formulas{
        {"sin(pi*q/3) + cos(2*pi*q) + tan(pi*q/2)", 0.5},
        {"asin(q) + acos(q) + atan(2*q) + atan2(q, -q)", 1.5 * M_PI},
        {"cosh(q)^2 - sinh(q)**2 + tanh(log(4*q))", 1.6},
        {"exp(2*q) + log10(200*q) + sqrt(8*q)", M_E + 4},
        {"abs(-q) + sign(-q) + floor(-q) + ceil(q) + mod(-q/2, 1)", 0.25},
        {"min(q, 1, -2) + max(q, 3) + hypot(6*q, 4) + pow(4, q) + erf(q) + erfc(q)", 9},
        {"(q < 1) + (q >= 0.5) + (q == 1) + (q != 1) + !q + (q && 0) + (q || 0)", 4},
        {"if(q > 0, 3, log(-q))", 3}};
    for (const auto& [formula, value] : formulas) {
        const std::string source = "equation.source=" + formula;
        INFO(source);
        const Solution solution =
            solve(line_case, at_rest + Names{"initial.q=0.5", source, "time={steps=1, dt=1, integrator='euler'}"});
        CHECK(solution.q[7] == near(0.5 + value, 1e-14));
    }
}

TEST_CASE("each stage sees its own time") {
    // Each method integrates a source of t exactly up to its own degree.
    for (const auto& [integrator, degree] : {std::pair("ssprk2", 1), {"ssprk3", 3}, {"rk4", 3}}) {
        const Names steps{"time={end=1, dt=0.25}", std::string("time.integrator=") + integrator};
        const std::string power = fmt::format("{}*t^{}", degree + 1, degree);
        const auto total = [&](const Names& settings) {
            return solve(line_case, at_rest + steps + settings).field().statistics.total;
        };
        CHECK(total({"equation.source=" + power}) == near(1, 1e-14));
        CHECK(total({"boundary.default={type='flux', value='" + power + "'}"}) == near(2, 1e-14));
        CHECK(total({"mesh={cells=8, upper=100}", "scheme.convection=upwind", "equation.velocity=" + power,
                     "boundary.default={type='outflow', value=1}"}) == near(1, 1e-5));
    }
}

TEST_CASE("a source of q decays at its own rate and limits the step") {
    const Solution solution =
        solve(line_case, at_rest + Names{"initial.q=1", "equation.source=-50*q", "equation.density=2",
                                         "time={end=0.1, cfl=0.05, integrator='rk4'}"});
    CHECK(solution.result.clock.steps == 50);
    CHECK(solution.q[0] == near(std::exp(-2.5), 1e-6));
}

TEST_CASE("a stream function keeps a constant constant") {
    const Solution solution =
        solve(line_case, {"mesh.cells=[19,23]", "equation.stream_function=sin(3*x*y + t) + y^3", "initial.q=7",
                          "exact.q=7", "boundary.default={type='dirichlet', value=7}", "time.steps=40"});
    CHECK(solution.linf() < 1e-12);
}

TEST_CASE("a stream function moves a field as its velocity does") {
    const Names cone{"mesh.cells=[24,24]", "time.end=0.2"};
    CHECK(relative_distance(solve(shipped("rotating-cone"), cone),
                            solve(shipped("rotating-cone"), cone + Names{"equation.stream_function=-pi*(x^2+y^2)"})) <
          1e-13);
}

TEST_CASE("a varying density weighs the field") {
    // With density 1 + x and a mass flux of 1, q is carried along x + x^2/2 - t.
    const Names flow{"constants.wave=sin(x + x^2/2 - t)",
                     "initial.q=wave",
                     "exact.q=wave",
                     "time.end=1",
                     "equation={type='advection', density='1 + x', velocity='1/(1 + x)'}",
                     "boundary.default={type='dirichlet', value='wave'}",
                     "scheme.limiter=none"};
    const double fine = solve(line_case, flow + Names{"mesh.cells=128"}).l1();
    CHECK(std::log2(solve(line_case, flow + Names{"mesh.cells=64"}).l1() / fine) > 1.85);
    CHECK(solve(line_case, at_rest + Names{"initial.q=6", "equation.density=1 + 2*t", "time.end=1"}).q[0] ==
          near(2, 1e-14));
}

TEST_CASE("a formula that fails on the mesh is refused with the point") {
    check_contains(refusal(line_case, {"time.end=1", "initial.q=log(0.5 - x)"}),
                   {"initial.q", "not finite", "x = 0.51"});
    check_contains(refusal(line_case, {"time.end=1", "equation.diffusivity=0.9 - x"}),
                   {"equation.diffusivity", "negative", "x = 0.92"});
    check_contains(refusal(line_case, {"time.end=1", "equation.density=x - 0.1"}),
                   {"equation.density", "not positive"});
    check_contains(refusal(line_case, {"time.end=1", "equation.source=sqrt(0.5 - t)"}), {"equation.source", "t = 0.5"});
}

TEST_CASE("of many points at which a formula fails the first is named, whatever the order of the threads") {
    // The first cell's centre is (1/256, 1/260).
    const Names square{"time.steps=3", "mesh.cells=[128,130]", "equation.velocity=[1,1]", "scheme.convection=upwind",
                       "scheme.quadrature=midpoint"};
    for (const char* fault : {"initial.q=log(x - 0.5)", "equation.source=sqrt(x - 0.5 + 1e9*(t == 0))"}) {
        check_contains(refusal(line_case, square + Names{fault}), {"not finite", "0.00390625", "0.00384615"});
    }
}

}  // namespace fluxmarch::test
