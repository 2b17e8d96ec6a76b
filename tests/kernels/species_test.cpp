#include <numeric>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::string listed(const Names& items) { return fmt::format("['{}']", fmt::join(items, "', '")); }

struct Species {
    std::string name;
    std::string diffusivity;
    std::string source;
    std::string initial;
    std::string type;
    std::string value;
};

// With `reacts`, some formulas use their own field or t, which keeps stages from being fused.
std::vector<Species> eight_species(bool reacts) {
    return {{"a", "0.01", "0", "sin(7*x)", "dirichlet", "1"},
            {"b", "0", reacts ? "-2*b" : "x", "x < 0.4", "dirichlet", "sin(40*t)"},
            {"c", "0.02*(1 + x)", "1", "x*x", "neumann", "0.5"},
            {"d", reacts ? "0.01 + 0.01*d^2" : "0.015", "0", "cos(9*x)", "robin", "-1"},
            {"f", "0.01", reacts ? "f*(1 - f)" : "0", "exp(-x)", "flux", "0.3"},
            {"g", "0.002", reacts ? "sin(30*t)" : "-0.5", "1e6*x", "symmetry", "0"},
            {"h", "0.02", "0", "1e-9*sin(5*x)", "outflow", "0"},
            {"i", "0", "0", "0", "flux", "2 + t"}};
}

Names settings_for(const std::vector<Species>& all) {
    const auto column = [&](std::string Species::*entry) {
        Names items;
        std::transform(all.begin(), all.end(), std::back_inserter(items), std::mem_fn(entry));
        return listed(items);
    };
    // An outflow takes a value only if it is the type of all fields.
    const bool has_value = all.size() > 1 || all.front().type != "outflow";
    Names settings{"equation.fields=" + column(&Species::name), "equation.diffusivity=" + column(&Species::diffusivity),
                   "equation.source=" + column(&Species::source),
                   fmt::format("boundary.default={{type={}, coefficient=3{}}}", column(&Species::type),
                               has_value ? ", value=" + column(&Species::value) : "")};
    for (const Species& one : all) {
        settings.push_back(fmt::format("initial.{}={}", one.name, one.initial));
    }
    return settings;
}

void check_equal_to_single_runs(const Names& settings, bool reacts, const BackendRequest& request = target()) {
    const std::string text = R"toml(
        equation = {type = "advection", velocity = [1, -0.4]}
        scheme = {diffusivity_mean = "harmonic", diffusion = "central"}
        time = {dt = 2e-4, steps = 3}
    )toml";
    INFO(fmt::format("{}", fmt::join(settings, " ")));
    const std::vector<Species> all = eight_species(reacts);
    const Solution together = solve(text, settings + settings_for(all), request);
    CHECK(together.balance_error() < 1e-13);
    for (std::size_t field = 0; field < all.size(); ++field) {
        INFO(all[field].name);
        const Solution alone = solve(text, settings + settings_for({all[field]}), request);
        CHECK(distance(alone.q, alone.initial) > 0);
        CHECK(distance(together.values_of(field), alone.q) <= 1e-13 * alone.field().magnitude);
    }
}

// Cells that nothing connects, so that each follows the sources alone.
Solution react(const Names& fields, const Names& sources, const Names& settings) {
    const std::string text = "mesh.cells = 2\nequation.type = 'diffusion'\nboundary.default.type = 'periodic'";
    const Solution solution =
        solve(text, Names{"equation.fields=" + listed(fields), "equation.source=" + listed(sources)} + settings);
    CHECK(solution.result.status == Status::done);
    return solution;
}

double last(const Solution& solution, std::size_t field) { return solution.values_of(field).front(); }

}  // namespace

TEST_CASE("eight uncoupled species equal eight single runs on boxes") {
    for (const std::string scheme : {"muscl", "central", "weno5", "exponential"}) {
        check_equal_to_single_runs({"mesh.cells=[7,5]", "scheme.convection=" + scheme}, true);
        if (is_simulated()) {
            return;
        }
    }
    check_equal_to_single_runs({"mesh={cells=[7,5], faces_x='s + s^2'}", "equation.density=2 + x + t"}, true);
    check_equal_to_single_runs({"mesh.cells=[4,5,3]", "equation.type=diffusion", "time.integrator=rkl2"}, true);
}

