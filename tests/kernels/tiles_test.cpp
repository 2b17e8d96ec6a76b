// Boxes of several tiles, none of which divides them, and steps that a GPU sizes by itself.
#include "host/problem/problem.hpp"
#include "tests/support/random_text.hpp"
#include "tests/support/same_history.hpp"

namespace fluxmarch::test {
namespace {

BackendRequest with_fusion(Fusion fusion) {
    BackendRequest request = target();
    request.fusion = fusion;
    return request;
}

struct Marched {
    Values q;
    Rates rates;
    std::vector<FieldStatistics> before;
    std::vector<FieldStatistics> after;
    bool sizes_steps = false;
};

Marched finished(const Case& description, Marcher& marcher, Marched marched) {
    marched.sizes_steps = marcher.sizes_steps();
    marched.rates = marcher.rates();
    marched.after = marcher.statistics();
    const Index cells = description.cell_count();
    marched.q.resize(description.fields.size() * static_cast<std::size_t>(cells));
    for (int field = 0; field < static_cast<int>(description.fields.size()); ++field) {
        marcher.read(field, 0, cells, marched.q.data() + field * cells);
    }
    return marched;
}

// Nothing looks at the fields between these steps. The last is taken twice.
Marched take_steps(const Case& description, const BackendRequest& request, int steps, double& dt) {
    Warnings warnings;
    const Simulation simulation = set_up(description, request, warnings);
    Marcher& marcher = *simulation.marcher;
    dt = dt > 0 ? dt : std::min(0.2 / marcher.rates().total, 1e-3);
    Marched marched{{}, {}, marcher.statistics(), {}};
    for (int step = 1; step <= steps; ++step) {
        marcher.step({dt, step * dt, 3, false, {}, step % 2 == 0});
    }
    marcher.undo_step();
    marcher.step({dt / 2, (steps - 0.5) * dt, 3});
    return finished(description, marcher, marched);
}

void check_tiles(const std::string& text, const Names& settings, int steps) {
    INFO(text, fmt::to_string(fmt::join(settings, " ")));
    const Case description = load(text, settings);
    double dt = 0;
    const Marched reference = take_steps(description, {BackendKind::reference}, steps, dt);
    const Marched fused = take_steps(description, with_fusion(Fusion::always), steps, dt);
    const Marched unfused = take_steps(description, with_fusion(Fusion::never), steps, dt);
    const double size = distance(reference.q, Values(reference.q.size()));
    CHECK(distance(fused.q, reference.q) <= 1e-12 * size);
    CHECK(distance(fused.q, unfused.q) <= (target().kind == BackendKind::cuda ? 0 : 1e-13 * size));
    CHECK(std::abs(fused.rates.total - reference.rates.total) <= 1e-11 * reference.rates.total);
    double scale = 0;
    for (const FieldStatistics& field : fused.after) {
        scale = std::max(scale, field.absolute_total + std::abs(field.inflow));
    }
    for (std::size_t field = 0; field < fused.after.size(); ++field) {
        CHECK(std::abs(fused.after[field].total - fused.before[field].total - fused.after[field].inflow) <=
              1e-12 * scale);
    }
}

const std::string wave_case = R"toml(
mesh.cells = [141, 119]
equation = {type = "advection", velocity = [1, -0.5]}
scheme.convection = "upwind"
time.steps = 13
initial.q = "sin(2*pi*x) * sin(2*pi*y + 1)"
boundary.default.type = "periodic"
)toml";

// It has so many cells that 32 steps go by between statistics.
Solution check_steps_against_reference(const std::string& text, const Names& settings) {
    INFO(fmt::to_string(fmt::join(settings, " ")));
    Solution solution = solve(text, settings);
    const Solution reference = solve(text, settings, {BackendKind::reference});
    CHECK(solution.result.status == reference.result.status);
    CHECK(solution.result.clock.steps == reference.result.clock.steps);
    CHECK(solution.result.clock.time() == near(reference.result.clock.time(), 1e-13));
    CHECK(relative_distance(solution, reference) < 1e-12);
    CHECK(solution.balance_error() < 1e-13);
    return solution;
}

// Takes five steps at a CFL number of 0.2, and may offer the marcher that rule for the last four.
Marched take_steps_by_rule(const Case& description, bool offers_rule) {
    Warnings warnings;
    const Simulation simulation = set_up(description, target(), warnings);
    Marcher& marcher = *simulation.marcher;
    Marched marched{{}, {}, marcher.statistics(), {}};
    marcher.save();
    StepRule rule{offers_rule ? 4 : 0, 0.2, 1e-2};
    for (int step = 0; step < 5; ++step, rule.count = 0) {
        const double dt = rule.dt(marcher.rates());
        rule.start.add(dt);
        marcher.step({dt, rule.start.value(), 3, false, rule, step % 2 == 1});
    }
    return finished(description, marcher, marched);
}

}  // namespace

