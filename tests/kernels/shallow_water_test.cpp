#include <cmath>

#include "tests/support/dice.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names both_integrators{"time.integrator=hancock", "time.integrator=ssprk2"};

// Hills, ripples and a cliff, on the unit square.
std::string random_bed(Dice& dice) {
    std::string bed = fmt::format("{:.3f}*x + {:.3f}*(y > {:.3f})", dice.between(-0.5, 0.5), dice.between(-0.4, 0.4),
                                  dice.between(0.2, 0.8));
    for (int wave = 0; wave < 3; ++wave) {
        bed += fmt::format(" + {:.3f}*sin({:.2f}*x + {:.2f}*y + {:.2f})", dice.decades(0.02, 0.4), dice.decades(2, 40),
                           dice.between(-20, 20), dice.between(0, 6));
    }
    return bed;
}

// Water that is `level` high in the left third, and dry land or a low lake elsewhere.
Names random_flood(unsigned seed) {
    Dice dice(seed);
    const Names meshes{"cells=60", "cells=[20,17]", "cells=[12,11], elements='triangles'",
                       "cells=[18,15], faces_x='s + s^2', faces_y='s^1.3'",
                       "cells=[13,12], elements='triangles', control_volumes='median-dual'"};
    const std::string& mesh = meshes[seed % meshes.size()];
    std::string bed = random_bed(dice);
    for (std::size_t place = bed.find('y'); seed % meshes.size() == 0 && place != std::string::npos;
         place = bed.find('y')) {
        bed[place] = 'x';
    }
    return {"mesh={" + mesh + "}",
            "equation.bed=" + bed,
            fmt::format("equation.manning={}", seed % 3 == 0 ? 0.03 : 0),
            fmt::format("initial={{h='max(if(x < 1/3, {:.3f}, {:.3f}) - bed, 0)'}}", dice.between(0.8, 1.5),
                        dice.between(-1.5, 0)),
            "exact={}",
            both_integrators[seed % 2],
            "time.end=0.8",
            "output={every_steps=1, formats=[]}"};
}

Values momenta(const Solution& solution, std::size_t field) {
    Values values = solution.values_of(field);
    const Values depths = solution.values_of(0);
    std::transform(values.begin(), values.end(), depths.begin(), values.begin(), std::multiplies<>());
    return values;
}

}  // namespace

TEST_CASE("a dam break onto a wet bed has Stoker's plateau and bore") {
    for (const std::string setting :
         {"time.integrator=hancock", "time.integrator=ssprk2", "scheme.riemann=hll", "scheme.riemann=rusanov",
          "scheme.convection=weno5", "mesh.mapping='x'", "equation.manning=1e-9"}) {
        const Solution solution = solve(shipped("dam-break"), {setting});
        const Values depth = solution.values_of(0);
        const Values flow = solution.values_of(1);
        double deviation = 0;
        // From x = -1.5 to 3.
        for (std::size_t cell = 140; cell < 320; ++cell) {
            deviation =
                std::max({deviation, std::abs(depth[cell] / 1.453841 - 1), std::abs(flow[cell] / 1.305834 - 1)});
        }
        MESSAGE(setting, ": the plateau is within ", deviation);
        CHECK(deviation < 0.005);
        const auto bore = std::find_if(depth.begin(), depth.end(), [](double value) { return value < 1.227; });
        CHECK(std::abs(static_cast<double>(bore - depth.begin()) - 40 * (5 + 0.8 * 4.183128)) < 1);
    }
}

TEST_CASE("a dam break onto dry land converges on Ritter's solution") {
    for (const std::string setting : {"time.integrator=hancock", "time.integrator=ssprk2", "mesh.mapping='x'"}) {
        const double order = std::log2(solve(shipped("dam-break-dry"), {setting, "mesh.cells=100"}).l1() /
                                       solve(shipped("dam-break-dry"), {setting}).l1()) /
                             2;
        MESSAGE(setting, ": order ", order);
        // The jump at the start leaves an error of first order.
        CHECK(order > 0.9);
    }
}

TEST_CASE("a lake stays at rest round its island, on any mesh and between any boundaries") {
    const std::string steps = is_simulated() ? "time.steps=10" : "time.steps=300";
    for (const std::string mesh : {"mesh.elements=boxes", "mesh.elements=triangles", "mesh.faces_x=2*s^1.5 - 1",
                                   "mesh.control_volumes=median-dual"}) {
        for (const std::string setting :
             {"time.integrator=hancock", "time.integrator=ssprk2", "scheme.convection=upwind", "scheme.riemann=rusanov",
              "equation.manning=0.05", "boundary.default.type=outflow",
              "boundary.default={type='depth', value='0.5 - bed'}"}) {
            INFO(mesh, " ", setting);
            const Solution solution = solve(shipped("lake-at-rest"), {"mesh.cells=[24,22]", mesh, setting, steps});
            CHECK(solution.field().statistics.min == 0);
            CHECK(distance(solution.q, solution.initial) < 1e-13);
        }
    }
}

