#include "tests/support/random_case.hpp"
#include "tests/support/random_layers.hpp"

namespace fluxmarch::test {
namespace {

const Names tetrahedra{"mesh.cells=[4,3,3]", "mesh.elements=tetrahedra"};
// These keep the sides of the box, and the plane x = 0.5.
const std::string jitter_2d =
    "mesh.mapping=['x + 0.02*sin(371*y + 913*x)*sin(2*pi*x)', 'y + 0.02*sin(531*x + 713*y)*sin(pi*y)']";
const std::string jitter_3d =
    "mesh.mapping=['x + 0.06*sin(371*y + 913*x + 77*z)*sin(2*pi*x)', 'y + 0.07*sin(531*x + 713*y + 311*z)*sin(pi*y)', "
    "'z + 0.07*sin(131*x + 413*y + 811*z)*sin(pi*z)']";

void check_within_0_and_1(const Solution& solution) {
    CHECK(solution.result.status == Status::done);
    double lowest = 0;
    double highest = 1;
    for (const Sample& sample : solution.result.history) {
        lowest = std::min(lowest, sample.fields[0].min);
        highest = std::max(highest, sample.fields[0].max);
    }
    CHECK(lowest >= -1e-13);
    CHECK(highest <= 1 + 1e-13);
}

}  // namespace

TEST_CASE("layers on a zigzag mesh stay within their bounds, and central warns that it does not") {
    const Names short_run{"time.end=1e-4"};
    const Solution bounded = solve(fault_case("layers-zigzag"), short_run);
    check_within_0_and_1(bounded);
    CHECK(bounded.warnings.empty());
    CHECK(solve(fault_case("layers-zigzag"), {"time.steps=1", "scheme.diffusion=central"}).warns_of("may overshoot"));
}

TEST_CASE("two layers are exact on triangles and tetrahedra, regular and jittered") {
    // The second field also slopes along the interface.
    const Names oblique{"constants.f=if(x < 0.5, 1 - F*x/k, F*(1 - x)) + 0.7*y - 0.4*z", "exact.q=f",
                        "boundary={default={type='dirichlet', value='f'}}"};
    for (const Names& mesh : {Names{}, Names{jitter_2d}, tetrahedra, tetrahedra + Names{jitter_3d}}) {
        for (const std::string contrast : {"constants.k=1e-6", "constants.k=3", "constants.k=1000"}) {
            INFO(contrast, " ", fmt::to_string(fmt::join(mesh, " ")));
            const Names settings = mesh + Names{contrast, "steady.tolerance=1e-13"};
            CHECK(solve(fault_case("layers-triangles"), settings).linf() < 1e-11);
            CHECK(solve(fault_case("layers-triangles"), settings + oblique).linf() < 1e-11);
        }
    }
    CHECK(solve(fault_case("layers-triangles"), {"mesh.cells=[4,4]", "steady.method=march"}).linf() < 1e-9);
}

TEST_CASE("nothing changes beside an insulator") {
    for (const Names& mesh : {Names{}, tetrahedra + Names{jitter_3d}}) {
        CHECK(solve(fault_case("layers-insulator"), mesh + Names{"time.steps=100"}).linf() == 0);
    }
}

TEST_CASE("a diffusivity that is a power of q keeps q from turning negative") {
    const Solution solution = solve(fault_case("power-diffusivity"));
    check_within_0_and_1(solution);
    CHECK(solution.field().statistics.min == 0);
}

TEST_CASE("random layers make no new extrema at a cfl of 1") {
    for (unsigned seed = 0; seed < seed_count() / 4; ++seed) {
        const std::string text = RandomLayers(seed, true).text();
        INFO("seed ", seed, "\n", text);
        // The limiter of muscl needs its own, smaller step.
        const bool has_slopes = uses_slopes(load(text).scheme);
        check_within_0_and_1(solve(text, has_slopes ? Names{} : Names{"time.cfl=1"}));
    }
}

TEST_CASE("random layers balance and agree with the reference solver and across threads") {
    BackendRequest one_thread = target();
    one_thread.threads = 1;
    for (unsigned seed = 0; seed < seed_count() / 4 && target().kind != BackendKind::reference; ++seed) {
        const std::string text = RandomLayers(seed, false).text();
        INFO("seed ", seed, "\n", text);
        const Solution solution = solve(text);
        CHECK(solution.result.status == Status::done);
        CHECK(solution.balance_error() < 1e-12);
        CHECK(relative_distance(solution, solve(text, {}, {BackendKind::reference})) < 1e-12);
        CHECK(distance(solution.q, solve(text, {}, one_thread).q) == 0);
    }
}

TEST_CASE("the direct method keeps layers within their bounds where the limiter acts") {
    for (const std::string layers : {"if(sin(7*x + 11*y) > 0, 1e6, 1)", "1000^sin(231*x + 177*y)"}) {
        const Solution solution =
            solve(fault_case("layers-zigzag"),
                  {"mesh.cells=[8,8]", "mesh.elements=triangles", "equation.diffusivity=" + layers,
                   "steady.method=direct", "boundary.default={type='dirichlet', value='sin(5*(x + y)) > 0'}"});
        CHECK(solution.result.status == Status::done);
        CHECK(solution.field().statistics.min >= -1e-9);
        CHECK(solution.field().statistics.max <= 1 + 1e-9);
    }
}

TEST_CASE("bounded diffusion is second order where the diffusivity is smooth, across turned periodic sides too") {
    // On a quarter of a ring, q = r^4 cos(4 theta) is harmonic, and G = 1 + r^2 leaves the source -8 q.
    const std::string ring = R"toml(
constants.f = "x^4 - 6*x^2*y^2 + y^4"
mesh = {elements = "triangles", mapping = ["(0.5 + x/2)*cos(y*pi/2)", "(0.5 + x/2)*sin(y*pi/2)"]}
equation = {type = "diffusion", diffusivity = "1 + x^2 + y^2", source = "-8*f"}
steady.method = "direct"
exact.q = "f"
boundary.default = {type = "dirichlet", value = "f"}
boundary.ymin = {type = "periodic", partner = "ymax"}
)toml";
    const auto error = [&](int cells) {
        return solve(ring, {fmt::format("mesh.cells=[{},{}]", cells, 2 * cells)}).l1();
    };
    const double order = std::log2(error(8) / error(16));
    MESSAGE("order ", order);
    CHECK(order > 1.8);
}

TEST_CASE("a dry cell is wetted through a robin boundary") {
    // The total is that of a separate solver in Kirchhoff's form. Where G(value) is no diffusivity, nothing gets in.
    const Names line{"mesh.mapping='x'"};
    const Solution wetted = solve(fault_case("step-dry-robin"), line + Names{"time.dt=1e-5"});
    CHECK(wetted.field().statistics.total == near(0.227, 0.03));
    for (const std::string diffusivity : {"q*(0.5 - q)", "q*sqrt(0.5 - q)"}) {
        const Names dry{"time={steps=3, dt=1e-6}", "equation.diffusivity=" + diffusivity};
        CHECK(solve(fault_case("step-dry-robin"), line + dry).field().statistics.total == 0);
    }
}

}  // namespace fluxmarch::test
