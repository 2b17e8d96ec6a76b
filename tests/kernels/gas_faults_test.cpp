// The standard tests that a plain Godunov scheme fails.

#include <cmath>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names under_gravity{"equation.source=0", "equation.gravity=-1"};
const Names pipelines{"time.integrator=ssprk2", "time.integrator=hancock", "scheme.convection=upwind",
                      "scheme.convection=weno5", "mesh.mapping='x'"};

double largest_of(const Values& values) { return distance(values, Values(values.size())); }

}  // namespace

TEST_CASE("the default flux keeps a plane shock plane, and hllc does not") {
    if (target().kind != BackendKind::openmp) {
        return;
    }
    for (const std::string setting :
         {"time.integrator=ssprk2", "time.integrator=hancock", "scheme.convection=upwind"}) {
        const double cross_flow = largest_of(solve(fault_case("gas-odd-even"), {setting}).values_of(2));
        MESSAGE(setting, ": a cross-flow of ", cross_flow);
        CHECK(cross_flow < 1e-2);
    }
    CHECK(largest_of(solve(fault_case("gas-odd-even"), {"scheme.riemann=hllc"}).values_of(2)) > 0.1);
}

TEST_CASE("the default flux holds a contact and a slip line at rest") {
    const std::string text = R"toml(
        mesh.cells = [6, 16]
        equation.type = "gas"
        time.steps = 30
        initial = {rho = "if(y < 0.5, 10, 1)", u = "if(y < 0.5, 0.7, -2)", p = 1}
        boundary.default.type = "periodic"
    )toml";
    for (const std::string setting :
         {"time.integrator=ssprk2", "time.integrator=hancock", "scheme.convection=weno5", "mesh.mapping=['x', 'y']"}) {
        const Solution solution = solve(text, {setting});
        CHECK(distance(solution.q, solution.initial) < 1e-13);
    }
}

TEST_CASE("a cylinder at Mach 10 has Rayleigh's pitot pressure, and no carbuncle") {
    if (target().kind != BackendKind::openmp) {
        return;
    }
    // x runs from the body outward, and y round it. The odd count puts a row of cells on the axis.
    const std::string cylinder = R"toml(
        constants.angle = "(y - 0.5)*2.6"
        mesh = {cells = [40, 81], mapping = ["-(1 + x*(0.55 + 0.8*angle^2))*cos(angle)", "(1 + x*(0.55 + 0.8*angle^2))*sin(angle)"]}
        equation.type = "gas"
        time.end = 2
        initial = {rho = 1.4, u = 10, p = 1}
        boundary.xmin.type = "symmetry"
        boundary.xmax = {type = "dirichlet", value = [1.4, 10, 0, 1]}
        boundary.default.type = "outflow"
    )toml";
    for (const std::string setting : {"time.integrator=hancock", "scheme.convection=upwind"}) {
        const Solution solution = solve(cylinder, {setting});
        const Values u = solution.values_of(1);
        constexpr std::ptrdiff_t axis = 40 * std::ptrdiff_t{40};
        const double pitot = solution.values_of(3)[axis];
        const double slowest = *std::min_element(u.begin() + axis, u.begin() + axis + 40);
        MESSAGE(setting, ": a pitot pressure of ", pitot, ", and on the axis u is at least ", slowest);
        CHECK(pitot == near(129.2, 0.02));
        CHECK(slowest > 0);
    }
}

TEST_CASE("an atmosphere stays at rest under gravity, and keeps its energy with the potential") {
    const std::string end = is_simulated() ? "time.end=1" : "time.end=100";
    for (const std::string& setting : pipelines) {
        INFO(setting);
        const Solution solution = solve(fault_case("gas-atmosphere"), under_gravity + Names{setting, end});
        CHECK(distance(solution.q, solution.initial) < 1e-3);
        CHECK(solution.warnings.empty());
        const Solution stirred =
            solve(fault_case("gas-atmosphere"), under_gravity + Names{setting, "time.end=1", "initial.u=sin(pi*x)/2"});
        const auto energy = [](const Values& q) {
            double sum = 0;
            for (std::size_t cell = 0; cell < 64; ++cell) {
                sum += q[cell] * (q[64 + cell] * q[64 + cell] / 2 + (static_cast<double>(cell) + 0.5) * 3 / 64) +
                       q[128 + cell] / 0.4;
            }
            return sum;
        };
        CHECK(energy(stirred.q) == near(energy(stirred.initial), 1e-12));
    }
}

