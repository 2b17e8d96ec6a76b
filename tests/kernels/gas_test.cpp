#include <random>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names riemann_solvers{"scheme.riemann=hllc", "scheme.riemann=rusanov", "scheme.riemann=godunov"};

std::string tube(const Triple<double>& left, const Triple<double>& right, double end) {
    return fmt::format(R"toml(
mesh.cells = 100
equation.type = "gas"
time.end = {6}
initial = {{rho = "if(x < 0.5, {0}, {3})", u = "if(x < 0.5, {1}, {4})", p = "if(x < 0.5, {2}, {5})"}}
exact = {{riemann = [[{0}, {1}, {2}], [{3}, {4}, {5}]], at = 0.5}}
boundary.default.type = "outflow"
)toml",
                       left[0], left[1], left[2], right[0], right[1], right[2], end);
}

void check_positive(const Solution& solution) {
    CHECK(solution.result.status == Status::done);
    CHECK(solution.balance_error() < 1e-12);
    for (const Sample& sample : solution.result.history) {
        REQUIRE(sample.fields.front().min > 0);
        REQUIRE(sample.fields.back().min > 0);
    }
}

}  // namespace

TEST_CASE("Sod's tube has the known plateaus and shock and error") {
    for (const std::string riemann : {"scheme.riemann=hllc", "scheme.riemann=godunov"}) {
        INFO(riemann);
        const Solution sod = solve(shipped("sod"), {riemann});
        const Values density = sod.values_of(0);
        double deviation = 0;
        for (const auto& [first, last, plateau] : {std::tuple(210U, 260U, 0.426319), {290U, 330U, 0.265574}}) {
            for (std::size_t cell = first; cell <= last; ++cell) {
                deviation = std::max({deviation, std::abs(density[cell] / plateau - 1),
                                      std::abs(sod.values_of(1)[cell] / 0.927453 - 1),
                                      std::abs(sod.values_of(2)[cell] / 0.303130 - 1)});
            }
        }
        MESSAGE(riemann, ": plateaus within ", deviation, ", L1 ", sod.l1());
        CHECK(deviation < 0.005);
        const auto shock = std::find_if(density.begin(), density.end(), [](double value) { return value < 0.195; });
        CHECK(std::abs(static_cast<double>(shock - density.begin()) - 400 * (0.5 + 0.2 * 1.752156)) < 1);
        CHECK(sod.balance_error() < 1e-12);
    }
    CHECK(solve(shipped("sod"), {"time.integrator=ssprk2"}).l1() == near(1.25e-3, 0.02));
}

TEST_CASE("every flux converges on Sod's tube") {
    for (const std::string& riemann : riemann_solvers) {
        // A second-order scheme smears a contact over h^(2/3).
        CHECK(solve(shipped("sod"), {riemann, "mesh.cells=50"}).l1() > 4 * solve(shipped("sod"), {riemann}).l1());
    }
}

TEST_CASE("a shock tube has the same answer along each axis") {
    const Names steps{"mesh.cells=60", "time={dt=0.002, steps=80}", "boundary.default.type=symmetry"};
    for (const std::string scheme : {"upwind", "muscl", "weno5"}) {
        const Names settings = steps + Names{"scheme.convection=" + scheme};
        const Solution line = solve(shipped("sod"), settings);
        for (int axis = 0; axis < 3; ++axis) {
            INFO(scheme, " along ", axis);
            Triple<int> cells{{2, 2, 2}};
            cells[axis] = 60;
            const Solution box = solve(
                shipped("sod"),
                settings + Names{fmt::format("mesh.cells=[{}]", fmt::join(cells.items, ",")),
                                 fmt::format("initial={{rho='if({0} < 0.5, 1, 0.125)', p='if({0} < 0.5, 1, 0.1)'}}",
                                             axis_name(axis))});
            for (std::size_t field = 0; field < 5; ++field) {
                const bool is_across = field % 4 != 0 && field != 1U + static_cast<unsigned>(axis);
                const Values along = line.values_of(field % 4 == 0 ? field / 2 : 1);
                Values expected(240);
                for (std::size_t cell = 0; cell < expected.size() && !is_across; ++cell) {
                    expected[cell] = along[(cell >> axis) % 60];
                }
                CHECK(distance(box.values_of(field), expected) < 1e-13);
            }
        }
    }
}