TEST_CASE("a scheme that would stir a shore is told so, and keeps a lake without one at rest") {
    const Names weno{"mesh.cells=[24,22]", "scheme.convection=weno5", "time.steps=5"};
    CHECK(solve(shipped("lake-at-rest"), weno).warns_of("stirs still water"));
    const Solution deep = solve(shipped("lake-at-rest"), weno + Names{"initial.h=1 - bed"});
    CHECK(deep.warnings.empty());
    CHECK(distance(deep.q, deep.initial) < 1e-13);
}

TEST_CASE("seeded floods over random beds keep their volume, their sign and their step") {
    double shortest = 1;
    for (unsigned seed = 0; seed < (is_simulated() ? 5 : 100); ++seed) {
        const Names settings = random_flood(seed);
        INFO(fmt::to_string(fmt::join(settings, " ")));
        const Solution flood = solve(shipped("lake-at-rest"), settings);
        REQUIRE(flood.result.status == Status::done);
        CHECK(flood.balance_error() < 1e-12);
        const std::vector<Sample>& history = flood.result.history;
        double deepest = 0;
        for (const Sample& sample : history) {
            CHECK(sample.fields[0].min >= 0);
            CHECK(sample.fields[0].total == near(history.front().fields[0].total, 1e-12));
            deepest = std::max(deepest, sample.fields[0].max);
        }
        const Names still{"equation.bed=0", fmt::format("initial={{h={}}}", deepest), "time={steps=1}",
                          both_integrators[seed % 2]};
        const double allowed = solve(shipped("lake-at-rest"), settings + still).result.clock.last_dt;
        // The last step is cut short by the end.
        for (std::size_t step = 1; step + 1 < history.size(); ++step) {
            shortest = std::min(shortest, history[step].dt / allowed);
            CHECK(history[step].dt > allowed / 10);
        }
    }
    MESSAGE("the shortest step is ", shortest, " of that of the deepest water");
}

TEST_CASE("floods agree with the reference solver in depth and momentum") {
    for (unsigned seed = 0; seed < (is_simulated() ? 10 : 30); ++seed) {
        const Names settings = random_flood(seed) + Names{"time={steps=8, dt=1e-3}", both_integrators[seed % 2]};
        INFO(fmt::to_string(fmt::join(settings, " ")));
        const Solution solution = solve(shipped("lake-at-rest"), settings);
        const Solution reference = solve(shipped("lake-at-rest"), settings, {BackendKind::reference});
        CHECK(distance(solution.values_of(0), reference.values_of(0)) < 1e-12);
        CHECK(distance(momenta(solution, 1), momenta(reference, 1)) < 1e-12);
    }
}

TEST_CASE("a river on a slope settles at Manning's normal depth") {
    // With a discharge of 1, n = 0.03 and a slope of 1e-3, h = (n q / sqrt(slope))^(3/5).
    const double depth = std::pow(0.03 / std::sqrt(1e-3), 0.6);
    const std::string river = fmt::format(R"toml(
        equation = {{type = "shallow-water", bed = "-x/1000", manning = 0.03}}
        mesh = {{cells = 10, upper = 200}}
        time.end = 2500
        initial = {{h = 0.7, u = 0}}
        boundary.xmin = {{type = "dirichlet", value = [{0}, {1}]}}
    )toml",
                                          depth, 1 / depth);
    // Where a cell at a boundary takes no slope, its depth may be off by the fall of the bed over one cell.
    for (const std::string& setting : both_integrators + Names{"mesh.mapping='x'", "scheme.convection=upwind"}) {
        const double tolerance = setting.rfind("time", 0) == 0 ? 1e-4 : 0.02;
        for (const std::string& outlet : Names{"type='outflow'", fmt::format("type='depth', value={}", depth)}) {
            INFO(setting, " ", outlet);
            const Solution solution = solve(river, {setting, "boundary.xmax={" + outlet + "}"});
            CHECK(distance(solution.values_of(0), Values(10, depth)) < tolerance);
            CHECK(distance(momenta(solution, 1), Values(10, 1)) < 2 * tolerance);
        }
    }
}

