#include <numeric>
#include <regex>

#include "tests/support/random_case.hpp"
#include "tests/support/random_custom.hpp"

namespace fluxmarch::test {
namespace {

const std::string scalar_law = R"toml(
mesh = {cells = 200, lower = -1, upper = 1}
equation.type = "custom"
equation.flux_x = "q*(1 - q)"
time.end = 0.5
initial.q = "if(x < 0, 0.2, 0.6)"
boundary.default.type = "outflow"
)toml";

const std::string dam_break = R"toml(
constants.g = 9.81
mesh = {cells = 200, lower = -5, upper = 5}
equation.type = "custom"
equation.fields = ["h", "m"]
equation.flux_x = ["m", "m^2/h + g*h^2/2"]
equation.wave_speed = "abs(m/h) + sqrt(g*h)"
time.end = 0.8
initial = {h = "if(x < 0, 2, 1)", m = 0}
boundary.default.type = "outflow"
)toml";

Names strip_of_triangles(int cells, double lower, double upper) {
    return {fmt::format("mesh={{cells=[{},1], lower=[{},0], upper=[{},{}], elements='triangles'}}", cells, lower, upper,
                        (upper - lower) / cells),
            "boundary.ymin.type=periodic", "boundary.ymax.type=periodic"};
}

// The length along x over which the first field is above a level, on a mesh of equal cells.
double length_above(const Solution& solution, double level, double length) {
    const Values q = solution.values_of(0);
    return length *
           static_cast<double>(std::count_if(q.begin(), q.end(), [=](double value) { return value > level; })) /
           static_cast<double>(q.size());
}

// Other tests cover the tiles and threads of large meshes.
bool is_large(const std::string& random_case) {
    std::istringstream counts(random_case.substr(random_case.find('[') + 1));
    int cells = 1;
    char mark = ',';
    for (int count = 0; mark == ',' && counts >> count >> mark;) {
        cells *= count;
    }
    return cells > 150;
}

}  // namespace

TEST_CASE("a traffic jam's tail moves at 0.2, by each Riemann flux") {
    for (const std::string riemann : {"rusanov", "godunov", "hll"}) {
        for (const Names& mesh :
             {Names{"mesh={cells=150, lower=-0.1, upper=1.1}"}, strip_of_triangles(150, -0.1, 1.1)}) {
            if (is_simulated() ? riemann != "godunov" || mesh.size() > 1 : riemann != "godunov" && mesh.size() > 1) {
                continue;
            }
            INFO(riemann, " on ", mesh.front());
            const Solution solution = solve(scalar_law, mesh + Names{"scheme.riemann=" + riemann, "time.end=5"});
            CHECK((1.1 - length_above(solution, 0.4, 1.2)) / 5 == near(0.2, 0.01));
        }
    }
}

TEST_CASE("the Buckley-Leverett front has its speed and its height") {
    const int cells = 200;
    for (const Names& mesh : {Names{fmt::format("mesh.cells={}", cells)}, strip_of_triangles(cells, 0, 1)}) {
        if (is_simulated() && mesh.size() > 1) {
            continue;
        }
        INFO(mesh.front());
        const Solution solution = solve(shipped("buckley-leverett"), mesh + Names{"time.end=0.7"});
        CHECK(length_above(solution, 0.3, 1) / 0.7 == near(1.366025, 0.01));
        // A shock that is too high has a plateau behind it, which reaches as far as the front.
        CHECK(length_above(solution, 0.6, 1) / 0.7 == near(0.24 / (0.44 * 0.44), 0.03));
        CHECK(length_above(solution, 0.577350 * 0.97, 1) / 0.7 == near(1.366025, 0.03));
        CHECK(solution.field().statistics.min >= -1e-14);
        CHECK(solution.field().statistics.max <= 1 + 1e-14);
    }
}

