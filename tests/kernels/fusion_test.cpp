// Grids here have over 16,384 cells, so that many steps go by between statistics.
#include <complex>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string plane_case = R"toml(
mesh.cells = [140, 120]
equation = {type = "advection", velocity = [1, 0.5]}
scheme.convection = "upwind"
initial.q = "sin(2*pi*x) * sin(2*pi*y)"
boundary.default.type = "periodic"
)toml";

const Names burgers{"equation={type='burgers'}"};

void check_against_reference(const Names& settings) {
    INFO(fmt::to_string(fmt::join(settings, " ")));
    const Solution solution = solve(plane_case, settings);
    const Solution reference = solve(plane_case, settings, {BackendKind::reference});
    CHECK(solution.result.clock.steps == reference.result.clock.steps);
    CHECK(relative_distance(solution, reference) < 1e-12);
    CHECK(solution.field().balance_error < 1e-13);
}

}  // namespace

TEST_CASE("many steps in a pass multiply a sine wave by the amplification factor") {
    constexpr int steps = 70;
    constexpr double two_pi = 6.283185307179586;
    for (const double sign : {1.0, -1.0}) {
        const Solution solution =
            solve(plane_case, {fmt::format("equation.velocity=[{}, {}]", sign, sign / 2), "initial.q=sin(2*pi*(x + y))",
                               "scheme.quadrature=midpoint", fmt::format("time={{dt=0.004, steps={}}}", steps)});
        const auto change = [&](double courant, int cells) {
            return courant * (std::polar(1.0, -sign * two_pi / cells) - 1.0);
        };
        const std::complex<double> factor = std::pow(1.0 + change(0.56, 140) + change(0.24, 120), steps);
        Values expected;
        for (int cell = 0; cell < 140 * 120; ++cell) {
            const int row = cell / 140;
            expected.push_back(
                (factor * std::polar(1.0, two_pi * ((cell % 140 + 0.5) / 140 + (row + 0.5) / 120))).imag());
        }
        CHECK(distance(solution.q, expected) < 1e-13);
    }
}

TEST_CASE("steps that wait agree with the reference solver") {
    const Names inflow{"boundary.default={type='dirichlet', value='sin(40*t + y)'}"};
    check_against_reference(inflow + Names{"time.steps=40", "scheme.convection=muscl"});
    check_against_reference(burgers + Names{"time.steps=70", "scheme.convection=muscl"});
    check_against_reference(burgers + inflow + Names{"time={dt=1e-3, steps=40}", "equation.diffusivity=1e-3"});
    // One thread diffuses at one end of a line while another still convects at the other.
    check_against_reference(inflow + Names{"time={steps=40, integrator='hancock'}", "scheme.convection=muscl",
                                           "equation.diffusivity=1e-3"});
    // The step that meets the sudden flow is taken back.
    check_against_reference({"equation.velocity=['(t > 0.0505)*8*y', '-(t > 0.0505)*x']", "time.end=0.1",
                             "boundary.default={type='dirichlet', value=1}"});
    // Backwards, this flow has other rates.
    check_against_reference(
        {"equation.velocity=['cos(20*t)*x^4', 0]", "time={steps=60, cfl=0.9}", "boundary.default={type='outflow'}"});
}

TEST_CASE("Burgers' step is held only while the maximum principle bounds the speed") {
    const auto step_sizes = [](const Names& settings) {
        const Solution solution = solve(plane_case, burgers + Names{"time={steps=32, cfl=0.9}"} + settings);
        const Clock& clock = solution.result.clock;
        return std::pair{clock.time() / 32, clock.last_dt};
    };
    const auto [mean, last] = step_sizes({});
    CHECK(last == near(mean, 1e-14));
    for (const char* growth : {"equation.source=20*q", "boundary.default={type='symmetry'}",
                               "boundary.default={type='dirichlet', value='300*t'}"}) {
        const auto [mean_so_far, shrunk] = step_sizes({"initial.q=1", growth});
        CHECK_MESSAGE(shrunk < 0.95 * mean_so_far, std::string(growth));
    }
}

TEST_CASE("a held step allows for the faster values that a boundary brings in") {
    for (const char* initial : {"initial.q=0", "initial.q=1.9"}) {
        const Solution solution =
            solve(plane_case,
                  burgers + Names{initial, "boundary.default={type='dirichlet', value=2}", "time={steps=40, cfl=1}"});
        CHECK(solution.field().magnitude <= 2);
        CHECK(solution.result.clock.last_dt == near(1.0 / (2 * (140 + 120)), 1e-3));
    }
}

TEST_CASE("rates that grow under a given dt are still reported") {
    for (const char* length :
         {"time={dt=0.002, steps=16}", "time={dt=0.002, end=0.032}", "time={dt=0.002, steps=31}"}) {
        const Solution solution = solve(
            plane_case, burgers + Names{"initial.q=0", "boundary.default={type='dirichlet', value='100*t'}", length});
        CHECK_MESSAGE(solution.warns_of("stability limit"), std::string(length));
        CHECK(solution.result.clock.largest.cfl > 1);
    }
}

TEST_CASE("a blow-up within a pass is traced to its own step") {
    const Names settings{"initial.q=x < 0.5", "time={steps=500, cfl=2}"};
    const Solution solution = solve(plane_case, settings);
    REQUIRE(solution.result.status == Status::diverged);
    CHECK(solution.result.divergence.value().step ==
          solve(plane_case, settings, {BackendKind::reference}).result.divergence.value().step);
    CHECK(solution.field().magnitude <= 1e12);
}

TEST_CASE("a flow's factor that is not finite is reported with its time") {
    check_contains(refusal(plane_case, {"equation.velocity=['sqrt(0.01 - t)*y', 0]", "time={dt=0.004, steps=9}"}),
                   {"equation.velocity", "t = 0.012"});
}

TEST_CASE("a field of subnormal size is carried and not flushed") {
    const Solution tiny =
        solve(line_case, {"initial.q=1e-310*(x < 0.5)", "scheme.convection=upwind", "time={steps=4, cfl=0.5}"});
    // Four halvings bring a sixteenth of the jump to the fourth cell past it.
    CHECK(tiny.q[19] / 1e-310 == near(1.0 / 16, 1e-9));
}

TEST_CASE("subnormal fluxes are not flushed") {
    // One step at d = 1/4 moves a quarter of the jump.
    const Solution solution = solve(line_case, {"equation={type='diffusion', diffusivity='1e-220*(1 + 0*x)'}",
                                                "initial.q=1e-90*(x < 0.5)", "time={steps=1, cfl=0.5}"});
    CHECK(solution.q[16] / 1e-90 == near(0.25, 1e-9));
}

TEST_CASE("a flow whose parts would overflow by themselves is left whole") {
    CHECK(refusal(line_case, {"equation.velocity=exp(t - 700)*exp(355*x)*exp(355*x)*1e-4",
                              "time={dt=1e-4, steps=2}"}) == "accepted");
}

TEST_CASE("flushing leaves the caller's arithmetic as it was") {
    solve(plane_case, {"initial.q=exp(-3000*(x - 0.5)^2)", "time.steps=40"});
    const volatile double smallest_normal = std::numeric_limits<double>::min();
    CHECK(smallest_normal / 4 > 0);
}

}  // namespace fluxmarch::test
