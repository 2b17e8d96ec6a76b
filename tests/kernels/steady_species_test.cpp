// Steady states of several fields that their sources couple.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names both_methods{"steady.method=march", "steady.method=direct"};

// A decays into B, of which `yield` is made, and B decays in turn.
const std::string chain_in_a_slab = R"toml(
constants = { yield = 1 }
mesh = { cells = 6 }
equation = { type = "diffusion", fields = ["A", "B"], diffusivity = 1, source = ["-4*A", "4*yield*A - B"] }
steady = { method = "direct" }
exact = { A = "cosh(2*x)/cosh(2)", B = "4/3*yield*(cosh(x)/cosh(1) - cosh(2*x)/cosh(2))" }
boundary.xmin = { type = "symmetry" }
boundary.xmax = { type = "dirichlet", value = [1, 0] }
)toml";

// Only the exchange with A sets the level of B.
const std::string exchange = R"toml(
constants = { k = 1e4, unit = 1 }
mesh = { cells = 6 }
steady = { method = "direct" }
exact = { A = "x", B = "unit*(2*x + 1)" }
boundary.xmin = { type = ["dirichlet", "neumann"], value = [0, "-2*unit"] }
boundary.xmax = { type = ["dirichlet", "neumann"], value = [1, "2*unit"] }
[equation]
type = "diffusion"
fields = ["A", "B"]
diffusivity = [1, 3]
source = ["k*(B/unit - 2*A - 1)", "-k*(B - unit*(2*A + 1))"]
)toml";

// A and B enter from opposite sides, and make C where they meet.
const std::string reaction = R"toml(
constants = { k = 1e4 }
mesh = { cells = 20 }
equation = { type = "diffusion", fields = ["A", "B", "C"], diffusivity = 1, source = ["-k*A*B", "-k*A*B", "k*A*B"] }
steady = { method = "direct" }
boundary.xmin = { type = "dirichlet", value = [1, 0, 0] }
boundary.xmax = { type = "dirichlet", value = [0, 1, 0] }
)toml";

Solution settled(const std::string& text, const Names& settings) {
    INFO(fmt::format("{}", settings));
    Solution solution = solve(text, settings);
    CHECK(solution.result.status == Status::done);
    CHECK(fmt::format("{}", solution.warnings) == "[]");
    CHECK(solution.result.history.back().residual < 1e-10);
    return solution;
}

double error_in(const Solution& solution, std::size_t field) {
    return solution.result.fields[field].errors.value().linf;
}

}  // namespace

TEST_CASE("a decay chain in a slab has its cosh profiles to second order") {
    for (const std::string mesh : {"mesh.lower=0", "mesh.mapping='x'", "mesh.control_volumes=median-dual"}) {
        const Solution coarse = settled(chain_in_a_slab, {mesh, "mesh.cells=20"});
        const Solution fine = settled(chain_in_a_slab, {mesh, "mesh.cells=40"});
        for (const std::size_t field : {0U, 1U}) {
            CHECK(error_in(fine, field) < 1.0 / (40 * 40));
            CHECK(error_in(coarse, field) / error_in(fine, field) == near(4, 0.1));
        }
        if (!is_simulated()) {
            CHECK(relative_distance(settled(chain_in_a_slab, {mesh}),
                                    settled(chain_in_a_slab, {mesh, "steady.method=march"})) < 1e-8);
        }
    }
}

TEST_CASE("a decay chain in a plug flow has the upwind form of Bateman's solution at any yield") {
    for (const std::string& method : both_methods) {
        for (const double yield : {1.0, 1e-9, 1e15, 0.0}) {
            const Solution solution =
                settled(chain_in_a_slab, {method, fmt::format("constants.yield={}", yield), "equation.type=advection",
                                          "equation.velocity=1", "equation.diffusivity=0", "scheme.convection=upwind",
                                          "boundary={xmin={type='dirichlet', value=[1, 0]}, xmax={type='outflow'}}"});
            Values a;
            Values b;
            for (int cell = 1; cell <= 6; ++cell) {
                a.push_back(std::pow(1 + 4.0 / 6, -cell));
                b.push_back(4 * yield / 3 * (std::pow(1 + 1.0 / 6, -cell) - a.back()));
            }
            CHECK(distance(solution.values_of(0), a) < 1e-10);
            CHECK(distance(solution.values_of(1), b) <= 1e-10 * yield);
        }
    }
}