TEST_CASE("the default limiter finds the entropy solution of a flux that is not convex") {
    // The cubic's shock from 1 touches its fan at -1/2.
    const Names cubic{"equation.flux_x=q^3", "initial.q=-sign(x)", "time.end=0.3",
                      "exact.q=if(x < 0.75*t, 1, -sqrt(min(max(x/t/3, 0), 1)))"};
    for (const bool is_box : {true, false}) {
        const auto error = [&](int cells) {
            const Names mesh = is_box ? Names{fmt::format("mesh={{cells={}, lower=-0.1, upper=1}}", cells)}
                                      : strip_of_triangles(cells, -0.1, 1);
            const Solution solution = solve(scalar_law, cubic + mesh);
            CHECK(solution.warnings.empty());
            return solution.l1();
        };
        // A wrong shock leaves an error that does not fall.
        if (is_box || !is_simulated()) {
            CHECK(error(50) > 2 * error(200));
        }
    }
    CHECK(solve(scalar_law, cubic + Names{"scheme.limiter=mc", "time.end=0.01"}).warns_of("wrong shock"));
    CHECK(load(scalar_law).scheme_name == "muscl (mc)");
}

TEST_CASE("a face takes the extremes of the flux and of its slope between its states") {
    const auto flux = [](const std::string& riemann, double left, double right) {
        const Solution solution =
            solve(scalar_law, {"equation.flux_x=sin(q)", "scheme.convection=upwind", "scheme.riemann=" + riemann,
                               "time={steps=1, dt=1e-3}", fmt::format("initial.q=if(x < 0, {}, {})", left, right)});
        return std::sin(left) - (solution.q[99] - left) * 0.01 / 1e-3;
    };
    CHECK(flux("godunov", 1, 6) == near(-1, 1e-12));
    CHECK(flux("godunov", 6, 1) == near(1, 1e-12));
    CHECK(flux("rusanov", 1, 5) == near((std::sin(1) + std::sin(5)) / 2 - 2, 1e-12));
    CHECK(flux("hll", -1, 1) == near(std::sin(-1), 1e-12));
}

TEST_CASE("Burgers' law as a formula equals the built-in one in random cases") {
    const std::regex key(R"(equation.direction = \[(.*)\]\n)");
    for (unsigned seed = 0; seed < 2 * seed_count() / 3; ++seed) {
        if (const std::string draft = RandomCase(seed, false).text();
            !std::regex_search(draft, key) || is_large(draft)) {
            continue;
        }
        const std::string text = case_that_moves(seed, false);
        std::smatch direction;
        REQUIRE(std::regex_search(text, direction, key));
        const Names riemann{std::string("scheme.riemann=") + std::array{"rusanov", "godunov", "hll"}.at(seed / 3 % 3)};
        Names formulas{"equation.type=custom"};
        std::istringstream components(direction.str(1));
        for (std::string component; std::getline(components, component, ',');) {
            formulas.push_back(
                fmt::format("equation.flux_{}={}*q^2/2", axis_name(static_cast<int>(formulas.size()) - 1), component));
        }
        INFO("seed ", seed, "\n", text, riemann.front());
        const Solution expected = solve(text, riemann);
        const Solution found = solve(direction.prefix().str() + direction.suffix().str(), riemann + formulas);
        CHECK(found.result.clock.time() == near(expected.result.clock.time(), 1e-12));
        CHECK(relative_distance(found, expected) < 1e-12);
    }
}

TEST_CASE("random custom laws balance and agree with the reference solver") {
    for (unsigned seed = 0; seed < seed_count() / 10; ++seed) {
        const std::string text = RandomCustom(seed).text();
        if (is_large(text)) {
            continue;
        }
        INFO("seed ", seed, "\n", text);
        const Solution solution = solve(text);
        CHECK(solution.result.status == Status::done);
        CHECK(solution.balance_error() < 1e-12);
        CHECK(relative_distance(solution, solve(text, {}, {BackendKind::reference})) < 1e-12);
    }
}