TEST_CASE("eight uncoupled species equal eight single runs on unstructured meshes and duals") {
    const Names triangles{"mesh={cells=[5,4], elements='triangles', mapping=['x + 0.3*y', 'y']}"};
    check_equal_to_single_runs(triangles + Names{"scheme.diffusion=bounded"}, true);
    check_equal_to_single_runs(triangles + Names{"mesh.control_volumes=median-dual"}, true);
    if (!is_simulated()) {
        check_equal_to_single_runs(triangles, true);
        check_equal_to_single_runs(triangles + Names{"scheme.convection=central"}, false);
    }
}

TEST_CASE("eight uncoupled species equal eight single runs with and without fused stages") {
    for (const Fusion fusion : {Fusion::always, Fusion::never}) {
        BackendRequest request = target();
        request.fusion = fusion;
        if (request.kind == BackendKind::openmp) {
            check_equal_to_single_runs({"mesh.cells=[150,117]", "scheme.quadrature=midpoint"}, false, request);
        }
    }
}

TEST_CASE("a decay chain follows Bateman's solution whatever the scales of its fields") {
    for (const double scale : {1.0, 1e-9}) {
        const Solution chain =
            react({"A", "B"}, {"-A", fmt::format("{}*A - B/2", scale)}, {"initial.A=1", "time.end=2"});
        CHECK(last(chain, 0) == near(std::exp(-2.0), 3e-3));
        CHECK(last(chain, 1) == near(scale * 2 * (std::exp(-1.0) - std::exp(-2.0)), 3e-3));
        CHECK(chain.warnings.empty());
    }
}

TEST_CASE("the steps follow sources that use only other fields") {
    // An oscillator, in unlike units. Its errors add up over the turns.
    const Solution turns = react({"a", "b"}, {"4*b", "-a/4"}, {"initial.a=1", "time.end=7"});
    CHECK(std::hypot(last(turns, 0) - std::cos(7.0), 4 * last(turns, 1) + std::sin(7.0)) < 3e-3);
    // The slope is 0 at the start.
    CHECK(last(react({"a", "b"}, {"1", "a^2"}, {"time.end=1"}), 1) == near(1.0 / 3, 3e-3));
    CHECK(last(react({"a", "b"}, {"1", "sqrt(a)"}, {"time.end=1"}), 1) == near(2.0 / 3, 3e-3));
    CHECK(last(react({"a", "b"}, {"1", "a > 0.6"}, {"time.end=1"}), 1) == near(0.4, 5e-3));
    CHECK(react({"a", "b"}, {"b", "-a"}, {"initial.a=1", "time={end=7, dt=0.5}"}).warns_of("too long to follow"));
}

TEST_CASE("the steps resolve a source that another field switches on and off") {
    if (is_simulated()) {
        return;
    }
    const Solution solution = solve(R"toml(
mesh.cells = 2
equation = {type = "diffusion", fields = ["a", "b"], source = [1, "if(0.5 < a < 0.51, 100, 0)"]}
time.end = 1
boundary.default.type = "symmetry"
)toml");
    CHECK(solution.values_of(1).front() == near(1, 2e-3));
}

TEST_CASE("an outflow among other types warns of a value that it ignores") {
    const Names settings{"equation.fields=['a','b']", "initial={}", "exact={}", "time.steps=1",
                         "boundary.default={type=['outflow','dirichlet'], value=[1,0]}"};
    CHECK(solve(line_case, settings).warns_of("the value of a has no effect"));
    CHECK(solve(line_case, settings + Names{"boundary.default.value=[0,1]"}).warnings.empty());
}

TEST_CASE("a fast reversible reaction at rest costs no more steps than stability asks") {
    const Solution solution = react({"a", "b"}, {"100*(b - a)", "100*(a - b)"}, {"initial.a=1", "time.end=1"});
    CHECK(last(solution, 1) == near(0.5, 1e-12));
    // The rate is 200, and the first moments take a hundred steps at most.
    CHECK(solution.result.clock.steps < 200 / 0.9 + 100);
}

TEST_CASE("the steps of a chain do not depend on its units") {
    const auto chain = [](const std::string& yield) {
        return react({"a", "b"}, {"-a", yield + "*a - b/2"}, {"initial.a=1", "time.end=1"});
    };
    const Solution plain = chain("1");
    const Solution converted = chain("1e6");
    CHECK(last(converted, 1) == near(2e6 * (std::exp(-0.5) - std::exp(-1.0)), 2e-3));
    CHECK(converted.result.clock.steps <= 2 * plain.result.clock.steps);
}

