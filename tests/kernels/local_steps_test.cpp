#include "host/stepping/faster_ways.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// Cells shrink 25 times towards the middle, along each axis.
const std::string graded_square = R"toml(
mesh = {cells = [24, 24], elements = "triangles", faces_x = "s + 0.147*sin(2*pi*s)", faces_y = "s + 0.147*sin(2*pi*s)"}
equation = {type = "advection", velocity = [1, 0.5]}
time = {end = 0.25, local_steps = true}
boundary.default.type = "periodic"
)toml";

const std::string graded_line = R"toml(
mesh = {cells = 400, faces_x = "s + 0.155*sin(2*pi*s)", mapping = ["x"]}
time.local_steps = true
boundary.default.type = "outflow"
)toml";

Names exact_solution(const std::string& formula) { return {"constants.f=" + formula, "initial.q=f", "exact.q=f"}; }

double order_on(const std::string& text, const Names& settings, const std::string& coarse, const std::string& fine) {
    const Solution first = solve(text, settings + Names{"mesh.cells=" + coarse});
    const Solution second = solve(text, settings + Names{"mesh.cells=" + fine});
    CHECK(second.result.clock.evaluations >= 4 * second.result.clock.steps);
    CHECK(second.balance_error() < 1e-12);
    return std::log2(first.l1() / second.l1());
}

// Where the first field last falls through a value.
double front_of(const std::string& text, const Names& settings, const Solution& solution, double value) {
    const Case description = load(text, settings);
    Index cell = description.cell_count() - 2;
    const double* const q = solution.q.data();
    while (q[cell] < value) {
        --cell;
    }
    const double left = description.centre(cell)[0];
    return left + (description.centre(cell + 1)[0] - left) * (q[cell] - value) / (q[cell] - q[cell + 1]);
}

Names advice_for(const std::string& text, const Names& settings) {
    const Case description = load(text, settings);
    Warnings warnings;
    const Simulation simulation = set_up(description, target(), warnings);
    return faster_ways(description, simulation.marcher->rates(), find_limiting_cell(description, *simulation.marcher));
}

}  // namespace

TEST_CASE("cells that double in width each take half the steps of the one before") {
    const Names doubling{"mesh={faces_x=[0, 1, 2, 4, 8, 16, 32, 48, 64], mapping=['x']}", "scheme.convection=upwind",
                         "boundary.default={type='outflow', value=1}", "initial.q=0",
                         "time={end=32, cfl=1, local_steps=true}"};
    const Solution solution = solve(line_case, doubling);
    const Clock& clock = solution.result.clock;
    CHECK(clock.steps == 2);
    CHECK(clock.largest.dt == 16);
    CHECK(clock.largest.cfl == 1);
    CHECK(clock.cell_updates(load(line_case, doubling)) == 2 * (16 + 16 + 8 + 4 + 2 + 1 + 1 + 1));
    // At a cfl of 1 a front that enters each cell as its step begins stays sharp.
    CHECK(distance(solution.q, {1, 1, 1, 1, 1, 1, 0, 0}) == 0);
}

TEST_CASE("local steps keep a constant, a uniform stream and a lake at rest") {
    // Under the usual tolerance the flow of t would make the whole step as short as the finest.
    const Names small{is_simulated() ? "mesh.cells=[8,8]" : "mesh.cells=[16,16]",
                      "time={steps=3, local_steps=true, tolerance=0.1}"};
    for (const std::string scheme : {"upwind", "muscl"}) {
        for (const Names& settings :
             {Names{"equation={type='advection', stream_function='y + sin(2*pi*x)*sin(2*pi*y)*cos(t)', "
                    "diffusivity='1e-4*(1 + q)'}",
                    "initial.q=0.7"},
              Names{"equation={type='burgers', direction=[1, -0.4]}", "initial.q=0.7"},
              Names{"equation={type='gas'}", "initial={rho=0.7, u=1, v=-2, p=3}"},
              Names{"equation={type='shallow-water', bed='1.5*exp(-30*(x - 0.3)^2 - 30*(y - 0.35)^2)'}",
                    "initial={h='max(1 - bed, 0)'}"}}) {
            const Solution solution = solve(graded_square, small + settings + Names{"scheme.convection=" + scheme});
            CHECK(solution.result.clock.evaluations > solution.result.clock.steps);
            CHECK(distance(solution.q, solution.initial) < 1e-12);
        }
    }
}