TEST_CASE("sound comes back from a wall as d'Alembert says, at second order") {
    for (const bool is_box : {true, false}) {
        const auto error = [&](int cells) {
            const Names mesh = is_box ? Names{fmt::format("mesh.cells={}", cells)} : strip_of_triangles(cells, 0, 1);
            return solve(shipped("acoustics"), mesh + Names{"time.end=0.5"}).l1();
        };
        if (is_box || !is_simulated()) {
            const double fine = error(200);
            // The pulse is 0.06 wide.
            CHECK(fine < 0.5 * std::pow(0.005 / 0.06, 2));
            CHECK(error(100) > 2.8 * fine);
        }
    }
}

TEST_CASE("a dam break has Stoker's middle state and bore") {
    for (const std::string riemann : {"rusanov", "hll"}) {
        const Solution solution = solve(dam_break, {"scheme.riemann=" + riemann});
        CHECK(solution.values_of(0)[110] == near(1.453841, 1e-3));
        CHECK(solution.values_of(1)[110] == near(1.453841 * 1.305834, 2e-3));
        CHECK((length_above(solution, 1.227, 10) - 5) / 0.8 == near(4.183128, 0.01));
    }
}

TEST_CASE("by default a bore runs into nearly dry ground at Stoker's speed") {
    if (is_simulated()) {
        return;
    }
    // Behind it h is 0.0668.
    const Solution solution = solve(dam_break, {"initial.h=if(x < 0, 1, 0.001)", "time.end=0.8", "mesh.cells=800"});
    CHECK((length_above(solution, 0.03, 10) - 5) / 0.8 == near(4.7154, 0.01));
}

TEST_CASE("an outflow warns where its value cannot enter") {
    const Names flood{"initial.q=0.5", "time.end=0.01", "boundary.xmin={type='outflow', value=0.1}"};
    CHECK(solve(scalar_law, flood).warns_of("stand still at q = 0.5"));
    CHECK(solve(scalar_law, flood + Names{"initial.q=0.4"}).warnings.empty());
}

TEST_CASE("the Euler equations as formulas give the star state of Sod's tube") {
    const Solution solution = solve(R"toml(
constants = {u = "m/rho", p = "0.4*(energy - m*u/2)"}
mesh.cells = 200
equation.type = "custom"
equation.fields = ["rho", "m", "energy"]
equation.flux_x = ["m", "m*u + p", "u*(energy + p)"]
equation.wave_speed = "abs(u) + sqrt(1.4*p/rho)"
time.end = 0.2
initial = {rho = "if(x < 0.5, 1, 0.125)", m = 0, energy = "if(x < 0.5, 2.5, 0.25)"}
boundary.default.type = "outflow"
)toml");
    const auto plateau = [&](std::size_t field, int first) {
        const Values values = solution.values_of(field);
        return std::accumulate(values.begin() + first, values.begin() + first + 20, 0.0) / 20;
    };
    CHECK(plateau(0, 107) == near(0.42632, 5e-3));
    CHECK(plateau(0, 145) == near(0.26557, 5e-3));
    CHECK(plateau(1, 145) == near(0.26557 * 0.92745, 5e-3));
}

TEST_CASE("each field of a system has its own diffusivity and source") {
    // Two waves that pass through each other, and a field that stands still and grows.
    const Solution solution = solve(R"toml(
mesh = {cells = 64, upper = "2*pi"}
equation.type = "custom"
equation.fields = ["a", "b", "c"]
equation.flux_x = ["a", "-b", 0]
equation.wave_speed = 1
equation.diffusivity = [0.1, 0.4, 0]
equation.source = [0, "-b", "a"]
time.end = 0.5
initial = {a = "sin(x)", b = "cos(x)", c = "(cos(x) - 0.1*sin(x))/1.01"}
exact = {a = "exp(-0.1*t)*sin(x - t)", b = "exp(-1.4*t)*cos(x + t)", c = "exp(-0.1*t)*(cos(x - t) - 0.1*sin(x - t))/1.01"}
boundary.default.type = "periodic"
)toml");
    for (const FieldResult& field : solution.result.fields) {
        CHECK(field.errors.value().l1 < 0.1 * std::pow(2 * M_PI / 64, 2));
    }
}