TEST_CASE("density and pressure stay positive in near vacuum and behind a blast") {
    for (const std::string& text :
         {tube({{1, -2, 0.4}}, {{1, 2, 0.4}}, 0.15), tube({{1, 0, 1000}}, {{1, 0, 0.01}}, 0.012),
          tube({{1, -5, 0.4}}, {{1, 5, 0.4}}, 0.05), tube({{1000, 0, 1000}}, {{0.01, 0, 0.01}}, 0.05)}) {
        for (const std::string& riemann : riemann_solvers) {
            for (const std::string setting :
                 {"scheme.convection=upwind", "scheme.limiter=mc", "scheme.limiter=superbee", "scheme.convection=weno5",
                  "mesh.mapping='x'"}) {
                INFO(text, riemann, " ", setting);
                check_positive(solve(text, {riemann, setting}));
            }
        }
    }
}

TEST_CASE("seeded collisions and partings of cold and hot gas stay positive") {
    std::mt19937 engine(5);
    const auto between = [&](double low, double high) {
        return low + (high - low) * std::ldexp(static_cast<double>(engine()), -32);
    };
    const auto state = [&] {
        return Triple<double>{{std::pow(10, between(-2, 1)), between(-6, 6), std::pow(10, between(-4, 1))}};
    };
    const Names settings{"scheme.limiter=mc", "scheme.convection=upwind", "scheme.convection=weno5", "mesh.mapping='x'",
                         "scheme.limiter=superbee"};
    for (std::size_t trial = 0; trial < 100; ++trial) {
        const Triple<double> left = state();
        const std::string text = tube(left, state(), 0.05);
        const Names overrides{"mesh.cells=30",
                              "equation.gamma=5/3",
                              "exact={}",
                              "boundary.default.type=symmetry",
                              riemann_solvers[trial % 2],
                              settings[trial % 5]};
        INFO(text, fmt::format("{}", fmt::join(overrides, " ")));
        check_positive(solve(text, overrides));
    }
}

TEST_CASE("the exact shock tube has the star states of Toro's tests") {
    struct Answer {
        Triple<double> left;
        Triple<double> right;
        double end;
        // Left of the contact.
        Triple<double> star;
    };
    for (const Answer& answer : std::vector<Answer>{
             {{{1, 0, 1}}, {{0.125, 0, 0.1}}, 0.2, {{0.426319, 0.927453, 0.303130}}},
             {{{1, 0, 1000}}, {{1, 0, 0.01}}, 0.012, {{0.57506, 19.5975, 460.894}}},
             {{{5.99924, 19.5975, 460.894}}, {{5.99242, -6.19633, 46.0950}}, 0.03, {{14.2823, 8.68975, 1691.64}}}}) {
        const Case description = load(tube(answer.left, answer.right, answer.end));
        for (int field = 0; field < 3; ++field) {
            const Arguments at{{{0.5 + 0.9 * answer.star[1] * answer.end, 0, 0}}, answer.end};
            CHECK(description.exact.data()[field].expression(at) == near(answer.star[field], 1e-5));
        }
    }
}

TEST_CASE("hllc and godunov hold a contact at rest and rusanov smears it") {
    for (const std::string& riemann : riemann_solvers) {
        const Solution solution = solve(tube({{1.4, 0, 1}}, {{1, 0, 1}}, 0.1), {riemann});
        CHECK((solution.linf() < 1e-14) == (riemann != "scheme.riemann=rusanov"));
    }
}