TEST_CASE("a tiny field is solved to its own scale long after a large one has settled") {
    for (const std::string& method : both_methods) {
        // The sink of A settles it at once, and B is the line between its ends.
        const Solution solution =
            settled(chain_in_a_slab, {method, "constants={}", "equation.source=['1e3*(1 - A)', '1e-9*(A - 1)']",
                                      "equation.diffusivity=[0, 'A']", "initial={A=2, B=0}", "exact={A=1, B='1e-9*x'}",
                                      "boundary={default={type='dirichlet', value=[1, '1e-9*x']}}"});
        CHECK(error_in(solution, 1) < 1e-18);
    }
}

TEST_CASE("fields whose answer is zero get there from any first guess") {
    for (const std::string& method : is_simulated() ? Names{"steady.method=direct"} : both_methods) {
        const Solution solution =
            settled(chain_in_a_slab, {method, "initial={A=1, B=0}", "boundary.xmax.value=0", "mesh.cells=3"});
        CHECK(distance(solution.q, Values(6)) < 1e-30);
        // Nothing makes B, although A would feel it strongly.
        for (const double guess : {0, 1}) {
            const Solution absent =
                settled(chain_in_a_slab, {method, "equation.source=['50*B - 4*A', '-A*B']", "mesh.cells=3",
                                          fmt::format("initial={{A=1, B={}}}", guess)});
            CHECK(distance(absent.values_of(1), Values(3)) <= 1e-30 * guess);
        }
    }
}

TEST_CASE("the direct method solves a fast exchange in a few steps and in any units") {
    for (const std::string mesh : {"mesh.cells=50", "mesh.control_volumes=median-dual"}) {
        for (const double unit : {1.0, 1e-9, 1e20}) {
            const Solution solution = settled(exchange, {mesh, fmt::format("constants.unit={}", unit)});
            CHECK(solution.result.clock.steps < 20);
            CHECK(error_in(solution, 0) < 1e-10);
            CHECK(error_in(solution, 1) < 1e-10 * unit);
        }
    }
    // The rate jumps within cells, so its value at their centres would not do.
    const Solution patchy = settled(exchange, {"constants.k='1e4*(x > 0.6)*(x < 0.7)'"});
    CHECK(patchy.result.clock.steps <= 4);
    CHECK(error_in(patchy, 1) < 0.2);
}

TEST_CASE("a march of a fast exchange reaches the answer or says that it has not") {
    if (!is_simulated()) {
        CHECK(error_in(settled(exchange, {"steady.method=march", "constants={k=10, unit=1e-9}"}), 1) < 1e-17);
    }
    const Solution stuck =
        solve(exchange, {"steady={method='march', max_steps=96, tolerance=1e-3}", "constants.k=1e9"});
    CHECK(stuck.result.status == Status::not_converged);
}

TEST_CASE("a reaction of two fields keeps their invariants and their signs") {
    for (const double k : {10.0, 1e4, 1e7}) {
        const Solution solution = settled(reaction, {fmt::format("constants.k={}", k)});
        CHECK(solution.result.clock.steps < 40);
        const Values a = solution.values_of(0);
        const Values b = solution.values_of(1);
        for (std::size_t cell = 0; cell < a.size(); ++cell) {
            const double x = (static_cast<double>(cell) + 0.5) / 20;
            CHECK(std::abs(a[cell] - b[cell] - (1 - 2 * x)) < 1e-10);
            CHECK(std::abs(a[cell] + solution.values_of(2)[cell] - (1 - x)) < 1e-10);
            CHECK(std::min(a[cell], b[cell]) > -1e-12);
        }
        CHECK(400 * (a[8] - 2 * a[9] + a[10]) == near(k * a[9] * b[9], 1e-6));
    }
    if (!is_simulated()) {
        const Names triangles{"constants.k=10", "mesh={cells=[4, 2], elements='triangles'}",
                              "boundary.default.type=symmetry"};
        CHECK(relative_distance(settled(reaction, triangles), settled(reaction, triangles + Names{both_methods[0]})) <
              1e-8);
    }
}