TEST_CASE("a system of 32 fields carries 16 pairs of sound waves") {
    Names fields;
    Names fluxes;
    Names settings{"equation.wave_speed=1", "mesh={cells=40, upper='2*pi'}", "time.end=0.5"};
    for (int pair = 1; pair <= 16; ++pair) {
        fields = fields + Names{fmt::format("p{}", pair), fmt::format("u{}", pair)};
        fluxes = fluxes + Names{fmt::format("u{0}*{0}/16", pair), fmt::format("p{0}*{0}/16", pair)};
        settings = settings + Names{fmt::format("initial.p{}=sin(x)", pair), fmt::format("initial.u{}=0", pair),
                                    fmt::format("exact.p{0}=sin(x)*cos(t*{0}/16)", pair),
                                    fmt::format("exact.u{0}=-cos(x)*sin(t*{0}/16)", pair)};
    }
    const std::string text = fmt::format(
        "equation = {{type = 'custom', fields = ['{}'], flux_x = ['{}']}}\n"
        "boundary.default.type = 'periodic'",
        fmt::join(fields, "','"), fmt::join(fluxes, "','"));
    const Solution solution = solve(text, settings);
    REQUIRE(solution.result.fields.size() == 32);
    for (const FieldResult& field : solution.result.fields) {
        CHECK(field.errors.value().l1 < 0.2 * std::pow(2 * M_PI / 40, 2));
    }
    check_contains(refusal(text, settings + Names{"equation.wave_speed=0.99"}), {"u16 = ", "the speed 1"});
}

TEST_CASE("a steady custom law has its viscous profile") {
    // q^3 - q'/4 = 0, from q = 1/3 at x = 0.
    const Solution solution = solve(R"toml(
mesh.cells = 20
equation = {type = "custom", flux_x = "q^3", diffusivity = 0.25}
steady.method = "march"
exact.q = "1/sqrt(9 - 8*x)"
boundary.default = {type = "dirichlet", value = "1/sqrt(9 - 8*x)"}
)toml",
                                    {"mesh.upper=0.5", "initial.q=0.4"});
    CHECK(solution.result.status == Status::done);
    CHECK(solution.linf() < 0.025 * 0.025);
}

TEST_CASE("a flux that is not finite is an error that names the state") {
    const auto refusal_of = [](const std::string& flux, const Names& settings) {
        return refusal(scalar_law, settings + Names{"equation.flux_x=" + flux, "mesh.cells=20"});
    };
    check_contains(refusal_of("1/q", {"initial.q=x > 0"}), {"flux_x", "flux is not finite at q = 0,"});
    check_contains(refusal_of("1/(q - 0.3)", {}), {"flux is not finite at q = 0.3,"});
    check_contains(refusal_of("1/(q - 3)", {"boundary.xmin={type='dirichlet', value=4}"}), {"at q = 3,"});
    check_contains(refusal_of("q^1.5", {"initial.q=-0.25"}), {"flux is not finite at q = -0.25,"});
    check_contains(refusal_of("sqrt(q)", {"initial.q=x > 0"}), {"slope", "not finite at q = 0,"});
    check_contains(refusal_of("q + (q > 0.5)", {}), {"jumps at q = 0.5,", "infinite"});
    check_contains(refusal_of("sign(q - 0.3)", {}), {"jumps at q = 0.3,"});
    for (const std::string riemann : {"rusanov", "godunov"}) {
        for (const std::string step : {"time.cfl=0.4", "time.dt=0.01"}) {
            check_contains(refusal_of("q + (q > 0.9)", {"equation.source=1", "scheme.riemann=" + riemann, step}),
                           {"jumps at q = 0.9,", "reached by t = 0.3"});
        }
    }
    check_contains(refusal_of("q*(1 - q) + 1e-30*log(0.9 - q)", {"equation.source=1"}),
                   {"flux is not finite at q = 0.9", "t = 0.3"});
    check_contains(refusal_of("sin(q)", {"equation.source=1e5"}), {"not known at q = "});
    CHECK(refusal_of("q*sqrt(q)", {"initial.q=x < 0"}) == "accepted");
    check_contains(refusal(dam_break, {"initial.h=x < 0", "initial.m=2"}),
                   {"case.toml:6", "flux of m", "h = 0, m = 2"});
}