TEST_CASE(
    "rain runs off a steep plane in a sheet of Manning's depth, though that is far thinner than the bed's steps") {
    const std::string plane = R"toml(
        mesh = {cells = 20, upper = 100}
        equation = {type = "shallow-water", bed = "-x/20", manning = 0.03, source = [1e-5, 0]}
        time.end = 1500
        boundary = {xmin.type = "symmetry", xmax.type = "outflow"}
    )toml";
    for (const std::string setting :
         {"time.integrator=hancock", "time.integrator=ssprk2", "scheme.convection=upwind", "mesh.mapping='x'"}) {
        INFO(setting);
        // At x = 52.5 the discharge is 5.25e-4. Upwind carries that of the face half a cell further on.
        CHECK(solve(plane, {setting}).q[10] == near(std::pow(0.03 * 5.25e-4 * std::sqrt(20.0), 0.6), 0.05));
    }
}

TEST_CASE("friction slows a stream as its equation says, and never reverses it") {
    // u' = -g n^2 u |u| / h^(4/3) has the solution 1 / |u| = 1 / |u0| + g n^2 t / h^(4/3).
    for (const double depth : {1.0, 1e-4}) {
        for (const std::string& integrator : both_integrators) {
            const Solution solution =
                solve(shipped("lake-at-rest"),
                      {"mesh.cells=[4,4]", "equation={type='shallow-water', manning=0.1}",
                       fmt::format("initial={{h={}, u=3, v=-4}}", depth), "boundary.default.type=periodic",
                       "time={end=1, dt=0.004}", integrator, "exact={}"});
            const double speed = 1 / (0.2 + 0.0981 / std::pow(depth, 4.0 / 3));
            INFO(depth, " ", integrator);
            const double u = solution.values_of(1)[0];
            const double v = solution.values_of(2)[0];
            // The film stops within a step, and there each sweep has its own share of what is left.
            CHECK(std::hypot(u, v) == near(speed, depth == 1 ? 0.002 : 0.05));
            CHECK((depth == 1 ? u / v == near(-0.75, 0.002) : u > 0 && v < 0));
        }
    }
}

TEST_CASE("rain fills a dry basin, and a drain takes only what is there") {
    for (const std::string& integrator : both_integrators) {
        for (const std::string mesh : {"mesh.elements=boxes", "mesh.elements=triangles"}) {
            INFO(integrator, " ", mesh);
            const Names basin{"mesh.cells=[8,8]",      mesh,          integrator, "exact={}",
                              "equation.manning=0.03", "time.end=0.5"};
            const Solution rain =
                solve(shipped("lake-at-rest"), basin + Names{"initial={}", "equation.source=[0.01, 0, 0]"});
            CHECK(rain.field().statistics.total == near(4 * 0.01 * 0.5, 1e-12));
            CHECK(rain.field().statistics.min >= 0);
            const Solution drain = solve(shipped("lake-at-rest"), basin + Names{"equation.source=[-2, 0, 0]"});
            CHECK(drain.result.status == Status::done);
            CHECK(drain.field().statistics.max < 1e-3);
            CHECK(drain.balance_error() < 1e-12);
        }
    }
}

TEST_CASE("a smooth flow over a bed converges at second order") {
    // With the bed h + u^2/(2 g) = 2 - bed and a discharge of 1, it is steady.
    const Names settings{"constants={depth='1.5 + sin(2*pi*x)/5'}", "equation.bed=2 - depth - 1/(2*9.81*depth^2)",
                         "initial={h='depth', u='1/depth'}",        "exact={h='depth', u='1/depth'}",
                         "boundary={default={type='periodic'}}",    "time.end=0.2"};
    for (const std::string& integrator : both_integrators) {
        const auto error = [&](int cells) {
            return solve(shipped("bump-flow"), settings + Names{integrator, fmt::format("mesh={{cells={}}}", cells)})
                .l1();
        };
        CHECK(std::log2(error(50) / error(100)) > 1.8);
    }
}

TEST_CASE("shallow water refuses what it cannot march") {
    check_contains(refusal(shipped("dam-break"), {"initial.h=if(x > 4.9, -0.1, 1)"}),
                   {"initial.h", "negative", "x = 4.9"});
    check_contains(refusal(shipped("lake-at-rest"), {"initial.h=0.5 - bed"}), {"initial.h", "negative", "(x, y) = ("});
    check_contains(refusal(shipped("dam-break"), {"equation.manning=x"}), {"equation.manning", "negative", "x = -4.9"});
    check_contains(refusal(shipped("dam-break"), {"equation.bed=t*x"}), {"equation.bed", "cannot change in time"});
    check_contains(refusal(shipped("dam-break"), {"mesh={cells=[2,2,2]}"}), {"equation.type", "at most 2"});
    check_contains(refusal(shipped("bump-flow"), {"boundary.xmax.value=[2, 1]"}), {"boundary.xmax.value", "one value"});
    check_contains(refusal(shipped("bump-flow"), {"scheme.convection=lax-wendroff"}), {"no conservation form"});
}

}  // namespace fluxmarch::test
