// hancock, and the schemes of Lax-Wendroff, Lax-Friedrichs and Beam-Warming, against known answers.
#include <complex>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

using Complex = std::complex<double>;

constexpr double two_pi = 6.283185307179586;

const Names hancock{"time.integrator=hancock"};
const Names triangles{"mesh.elements=triangles"};

const std::string swirl = R"toml(
mesh.cells = [32, 32]
equation = {type = "advection", stream_function = "sin(pi*x)^2 * sin(pi*y)^2 * cos(pi*t/0.5) / pi"}
time.end = 0.5
initial.q = "sin(2*pi*x) * cos(pi*y)"
exact.q = "sin(2*pi*x) * cos(pi*y)"
boundary.default.type = "symmetry"
)toml";

// From the face values of the manual, for a flow towards higher cells.
Complex textbook_factor(const std::string& scheme, double courant, double angle) {
    const Complex east = std::polar(1.0, angle);
    const Complex west = 1.0 / east;
    const std::map<std::string, Complex> faces{{"lax-friedrichs", (1.0 + east) / 2.0 - (east - 1.0) / (2 * courant)},
                                               {"lax-wendroff", 1.0 + (1 - courant) * (east - 1.0) / 2.0},
                                               {"beam-warming", 1.0 + (1 - courant) * (1.0 - west) / 2.0},
                                               {"muscl", 1.0 + (1 - courant) * (east - west) / 4.0}};
    return 1.0 - courant * faces.at(scheme) * (1.0 - west);
}

// Data of t would cut the automatic step to a hundredth of the run, so the first one is given as dt.
double order_of(const std::string& text, const Names& settings, int cells) {
    const auto error = [&](int count) {
        const Names level = hancock + settings + Names{fmt::format("mesh.cells=[{0},{0}]", count)};
        const double dt =
            solve(text, level + Names{"time={steps=1, tolerance=1, integrator='hancock'}"}).result.clock.last_dt;
        return solve(text, level + Names{fmt::format("time.dt={}", dt)}).l1();
    };
    return std::log2(error(cells) / error(2 * cells));
}

}  // namespace

TEST_CASE("one-step schemes multiply a sine wave by their amplification factors") {
    constexpr int steps = 7;
    for (const std::string scheme : {"lax-friedrichs", "lax-wendroff", "beam-warming", "muscl"}) {
        const double courant = scheme == "beam-warming" ? 1.6 : 0.8;
        for (const int sign : {1, -1}) {
            INFO(scheme, " ", sign);
            const Solution solution =
                solve(line_case, {"mesh.cells=[40,12]", "scheme={limiter='none', quadrature='midpoint'}",
                                  "scheme.convection=" + scheme, fmt::format("equation.velocity=[{}, 1]", sign),
                                  "initial.q=sin(2*pi*(3*x + y))",
                                  fmt::format("time={{dt={}, steps={}, integrator='hancock'}}", courant / 40, steps)});
            const Complex factor = textbook_factor(scheme, courant, sign * 3 * two_pi / 40) *
                                   textbook_factor(scheme, courant * 12 / 40, two_pi / 12);
            Values expected;
            for (int row = 0; row < 12; ++row) {
                for (int cell = 0; cell < 40; ++cell) {
                    const double phase = two_pi * (3 * (cell + 0.5) / 40 + (row + 0.5) / 12);
                    expected.push_back((std::pow(factor, steps) * std::polar(1.0, phase)).imag());
                }
            }
            CHECK(distance(solution.q, expected) < 1e-14);
            CHECK(!solution.warns_of("stability limit"));
        }
    }
}

// Sweby's flux-limiter form, which is that of Clawpack's classic solver.
TEST_CASE("hancock on a line is the flux-limited Lax-Wendroff scheme") {
    const std::map<std::string, double (*)(double)> limiters{
        {"minmod", [](double r) { return std::clamp(r, 0.0, 1.0); }},
        {"superbee",
         [](double r) {
             return std::max({0.0, std::min(1.0, 2 * r), std::min(2.0, r)});
         }},
        {"van-leer", [](double r) { return (r + std::abs(r)) / (1 + std::abs(r)); }},
        {"mc", [](double r) {
             return std::max(0.0, std::min({(1 + r) / 2, 2.0, 2 * r}));
         }}};
    constexpr std::size_t cells = 50;
    constexpr double courant = 0.7;
    for (const auto& limiter : limiters) {
        INFO(limiter.first);
        const Solution solution = solve(
            line_case, {"mesh.cells=50", "equation.velocity=1", "scheme.limiter=" + limiter.first,
                        "initial.q=sin(2*pi*x) + (0.2 < x < 0.5)", "time={dt=0.014, steps=20, integrator='hancock'}"});
        Values q = solution.initial;
        for (int step = 0; step < 20; ++step) {
            const auto face = [&, old = q](std::size_t cell) {
                const double own = old[cell % cells];
                const double jump = old[(cell + 1) % cells] - own;
                const double ratio = jump != 0 ? (own - old[(cell - 1) % cells]) / jump : 0;
                return own + (1 - courant) / 2 * limiter.second(ratio) * jump;
            };
            for (std::size_t cell = 0; cell < cells; ++cell) {
                q[cell] -= courant * (face(cells + cell) - face(cells + cell - 1));
            }
        }
        CHECK(distance(solution.q, q) < 1e-13);
    }
}