TEST_CASE("a gas of one density rests to round-off under gravity, on any mesh") {
    const std::string text = R"toml(
        equation = {type = "gas", gravity = [0.6, -0.8]}
        time.steps = 20
        initial = {rho = 2, p = "5 + 2*(0.6*x - 0.8*y)"}
        boundary.default.type = "symmetry"
    )toml";
    for (const std::string mesh : {"cells=[7,6]", "cells=[7,6], faces_y='s^2'",
                                   "cells=[7,6], elements='triangles', mapping=['x + 0.1*sin(3*y)', 'y + 0.2*x*x']",
                                   "cells=[7,6], control_volumes='median-dual'"}) {
        for (const std::string setting : {"time.integrator=ssprk2", "time.integrator=hancock",
                                          "scheme.convection=upwind", "boundary.default.type=outflow"}) {
            INFO(mesh, " ", setting);
            const Solution solution = solve(text, {"mesh={" + mesh + "}", setting});
            CHECK(distance(solution.q, solution.initial) < 1e-13);
        }
    }
}

TEST_CASE("a gas falls freely at any temperature, and is not heated") {
    for (const std::string& setting : pipelines) {
        INFO(setting);
        const Solution cold = solve(fault_case("gas-free-fall"), under_gravity + Names{setting});
        CHECK(distance(cold.values_of(1), Values(64, -1)) < 1e-12);
        CHECK(distance(cold.values_of(2), Values(64, 1e-8)) < 1e-13);
        const Solution warm =
            solve(fault_case("gas-free-fall"), under_gravity + Names{setting, "initial={rho=1, p=1}", "exact={}"});
        CHECK(distance(warm.values_of(1), Values(64, -1)) < 1e-12);
        // Upwind's Euler steps leave an error of first order in the work of gravity.
        CHECK(distance(warm.values_of(2), Values(64, 1)) < 0.01);
    }
}

TEST_CASE("a pressure outlet holds its pressure, unless the flow is supersonic") {
    for (const std::string& setting : pipelines) {
        INFO(setting);
        const Names outlet{setting, "boundary.xmax={type='pressure', value=1}", "mesh.cells=10"};
        CHECK(distance(solve(fault_case("gas-outlet"), outlet + Names{"time.end=12"}).values_of(2), Values(10, 1)) <
              1e-4);
        const Solution fast =
            solve(fault_case("gas-outlet"),
                  outlet + Names{"initial={rho=1.4, u=3, p=0.8}", "boundary.xmin.value=[1.4, 3, 0.8]", "time.end=0.3"});
        CHECK(distance(fast.q, fast.initial) < 1e-13);
    }
}

TEST_CASE("weno5 overshoots Lax's plateau by under a hundredth") {
    for (const std::string scheme : {"weno5", "weno5-js"}) {
        const Solution solution = solve(fault_case("gas-weno5"), {"scheme.convection=" + scheme});
        MESSAGE(scheme, ": u reaches ", solution.result.fields[1].statistics.max);
        CHECK(solution.result.fields[1].statistics.max < 1.01 * 1.529);
        CHECK(solution.field().statistics.max < 1.01 * 1.304);
    }
}

TEST_CASE("a flow that is too slow or too cold is told so, and sound is not") {
    const Names coarse{"mesh.cells=[10,10]", is_simulated() ? "time.end=0.3" : "time.end=1"};
    if (!is_simulated()) {
        CHECK(solve(fault_case("gas-low-mach"), coarse).warns_of("reaches only Mach"));
        CHECK(solve(fault_case("gas-low-mach"), coarse + Names{"constants.M=0.2", "mesh.cells=[20,20]"})
                  .warnings.empty());
        CHECK(
            solve(fault_case("gas-low-mach"),
                  coarse +
                      Names{"constants={}", "time.end=20",
                            "initial={rho='1 + sin(2*pi*x)/50', u='sin(2*pi*x)/50', p='(1 + 1.4*sin(2*pi*x)/50)/1.4'}"})
                .warnings.empty());
    }
    CHECK(solve(fault_case("gas-cold")).warns_of("so cold"));
    CHECK(solve(fault_case("gas-cold"), {"initial.p=1e-3"}).warnings.empty());
}

}  // namespace fluxmarch::test