TEST_CASE("steps that a device sizes have the bits of those that the host sizes, on any mesh") {
    if (target().kind != BackendKind::cuda) {
        return;
    }
    int boxes = 0;
    int meshes = 0;
    for (unsigned seed = 0; seed < seed_count() * 2 / 3; ++seed) {
        const std::string text = random_text(seed);
        const Case description = load(text, seed % 5 < 2 ? in_one_step(text, seed) : Names{});
        if (description.time.integrator == IntegratorKind::rkl2 || !make_problem(description).rates_or_waves_change()) {
            continue;
        }
        INFO(text);
        const Marched sized = take_steps_by_rule(description, true);
        if (!sized.sizes_steps) {
            continue;
        }
        ++(description.mesh ? meshes : boxes);
        const Marched given = take_steps_by_rule(description, false);
        CHECK(distance(sized.q, given.q) == 0);
        CHECK(sized.rates.total == given.rates.total);
        for (std::size_t field = 0; field < sized.after.size(); ++field) {
            CHECK(sized.after[field].inflow == given.after[field].inflow);
        }
    }
    CHECK(boxes >= 3);
    CHECK(meshes >= 3);
}

TEST_CASE("flows of t that are sums of products agree with the reference solver, fused or not") {
    const std::string flow = "equation.velocity=['1 + 0.3*sin(2*pi*(y - 90*t))', 'x*cos(70*t) - y*t']";
    const std::string sides =
        "boundary={xmin={type='periodic'}, xmax={type='periodic'}, default={type='dirichlet', value=1}}";
    for (const Names& settings : std::vector<Names>{
             {flow},
             {flow, sides, "equation.density=3", "scheme.convection=muscl", "time.integrator=ssprk3"},
             {flow, "equation.fields=['a', 'b']", "initial={a='x*y', b='sin(9*x)'}", "equation.diffusivity=[0, 1e-3]"},
             {"equation.velocity=['cos(90*t)', 'sin(90*t)']", "mesh.faces_y=s^1.2", "scheme.convection=quick"},
             {"mesh.cells=[33, 14, 13]", "equation.velocity=['y', 'sin(z + 60*t)', 'exp(x*0.1 - y)*cos(80*t)']"}}) {
        check_tiles(wave_case, Names{"mesh.cells=[127, 37]"} + settings, 3);
    }
}

TEST_CASE("random cases of several tiles agree with the reference solver, fused or not") {
    const std::array<Names, 3> sizes{{{"2857"}, {"[127, 23]", "[59, 47]", "[3, 71]"}, {"[33, 17, 5]", "[5, 13, 14]"}}};
    for (unsigned seed = 0; seed < seed_count() / (is_simulated() ? 4 : 6); ++seed) {
        const std::string text = random_text(seed);
        const Case description = load(text);
        if (!description.mesh && !description.has_fixed_cells) {
            const Names& choices = sizes.at(static_cast<std::size_t>(description.box.dimension - 1));
            const Names size{"mesh.cells=" + choices[seed / 4 % choices.size()]};
            check_tiles(text, size + (seed % 7 % 2 == 0 ? Names{} : in_one_step(text, seed)), 2);
        }
    }
}

TEST_CASE("chains of Euler steps agree with the reference solver at every kind of side") {
    const Names sides{
        "boundary={default={type='periodic'}}",
        "boundary={xmin={type='periodic'}, xmax={type='periodic'}, default={type='robin', coefficient=3, "
        "value='sin(400*t + x)'}}",
        "boundary={xmin={type='dirichlet', value='1 + y'}, xmax={type='outflow'}, default={type='flux', value=0.3}}"};
    const Names laws{"type='advection', velocity=[-1, 0.5], source=2",
                     "type='advection', velocity=['cos(90*t)*(0.5 - y)', 'cos(90*t)*(x - 0.3)'], diffusivity=1e-3",
                     "type='advection', velocity=['cos(250*t)*(0.5 - y)', 'cos(250*t)*(x - 0.3)']",
                     "type='diffusion', diffusivity=0.1", "type='burgers', direction=[1, -2], diffusivity=1e-3"};
    int turn = 0;
    for (const std::string& side : sides) {
        for (const std::string& law : laws) {
            const char* const cells = turn++ % 5 == 4 ? "mesh.cells=[3, 37]" : "mesh.cells=[57, 35]";
            check_tiles(wave_case, {cells, side, "equation={" + law + "}", "time.integrator=euler"}, 11);
        }
        check_tiles(wave_case, {"mesh.cells=2833", side, "equation={type='burgers'}", "initial.q=sin(2*pi*x)"}, 9);
    }
}

TEST_CASE("steps that follow the waves agree with the reference solver, and have the same bits either way") {
    const Names gas{"mesh.cells=[131, 126]", "time={steps=7}", "output={}"};
    const Solution fused = check_steps_against_reference(shipped("four-quadrants"), gas);
    if (target().kind == BackendKind::cuda) {
        CHECK(distance(fused.q, solve(shipped("four-quadrants"), gas, with_fusion(Fusion::never)).q) == 0);
    }
    check_steps_against_reference(shipped("four-quadrants"), gas + Names{"time.integrator=hancock"});
    const Names growing{"equation={type='burgers', source=30}", "time.steps=40"};
    const Solution burgers = check_steps_against_reference(wave_case, growing);
    check_same_history(burgers, solve(wave_case, growing, with_fusion(Fusion::automatic)),
                       target().kind == BackendKind::cuda ? 0 : 1e-13);
    check_same_history(burgers, solve_with_restart(wave_case, growing, 5, target(), target()), 0);
}