TEST_CASE("Lax-Wendroff on Burgers' law is Richtmyer's scheme") {
    constexpr std::size_t cells = 30;
    constexpr double ratio = 0.4;
    const Solution solution =
        solve(line_case, {"mesh.cells=30", "equation={type='burgers'}", "scheme.convection=lax-wendroff",
                          "initial.q=0.5 + sin(2*pi*x)", "time={dt='0.4/30', steps=1}"});
    const Values& q = solution.initial;
    const auto flux = [&](std::size_t face) {
        const double left = q[(face - 1) % cells];
        const double right = q[face % cells];
        return std::pow((left + right) / 2 - ratio * (right * right - left * left) / 4, 2) / 2;
    };
    for (std::size_t cell = 0; cell < cells; ++cell) {
        CHECK(std::abs(solution.q[cell] - q[cell] + ratio * (flux(cells + cell + 1) - flux(cells + cell))) < 1e-15);
    }
}

TEST_CASE("hancock is of second order") {
    if (is_simulated()) {
        return;
    }
    const std::string wave = R"toml(
mesh.cells = [32, 32]
constants = {G = 0, k = 0, wave = "sin(2*pi*(x - t)) * sin(2*pi*(y - t/2))"}
equation = {type = "advection", velocity = [1, 0.5]}
time = {end = 0.25, tolerance = 1}
initial.q = "wave"
exact.q = "exp(-(8*pi^2*G + k)*t) * wave"
boundary.default.type = "periodic"
)toml";
    // Any more would shorten the finer step, and the error depends on the Courant number.
    const Names diffuses{"constants.G=0.001", "equation.diffusivity=G"};
    const Names decays{"constants.k=2", "equation.source=-k*q"};
    const Names is_fed{"equation.source=cos(3*t)*wave", "exact.q=(1 + sin(3*t)/3)*wave"};
    const Names has_sides{"boundary.default={type='dirichlet', value='exp(-(8*pi^2*G + k)*t) * wave'}"};
    const Names compresses{"equation.velocity=['x', 'y/2']", "exact.q=exp(-1.5*t)*sin(3*x*exp(-t) + 2*y*exp(-t/2))",
                           "initial.q=sin(3*x + 2*y)", "boundary.default.type=outflow"};
    const Names thickens{"equation={type='advection', velocity=[1, 0.5], density='1 + t'}", "exact.q=wave/(1 + t)"};
    for (const Names& mesh : {Names{}, triangles}) {
        INFO(fmt::to_string(fmt::join(mesh, " ")));
        CHECK(order_of(swirl, mesh, 32) > 1.8);
        for (const Names& settings : {diffuses, decays, is_fed, diffuses + decays + has_sides, compresses, thickens}) {
            INFO(fmt::to_string(fmt::join(settings, " ")));
            CHECK(order_of(wave, mesh + settings, 32) > 1.8);
        }
        CHECK(order_of(shipped("isentropic-vortex"), mesh + Names{"time.end=0.5"}, 32) > 1.8);
        // Both components are one function of (x + y) / 2, which then follows Burgers' law.
        CHECK(
            order_of(
                wave,
                mesh + Names{"equation={type='vector-burgers'}", "initial={u='x + y', v='(x + y)/2'}",
                             "exact={u='(x + y)/(1 + 1.5*t)', v='(x + y)/(2 + 3*t)'}",
                             "boundary.default={type='dirichlet', value=['(x + y)/(1 + 1.5*t)', '(x + y)/(2 + 3*t)']}"},
                24) > 1.8);
    }
    CHECK(order_of(wave,
                   triangles + decays + has_sides + Names{"mesh.control_volumes=median-dual", "scheme.limiter=none"},
                   32) > 1.8);
    CHECK(order_of(wave, diffuses + Names{"mesh.faces_x=s + sin(2*pi*s)/15"}, 32) > 1.8);
}

TEST_CASE("in a swirl hancock keeps a constant and makes no new extrema") {
    const Names length{is_simulated() ? "time.steps=6" : "time.end=1.5"};
    for (const Names& mesh : {Names{}, triangles, Names{"mesh.faces_y=s + s^2", "mesh.upper=[1,1]"}}) {
        INFO(fmt::to_string(fmt::join(mesh, " ")));
        const Solution level = solve(swirl, hancock + mesh + length + Names{"initial.q=1"});
        CHECK(distance(level.q, Values(level.q.size(), 1)) < 1e-13);
        for (const Sample& sample :
             solve(swirl, hancock + mesh + length + Names{"initial.q=(abs(x - 0.5) < 0.2)*(y > 0.6)"}).result.history) {
            CHECK(sample.fields[0].max <= 1 + 1e-13);
            CHECK(sample.fields[0].min >= -1e-13);
        }
    }
}