TEST_CASE("sources keep to the tolerance under local steps") {
    for (const std::string scheme : {"upwind", "muscl"}) {
        const Names settings{is_simulated() ? "mesh.cells=[6,6]" : "mesh.cells=[10,10]", "initial.q=1",
                             "scheme.convection=" + scheme, "time.tolerance=3e-3"};
        // The first has a range of 1/9, and the second one of 1/2.
        CHECK(solve(graded_square, settings + Names{"equation.source=cos(9*t)", "exact.q=1 + sin(9*t)/9"}).linf() <
              3e-3 / 9);
        CHECK(solve(graded_square, settings + Names{"equation.source=-4*q^2", "exact.q=1/(1 + 4*t)"}).linf() <
              3e-3 / 2);
    }
}

TEST_CASE("hancock keeps its order under local steps" * doctest::skip(is_simulated())) {
    const Names wave = exact_solution("sin(2*pi*(x - t))*sin(2*pi*(y - t/2))");
    CHECK(order_on(graded_square, wave, "[48,48]", "[96,96]") > 1.7);
    CHECK(order_on(graded_square, wave + Names{"boundary.default={type='dirichlet', value='f'}"}, "[48,48]",
                   "[96,96]") > 1.7);
    CHECK(
        order_on(graded_square,
                 exact_solution("sin(2*pi*(x - t^2))*sin(2*pi*y)*exp(-t) + t^2") +
                     Names{"equation={type='advection', velocity=['2*t', 0], source='2*t + t^2 - q'}", "time.end=0.5"},
                 "[48,48]", "[96,96]") > 1.7);
    const Names periodic{"boundary.default.type=periodic", "time.end=0.1"};
    CHECK(order_on(graded_line,
                   periodic + exact_solution("exp(-0.04*pi^2*t)*sin(2*pi*(x - t))") +
                       Names{"equation={type='advection', velocity=1, diffusivity=0.01}"},
                   "100", "200") > 1.7);
    CHECK(order_on(graded_line,
                   periodic + Names{"equation.type=gas", "constants.f=2 + sin(2*pi*(x - t))",
                                    "initial={rho='f', u=1, p=1}", "exact={rho='f', u=1, p=1}"},
                   "200", "400") > 1.7);
}

TEST_CASE("fronts that run from coarse cells into fine ones keep their speeds" * doctest::skip(is_simulated())) {
    struct Front {
        Names settings;
        double value;
        double speed;
    };
    // The fine cells of the first have no rate at all until the shock comes.
    for (const auto& [settings, value, speed] :
         {Front{{"equation.type=burgers", "initial.q=2*(x < 0.1)"}, 1, 1},
          Front{{"equation.type=shallow-water", "initial.h=if(x < 0.1, 2, 1)"}, 1.227, 4.183128},
          Front{{"equation.type=gas", "initial={rho='if(x < 0.1, 1, 0.125)', p='if(x < 0.1, 1, 0.1)'}"},
                0.195,
                1.752156}}) {
        for (const double distance_run : {0.4, 0.8}) {
            for (const std::string scheme : {"upwind", "muscl"}) {
                const Names all = settings + Names{fmt::format("time.end={}", distance_run / speed),
                                                   "scheme.convection=" + scheme, "mesh.cells=600"};
                INFO(fmt::to_string(fmt::join(all, " ")));
                const Solution solution = solve(graded_line, all);
                CHECK(solution.result.status == Status::done);
                CHECK(solution.result.clock.largest.cfl <= 1);
                CHECK(solution.balance_error() < 1e-12);
                CHECK(front_of(graded_line, all, solution, value) - 0.1 == near(distance_run, 0.01));
                CHECK(solution.field().statistics.max <= 2 + 1e-12);
            }
        }
    }
}