TEST_CASE("a wave_speed under the true one is an error that names the state") {
    const Names coarse{"mesh.cells=40"};
    check_contains(refusal(dam_break, {"equation.wave_speed=4"}), {"wave_speed", "is 4 at h = 2, m = 0", "4.429"});
    check_contains(refusal(dam_break, {"initial={h=-0.1, m=2}"}), {"case.toml:7", "not finite at h = -0.1, m = 2"});
    check_contains(refusal(dam_break, {"equation.wave_speed=m - 1"}), {"negative at h = 1, m = 0"});
    check_contains(refusal(dam_break, {"equation.wave_speed=5", "boundary.xmin={type='dirichlet', value=[3, 0]}"}),
                   {"h = 3, m = 0"});
    // It holds at rest.
    check_contains(refusal(dam_break, coarse + Names{"equation.wave_speed=sqrt(g*h)"}),
                   {"wave_speed", "the run reached"});
    check_contains(refusal(dam_break, coarse + Names{"equation.wave_speed=sqrt(g*h)", "equation.source=[0, '100*h']"}),
                   {"wave_speed", "fastest wave"});
    // This wave is at rest at both states, and has the speed 1.5 half way.
    const Names between{"equation.flux_x=['3*h^2 - 2*h^3', 0]", "initial.h=x < 0", "time.steps=1"};
    check_contains(refusal(dam_break, between + Names{"equation.wave_speed=abs(6*h*(1 - h))"}), {"on either side"});
    check_contains(refusal(dam_break, between + Names{"equation.wave_speed=1.45"}), {"at h = 0.5, m = 0", "1.5"});
    CHECK(refusal(dam_break, between + Names{"equation.wave_speed=1.5"}) == "accepted");
    // The slope of sin q is 1 at q = 0 alone.
    check_contains(
        refusal(scalar_law, {"equation.flux_x=sin(q)", "equation.wave_speed=0.9999", "initial.q=if(x < 0, -1, 1.7)"}),
        {"is 0.9999 at q = 0,"});
    const Names sound{"equation.fields=['h','m']", "equation.flux_x=['m','h']", "equation.flux_y=['m','h']",
                      "equation.wave_speed=1",     "mesh={cells=[4,4]}",        "time.steps=1"};
    CHECK(refusal(dam_break, sound) == "accepted");
    check_contains(refusal(dam_break, sound + Names{"mesh.elements=triangles", "mesh.mapping=['x', 'y - 2*x']"}),
                   {"fastest wave"});
    check_contains(refusal(dam_break, {"equation.flux_x=['m', '-4*h']"}), {"not hyperbolic at h = 1, m = 0", "2i"});
}

TEST_CASE("too large a step is a divergence, and no fault of the formulas") {
    for (const std::string step : {"time.cfl=3", "time.dt=0.3"}) {
        const Names settings{step, "mesh.cells=40", "time.steps=200", "boundary.default.type=periodic"};
        INFO(step);
        CHECK(solve(dam_break, settings).result.status == Status::diverged);
        CHECK(refusal(scalar_law, settings + Names{"equation.flux_x=exp(q)"}) == "accepted");
    }
    CHECK(solve(scalar_law, {"mesh.cells=8", "equation.flux_x=q + 1e-300*q^40", "equation.source=50*q", "time.end=9"})
              .result.status == Status::diverged);
}

}  // namespace fluxmarch::test