TEST_CASE("each axis of a split step may take a whole cell") {
    const Names cube{"mesh.cells=[10,10,10]", "equation.velocity=[1,-1,1]", "initial.q=(x < 0.3)*(y > 0.5) + z"};
    const Solution shifted = solve(line_case, cube + Names{"time={integrator='hancock', cfl=3, end=1}"});
    CHECK(shifted.result.clock.steps == 10);
    CHECK(distance(shifted.q, shifted.initial) < 1e-14);
    CHECK(shifted.warnings.empty());
    CHECK(solve(line_case, cube + hancock + Names{"time.steps=1"}).result.clock.largest.cfl == near(2.7, 1e-12));
    CHECK(solve(line_case, cube + Names{"time={integrator='hancock', cfl=3.03, steps=1}"})
              .warns_of("C = 1.01 along one axis, above the stability limit of 1"));
    CHECK(
        solve(line_case, {"mesh.cells=10", "equation.diffusivity=1", "time={integrator='hancock', dt=0.011, steps=1}"})
            .warns_of("2d = 2.2, above the stability limit of 2"));
}

TEST_CASE("under hancock a gas survives blasts and a vacuum at the automatic step") {
    const std::string gas = "equation.type = 'gas'\nboundary.default.type = 'symmetry'\ntime.steps = 40";
    const Names blast{"mesh.cells=[12,12]", "initial={rho=1, u=0, v=0, p='if(x*x + y*y < 0.02, 1e6, 1e-5)'}"};
    const Names vacuum{"mesh.cells=[12,12]", "initial={rho=1, u='12*(x > 0.5) - 6', v='12*(y > 0.5) - 6', p=0.4}"};
    for (const Names& settings : {blast, vacuum, blast + triangles, vacuum + triangles}) {
        const Solution solution = solve(gas, hancock + settings);
        CHECK(solution.result.status == Status::done);
        CHECK(solution.result.history.back().fields[0].min > 0);
        CHECK(solution.balance_error() < 1e-13);
    }
}

TEST_CASE("a one-step scheme is refused where it has no form") {
    const Names wendroff{"time.steps=1", "scheme.convection=lax-wendroff"};
    check_contains(refusal(line_case, wendroff + Names{"time.integrator=rk4"}), {"its own step in time"});
    check_contains(refusal(line_case, wendroff + Names{"mesh.faces_x=s^2"}), {"a stretched box cannot carry"});
    check_contains(refusal(line_case, wendroff + Names{"equation.diffusivity=1", "scheme.diffusion=central4"}),
                   {"cannot carry central4"});
    check_contains(refusal(shipped("vector-burgers-front"), wendroff), {"no conservation form"});
    check_contains(refusal(shipped("oblique-step"), {"scheme.convection=beam-warming"}), {"no steady solver"});
    check_contains(refusal(line_case, hancock + Names{"time.steps=1", "scheme.convection=quick"}),
                   {"cannot take quick"});
    CHECK(load(line_case, wendroff + Names{"time.integrator=euler"}).time.integrator == IntegratorKind::hancock);
    // A file's own hancock gives way to a scheme that is chosen later.
    CHECK(load(shipped("rotating-cone"), {"scheme.convection=quick"}).time.integrator == IntegratorKind::ssprk3);
}

TEST_CASE("a split step lets in a given flux once") {
    for (const std::string flow : {"[1, 0]", "[1, 'sin(20*t)']"}) {
        for (const Names& mesh : {Names{}, triangles}) {
            const Solution solution =
                solve(line_case, hancock + mesh +
                                     Names{"mesh.cells=[8,6]", "equation.velocity=" + flow, "equation.diffusivity=0.02",
                                           "initial.q=0", "time.end=0.25", "boundary.ymin={type='flux', value=3}",
                                           "boundary.ymax={type='flux', value=-1}"});
            CHECK(solution.result.history.back().fields[0].total == near(0.5, 1e-13));
        }
    }
}

TEST_CASE("hancock's step allows for a stiff robin boundary at the nodes of a dual") {
    const Solution solution =
        solve(line_case, {"mesh={cells=8, control_volumes='median-dual'}",
                          "equation={type='diffusion', diffusivity=0.01}", "time={steps=40, integrator='hancock'}",
                          "exact={}", "boundary.default={type='robin', coefficient=30, value=1}"});
    CHECK(solution.field().statistics.max <= 1);
    CHECK(solution.field().statistics.min >= -1);
}

}  // namespace fluxmarch::test