TEST_CASE("steps that follow a flow of t agree with the reference solver") {
    check_steps_against_reference(wave_case,
                                  {"equation.velocity=['1 + sin(9*t + y)', 'cos(x - 7*t)']", "time.integrator=ssprk3",
                                   "boundary.default={type='dirichlet', value='sin(9*t)'}", "time.steps=6"});
    // The steps that were foreseen run into this gust.
    check_steps_against_reference(wave_case,
                                  {"equation.velocity=['1 + 9*(t > 0.021)*y', '1']", "time={end=0.03, tolerance=1}"});
}

TEST_CASE("a formula is not blamed for a time that the run never reaches") {
    // The steps lengthen as the flow dies down, so that more are foreseen than there is room for.
    const Names settings{"equation.velocity=['exp(-30*t) + 1e-3*y*sqrt(0.2001 - t)', 0]",
                         "time={end=0.2, tolerance=1}"};
    CHECK(refusal(wave_case, settings) == "accepted");
    check_contains(refusal(wave_case, {"equation.velocity=['1 + y*sqrt(0.01 - t)', 0]", "time={dt=0.002, steps=9}"}),
                   {"equation.velocity", "t = 0.012"});
}

TEST_CASE("a source that is a sum of products adds its integral to each cell") {
    // Nothing moves, so q is the integral of sin(x + y + z - t) over the cell and the run.
    for (const bool is_solid : {false, true}) {
        const std::string text = "equation.type = 'diffusion'\nboundary.default.type = 'symmetry'\ninitial.q = 0";
        const Names settings{is_solid ? "mesh.cells=[29, 13, 3]" : "mesh.cells=[131, 23]",
                             is_solid ? "equation.source=sin(x + y + z - t)" : "equation.source=sin(x + y - t)",
                             "time={dt=0.01, steps=9, integrator='rk4'}"};
        const Case description = load(text, settings);
        const Box& box = description.box;
        Values expected;
        for (Index cell = 0; cell < box.cell_count(); ++cell) {
            const Point centre = box.centre(box.cell_at(cell));
            const double phase = centre[0] + centre[1] + centre[2];
            expected.push_back(std::cos(phase - 0.09) - std::cos(phase));
            for (int axis = 0; axis < box.dimension; ++axis) {
                expected.back() *= std::sin(box.width(axis) / 2) / (box.width(axis) / 2);
            }
        }
        const Solution solution = solve(text, settings);
        // Gauss's rule errs by h^6 / 2,016,000.
        CHECK(distance(solution.q, expected) < (is_solid ? 1e-10 : 1e-12));
        CHECK(solution.balance_error() < 1e-13);
    }
}

TEST_CASE("sources that are sums of products agree with the reference solver") {
    const std::string pulse = "'exp(-9*((x - 20*t)^2 + y^2))'";
    check_tiles(wave_case, {"mesh.cells=[127, 23]", "equation.source=" + pulse, "boundary.default.type=outflow"}, 19);
    check_tiles(
        wave_case,
        {"mesh.cells=[31, 25]", "mesh.faces_x='s^2/2 + s/2'", "equation.fields=['a','b','c']", "initial={a='x'}",
         "equation.density=3", "equation.source=[1, " + pulse + ", 'x*cos(y - 90*t) - y']", "scheme.convection=muscl"},
        3);
    check_tiles(shipped("four-quadrants"),
                {"mesh.cells=[31, 25]", "equation.source=[0, 'y*sin(90*t)', 'x', " + pulse + "]"}, 3);
}

TEST_CASE("a formula that needs many registers has its value") {
    // A balanced tree of sums and differences, with a choice at its root.
    Names terms;
    Values at_one;
    for (int leaf = 1; leaf <= 32; ++leaf) {
        terms.push_back(fmt::format("cos({}*x)", leaf));
        at_one.push_back(std::cos(leaf));
    }
    while (terms.size() > 2) {
        const bool adds = terms.size() % 3 == 0;
        terms.push_back(fmt::format("({} {} {})", terms[0], adds ? '+' : '-', terms[1]));
        at_one.push_back(adds ? at_one[0] + at_one[1] : at_one[0] - at_one[1]);
        terms.erase(terms.begin(), terms.begin() + 2);
        at_one.erase(at_one.begin(), at_one.begin() + 2);
    }
    const Solution solution =
        solve(line_case, {"mesh={cells=1, upper=2}", "scheme.quadrature=midpoint", "time.steps=0",
                          fmt::format("initial.q=if(x > 3, {1}, {0} / (2 + x) - {1})", terms[0], terms[1])});
    CHECK(solution.initial.front() == near(at_one[0] / 3 - at_one[1], 1e-13));
}

}  // namespace fluxmarch::test