TEST_CASE("a flood over fine dry cells cannot outrun their steps") {
    const Names flood{"equation.type=shallow-water",
                      "initial.h=x < 0.3",
                      is_simulated() ? "mesh.cells=30" : "mesh.cells=400",
                      "time.end=0.06",
                      "constants.c=sqrt(9.81)",
                      "exact={h='min(max(2*c - (x - 0.3)/t, 0), 3*c)^2/(9*9.81)', u=0}"};
    const Solution local = solve(graded_line, flood);
    CHECK(local.result.status == Status::done);
    CHECK(local.result.clock.largest.cfl <= 0.94);
    CHECK(local.field().statistics.min >= 0);
    CHECK(local.balance_error() < 1e-12);
    CHECK(local.l1() <
          1.2 * solve(graded_line, flood + Names{"time.local_steps=false", "time.integrator=hancock"}).l1());
}

TEST_CASE("a point source in fine cells leaves an even plume under local steps") {
    const Names plume{"equation={type='advection', velocity=1}",
                      "source.well={at=0.4999, rate=3}",
                      "initial.q=0",
                      "mesh.cells=60",
                      "time.end=2",
                      "boundary.xmin={type='dirichlet', value=0}",
                      "scheme.convection=upwind"};
    const Solution solution = solve(graded_line, plume);
    const Values downstream(solution.q.begin() + 30, solution.q.end());
    CHECK(distance(downstream, Values(30, 3)) < 1e-9);
}

TEST_CASE("an even mesh takes a global step, whatever the case asks for") {
    const Names even{"mesh={cells=[8,8], elements='triangles'}", "initial.q=sin(2*pi*x)"};
    CHECK(!load(graded_square, even).step_classes);
    CHECK(distance(solve(graded_square, even).q,
                   solve(graded_square, even + Names{"time={end=0.25, integrator='hancock'}"}).q) == 0);
}

TEST_CASE("what local steps cannot serve is refused with a cure") {
    const auto refusal_of = [](const Names& settings) {
        return refusal(graded_square, settings + Names{"initial.q=x"});
    };
    check_contains(refusal_of({"mesh.elements=boxes"}), {"local_steps", R"(mesh.mapping = ["x", "y"])"});
    check_contains(refusal_of({"scheme.convection=central"}), {"central needs several", "muscl or upwind"});
    check_contains(refusal_of({"time.integrator=ssprk3"}), {"cannot take ssprk3", "which is hancock here"});
    check_contains(refusal_of({"time.integrator=rkl2", "equation={type='diffusion', diffusivity=1}"}),
                   {"cannot take rkl2", "which is euler here"});
    check_contains(refusal_of({"time.dt=1e-3"}), {"dt of its own", "Give cfl"});
    check_contains(refusal_of({"equation.density=1 + t"}), {"density", "Take t out"});
    check_contains(refusal_of({"time.local_steps=ture"}), {"true"});
}

TEST_CASE("a run names local steps where they would be far faster") {
    const Names global{"mesh={cells=3000,  mapping=['x']}", "time={end=1}", "equation={type='advection', velocity=1}",
                       "initial.q=0"};
    const Names thin = global + Names{"mesh.faces_x=(s - (s > 0.5)*0.99/3000)"};
    check_contains(advice_for(graded_line, thin).at(0), {"time.local_steps = true would be"});
    check_contains(advice_for(graded_line, thin + Names{"time.integrator=ssprk3"}).at(0),
                   {"with time.integrator = \"auto\""});
    CHECK(advice_for(graded_line, thin + Names{"time.local_steps=true"}).empty());
    CHECK(advice_for(graded_line, thin + Names{"scheme.convection=central"}).empty());
    CHECK(advice_for(graded_line, global + Names{"mesh.faces_x=s + s^2"}).empty());
}

}  // namespace fluxmarch::test