TEST_CASE("the direct method does not fall into a root at which the fields that react are negative") {
    const Names skewed{"mesh={cells=[12, 12], elements='triangles', mapping=['x + 0.1*sin(pi*x)*y', 'y']}",
                       "boundary.default.type=symmetry", "equation.diffusivity=[1, 0.05, 3]", "constants.k=1e9"};
    const Names monod{"constants.k=100",
                      "equation.source=['-k*A*B/(0.01 + A)/(0.01 + B)', '-k*A*B/(0.01 + A)/(0.01 + B)', 0]"};
    for (const Names& settings : is_simulated() ? std::vector<Names>{monod} : std::vector<Names>{monod, skewed}) {
        const Values q = settled(reaction, settings).q;
        // The non-orthogonal correction is not bounded.
        CHECK(*std::min_element(q.begin(), q.end()) > -1e-6);
    }
    CHECK(solve(reaction, {"constants.k=1e6", "initial={A='x < 0.3', B='-1*(x < 0.5)'}", "mesh.cells=8"})
              .warns_of("no march would reach"));
    // An answer may be negative all the same.
    const Solution negative = settled(chain_in_a_slab, {"constants={}", "equation.source=['-2 - A*B', '-2 - A*B']",
                                                        "boundary.xmax.value=[4, -0.5]", "exact={A=4, B=-0.5}"});
    CHECK(error_in(negative, 1) < 1e-12);
}

TEST_CASE("a field is refused as floating only if no coupling sets its level") {
    const std::string closed = "boundary={default={type='symmetry'}}";
    const auto refused = [&](const std::string& sources, const std::string& boundaries) {
        return refusal(chain_in_a_slab, {"equation.source=" + sources, boundaries});
    };
    check_contains(refused("['-A', 'A']", "boundary.xmax.type=['dirichlet', 'flux']"), {"no unique", "level of B"});
    for (const std::string sources :
         {"['3*B - A', 'A - 3*B']", "['2*x*(B - A^2)', 'x*(A^2 - B)']", "['B - A', '(A - B)^3 + x*(A - B)']"}) {
        check_contains(refused(sources, closed), {"no unique", "A and B", "in all"});
    }
    // A sink of one field, in a part of the mesh, drains both.
    const Solution drained = settled(
        chain_in_a_slab,
        {closed, "equation.source=['3*B - A + (x > 0.8)*(6 - A)', 'A - 3*B']", "constants={}", "exact={A=6, B=2}"});
    CHECK(std::max(error_in(drained, 0), error_in(drained, 1)) < 1e-12);
}

TEST_CASE("a march of several fields goes on from a checkpoint to the same bits") {
    const Names settings{"steady={method='march', tolerance=1e-4}", "mesh.cells=3"};
    const Solution whole = settled(chain_in_a_slab, {"steady.method=direct", "mesh.cells=3"});
    const Solution unbroken = solve(chain_in_a_slab, settings);
    const Solution resumed = solve_with_restart(chain_in_a_slab, settings, 64, target(), target());
    CHECK(unbroken.result.clock.steps > 64);
    CHECK(resumed.result.clock.steps == unbroken.result.clock.steps);
    CHECK(resumed.q == unbroken.q);
    CHECK(resumed.result.history.back().residual == unbroken.result.history.back().residual);
    CHECK(relative_distance(resumed, whole) < 1e-3);
}

TEST_CASE("a law that is written as a formula is marched to its standing viscous shock") {
    // q (1 - q) - q' / 10 is the same everywhere.
    const Names traffic{"mesh={cells=10}", "equation={type='custom', flux_x='q*(1 - q)', diffusivity=0.1}",
                        "constants={shock='(1 + tanh(5*(x - 1)))/2'}", "exact={q='shock'}",
                        "boundary={default={type='dirichlet', value='shock'}}"};
    CHECK(settled(chain_in_a_slab, traffic + Names{"steady.method=march"}).linf() < 0.1 * std::pow(5.0 / 10, 2));
    check_contains(refusal(chain_in_a_slab, traffic), {"steady.method", "\"march\" for custom"});
}

}  // namespace fluxmarch::test