TEST_CASE("gas at rest between walls stays at rest on every kind of mesh") {
    const std::string text = R"toml(
equation.type = "gas"
time.steps = 40
initial = {rho = 1.3, p = 2.7}
boundary.default.type = "symmetry"
)toml";
    const std::string warped = "cells=[7,6], mapping=['x + 0.1*sin(3*y)', 'y + 0.2*x*x']";
    const std::string twisted = "cells=[3,4,3], mapping=['x + 0.1*y*z', 'y + 0.2*x*x', 'z + 0.1*sin(3*x*y)']";
    for (const std::string& mesh :
         Names{"cells=9", "cells=[5,7]", "cells=[3,4,5]", "cells=[5,7], faces_y='s^2'",
               "cells=9, control_volumes='median-dual'", warped, warped + ", elements='triangles'",
               warped + ", elements='triangles', control_volumes='median-dual'",
               "cells=[7,6], elements='triangles', control_volumes='voronoi'", twisted,
               twisted + ", elements='tetrahedra'"}) {
        for (const std::string& riemann : riemann_solvers) {
            INFO(mesh, " ", riemann);
            const Solution solution = solve(text, {"mesh={" + mesh + "}", riemann});
            CHECK(distance(solution.q, solution.initial) < 1e-13);
        }
    }
}

TEST_CASE("walls keep mass and energy and a reflected shock has its known pressure") {
    // Stopping a stream takes the pressure at which (p - 1)^2 = 1.2 u^2 (p + 1/6), here 3.5.
    const double speed = 2.5 / std::sqrt(1.2 * (3.5 + 1.0 / 6));
    for (const std::string mesh : {"mesh.cells=200", "mesh={cells=[100,2], upper=[1,0.02], elements='triangles'}"}) {
        const Solution solution =
            solve(tube({{1, speed, 1}}, {{1, speed, 1}}, 0.2), {mesh, "boundary.default.type=symmetry"});
        CHECK(solution.values_of(solution.result.fields.size() - 1).back() == near(3.5, 0.005));
        const Sample& first = solution.result.history.front();
        CHECK(solution.field().statistics.total == near(first.fields.front().total, 1e-13));
        CHECK(solution.result.fields.back().statistics.total == near(first.fields.back().total, 1e-13));
    }
}

TEST_CASE("weno5 carries a wave of density at fifth order") {
    const auto error = [](int cells) {
        return solve(tube({{1, 1, 1}}, {{1, 1, 1}}, 0.1),
                     {fmt::format("mesh.cells={}", cells), "initial.rho=1 + sin(2*pi*x)/5",
                      "exact={rho='1 + sin(2*pi*(x - t))/5', u=1, p=1}", "scheme.convection=weno5",
                      "time.integrator=rk4", "boundary.default.type=periodic"})
            .l1();
    };
    CHECK(std::abs(std::log2(error(32) / error(64)) - 5) < 0.15);
}

TEST_CASE("a source of momentum and energy accelerates a gas without heating it") {
    // The cold one gains more speed in an automatic step than its sound has.
    for (const double pressure : {1.0, 0.001}) {
        const Solution solution =
            solve(tube({{2, 0, pressure}}, {{2, 0, pressure}}, 0.5),
                  {"mesh.cells=8", "equation.source=[0, '3*rho', '3*rho*u']",
                   fmt::format("exact={{rho=2, u='3*t', p={}}}", pressure), "boundary.default.type=periodic"});
        check_positive(solution);
        for (const FieldResult& field : solution.result.fields) {
            CHECK(field.errors.value().linf < 1e-13);
        }
    }
}

TEST_CASE("a gas that blows up stops at its last physical state") {
    const Solution solution = solve(shipped("sod"), {"time.cfl=3"});
    CHECK(solution.result.status == Status::diverged);
    CHECK(solution.field().statistics.min > 0);
    CHECK(solution.result.fields.back().statistics.min > 0);
    CHECK(std::abs(solution.result.divergence.value().place[0] - 0.5) < 0.05);
}

TEST_CASE("a state that is not physical is refused with its place") {
    for (const std::string mesh : {"mesh.cells=10", "mesh={cells=10, mapping='x'}"}) {
        check_contains(refusal(shipped("sod"), {mesh, "initial.p=if(x > 0.9, -1, 1)"}),
                       {"initial.p", "x = 0.9", "above 0"});
        check_contains(refusal(shipped("sod"), {mesh, "initial.rho=abs(x - 0.35) > 0.04"}),
                       {"initial.rho", "x = 0.3", "above 0"});
        check_contains(refusal(shipped("sod"), {mesh, "boundary.xmax={type='dirichlet', value=[1, 0, '0.1 - t']}"}),
                       {"boundary.xmax.value", "x = 1", "above 0"});
    }
}

}  // namespace fluxmarch::test