TEST_CASE("a field that only sums another is accurate, though nothing limits its step") {
    CHECK(last(react({"a", "b"}, {"1", "a^2"}, {"initial.a=0", "time.end=3"}), 1) == near(9, 5e-3));
}

TEST_CASE("a chain of 32 fields has Poisson's distribution") {
    Names fields{"c0"};
    Names sources{"-c0"};
    for (int field = 1; field < most_fields; ++field) {
        fields.push_back(fmt::format("c{}", field));
        sources.push_back(fmt::format("c{} - c{}", field - 1, field));
    }
    const double end = is_simulated() ? 0.01 : 10;
    const Solution chain = react(fields, sources, {"initial.c0=1", fmt::format("time.end={}", end)});
    double share = std::exp(-end);
    for (std::size_t field = 0; field < fields.size(); ++field) {
        CHECK(std::abs(last(chain, field) - share) < 1e-4);
        share *= end / static_cast<double>(field + 1);
    }
    CHECK(chain.balance_error() < 1e-12);
}

TEST_CASE("a species diffuses as another one lets it, under conditions of its own") {
    // b = 1 + x is steady, and then the flux 1 of a through the diffusivity b gives a = log(2 / (1 + x)).
    const Solution solution = solve(R"toml(
        equation = {type = "diffusion", fields = ["a", "b"], diffusivity = ["b", 1]}
        time = {end = 4, integrator = "rkl2", cfl = 30}
        initial.b = "1 + x"
        exact = {a = "log(2/(1 + x))", b = "1 + x"}
        boundary.xmin = {type = ["flux", "dirichlet"], value = 1}
        boundary.xmax = {type = ["dirichlet", "neumann"], value = [0, 1]}
    )toml",
                                    {"mesh.cells=8"});
    CHECK(solution.linf() < 0.2 / (8 * 8));
    CHECK(solution.result.fields[1].errors.value().linf < 1e-12);
    CHECK(solution.balance_error() < 1e-12);
}

TEST_CASE("the automatic step is stable for the species that diffuses fastest and for one that does not") {
    for (const std::string scheme : {"upwind", "central", "quick"}) {
        const Solution solution = solve(
            line_case, {"equation={type='advection', velocity=1, fields=['q','r','s'], diffusivity=[0, 0.1, 0.01]}",
                        "initial={q='x < 0.3', r='x < 0.3', s='x < 0.3'}", "scheme.convection=" + scheme,
                        is_simulated() ? "time.steps=20" : "time.steps=300"});
        for (std::size_t field = 0; field < 3; ++field) {
            const Values values = solution.values_of(field);
            // No stable linear scheme raises the mean square.
            CHECK(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / 32 < 0.32);
        }
    }
}

TEST_CASE("a small species that blows up is noticed and named beside a large one") {
    const Solution solution = solve(line_case, {"equation={type='diffusion', fields=['q','trace'], diffusivity=[0, 1]}",
                                                "initial.trace=1e-40*(x < 0.3)", "time={steps=40, cfl=5}"});
    REQUIRE(solution.result.status == Status::diverged);
    check_contains(solution.result.divergence.value().cause, {"trace has grown"});
}

TEST_CASE("each species keeps its own narrow source and its own warnings") {
    const Solution spots = react({"a", "b"}, {"exp(-((x - 0.3)/1e-3)^2)", "1e-9*exp(-((x - 0.8)/2e-3)^2)"},
                                 {"mesh.cells=10", "time.end=1"});
    CHECK(spots.result.fields[0].statistics.total == near(1e-3 * std::sqrt(M_PI), 0.01));
    CHECK(spots.result.fields[1].statistics.total == near(2e-12 * std::sqrt(M_PI), 0.01));
    const Names large{"initial={a='1e6*x', b=0.5}", "time={end=1, dt=0.1}"};
    CHECK(react({"a", "b"}, {"sqrt(b)", "-1"}, large).warns_of("where b = -"));
    CHECK(react({"a", "b"}, {"0", "0"}, {"equation.diffusivity=[1, 'b*(1 - b)']", "initial.b=x < 0.5", "time.steps=1"})
              .warns_of("a jump in b"));
}

}  // namespace fluxmarch::test
