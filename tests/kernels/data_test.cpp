// Series and flows from files, in the march.
#include "tests/support/dice.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fluxmarch::test {
namespace {

constexpr double year = 365 * 86'400;

const std::string tank = R"toml(
mesh.cells = 4
equation = {type = "diffusion", diffusivity = 1e-9}
time.end = 31536000
boundary.default.type = "symmetry"
)toml";

const std::string noisy_channel = R"toml(
mesh = {cells = [14, 10], elements = "triangles", mapping = ["x + 0.05*sin(2*pi*x)*sin(2*pi*y)", "y"]}
equation = {type = "advection", velocity = ["1 + ux", "uy"], divergence_free = true}
time.end = 0.6
initial.q = 1
boundary.xmin = {type = "dirichlet", value = 1}
boundary.xmax.type = "outflow"
boundary.default.type = "symmetry"
)toml";

// On a grid of 9 points along each axis of the unit box.
Names noise(const ScratchFolder& folder, int dimension, const Values& times = {0}) {
    Dice dice(7);
    Names settings;
    for (const std::string name : {"ux", "uy"}) {
        std::string text = "t,x,y,z," + name;
        for (const double time : times) {
            for (int point = 0; point < (dimension == 3 ? 729 : 81); ++point) {
                text += fmt::format("\n{},{},{},{},{}", time, point % 9 / 8.0, std::floor(point % 81 / 9.0) / 8,
                                    std::floor(point / 81.0) / 8, dice.between(-0.2, 0.2));
            }
        }
        settings.push_back(folder.data(name, text));
    }
    return settings;
}

}  // namespace

TEST_CASE("a spike of one minute in a series of a year delivers its integral") {
    const ScratchFolder folder;
    const double start = 0.61803 * year;
    const std::string spike = folder.data(
        "spill", fmt::format("t,spill\n0,0\n{},0\n{},5\n{},0\n{},0\n", start, start + 20, start + 60, year));
    const Names uses{"equation.source=spill", "boundary.xmin={type='flux', value='spill'}",
                     "source.pipe={at=0.3, rate='spill'}"};
    for (const std::string& use : uses) {
        for (const std::string integrator : {"auto", "ssprk3", "rkl2"}) {
            INFO(use, " ", integrator);
            const Names settings{spike, use, "time.integrator=" + integrator};
            const Solution linear = solve(tank, settings);
            CHECK(linear.field().statistics.total == near(0.5 * 60 * 5, 1e-6));
            CHECK(linear.warnings.empty());
            CHECK(linear.result.clock.steps < 2000);
            CHECK(solve(tank, settings + Names{"data.spill.interpolation=step"}).field().statistics.total ==
                  near(40 * 5, 1e-6));
        }
    }
}

TEST_CASE("a series of many rows on one line costs no more steps than its formula") {
    const ScratchFolder folder;
    std::string rows = "t,ramp\n";
    for (int row = 0; row <= 20'000; ++row) {
        rows += fmt::format("{},{}\n", row * year / 20'000, 1 + row / 20'000.0);
    }
    const Solution solution = solve(tank, {folder.data("ramp", rows), "equation.source=ramp"});
    CHECK(solution.field().statistics.total == near(1.5 * year, 1e-3));
    CHECK(solution.result.clock.steps <= 2 * solve(tank, {"equation.source=1 + t/31536000"}).result.clock.steps);
}

TEST_CASE("a series carries a wave as far as its integral") {
    const ScratchFolder folder;
    const Names settings{folder.data("wind", "t,wind\n0,0\n0.5,1\n1,0\n"), "equation.velocity=wind", "time.end=1",
                         "scheme.convection=weno5", "exact.q=-sin(2*pi*x)"};
    CHECK(solve(line_case, settings).linf() < 1e-3);
}

TEST_CASE("divergence_free keeps a constant in a noisy flow, and makes no new extrema") {
    const ScratchFolder folder;
    const std::vector<std::pair<int, Names>> meshes{
        {2, {}},
        {2, {"mesh={cells=[14,10]}"}},
        {2, {"mesh.control_volumes=median-dual"}},
        {2, {"mesh={cells=[14,10]}", "boundary={default={type='periodic'}}", "time.integrator=hancock"}},
        {2, {"equation.density=1 + x*y"}},
        {2, {"mesh.geometry=axisymmetric"}},
        {3, {"mesh={cells=[4,3,3], elements='tetrahedra'}", "equation.velocity=['1 + ux', 'uy', 'ux*uy']"}}};
    for (const auto& [dimension, mesh] : meshes) {
        for (const Values& times : {Values{0}, Values{0, 0.25, 0.6}}) {
            const Names settings =
                noise(folder, dimension, times) + mesh + (is_simulated() ? Names{"time.end=0.03"} : Names{});
            INFO(fmt::to_string(fmt::join(settings, " ")));
            const Solution level = solve(noisy_channel, settings);
            CHECK(distance(level.q, Values(level.q.size(), 1)) < 1e-10);
            CHECK(fmt::to_string(fmt::join(level.warnings, "")) == "");
            const Solution jump = solve(noisy_channel, settings + Names{"initial.q=x < 0.3 || y > 0.6"});
            for (const Sample& sample : jump.result.history) {
                CHECK(sample.fields[0].min > -1e-10);
                CHECK(sample.fields[0].max < 1 + 1e-10);
            }
        }
    }
}

TEST_CASE("divergence_free serves meshes that are large, stretched or layered") {
    const ScratchFolder folder;
    for (const Names& mesh : {Names{"mesh.cells=[110,90]"}, Names{"mesh={cells=[150,130], faces_y='s^3'}"},
                              Names{"mesh={cells=[150,130]}", "equation.density=if(y < 0.5, 1000, 1)"},
                              Names{"mesh={cells=[30,25,21]}", "equation.velocity=['1 + ux', 'uy', 'ux*uy']"}}) {
        const Solution level =
            solve(noisy_channel, noise(folder, 2) + mesh + Names{"time={steps=2}", "scheme.convection=upwind"});
        CHECK(distance(level.q, Values(level.q.size(), 1)) < 1e-12);
    }
}

TEST_CASE("divergence_free takes out a gradient, and leaves the rest of a flow") {
    // The flow is (1, 0) and the gradient of cos(2 pi x) cos(2 pi y)/40.
    const Names settings{"mesh.cells=[32,32]", "time.end=0.25", "exact.q=sin(2*pi*(x - t))",
                         "equation.velocity=['1 - pi/20*sin(2*pi*x)*cos(2*pi*y)', '-pi/20*cos(2*pi*x)*sin(2*pi*y)']"};
    const double plain = solve(line_case, settings + Names{"equation.velocity=[1, 0]"}).l1();
    CHECK(solve(line_case, settings + Names{"equation.divergence_free=true"}).l1() < 1.2 * plain);
    CHECK(solve(line_case, settings).l1() > 5 * plain);
}

TEST_CASE("a flow from data that would change a constant is warned of") {
    const ScratchFolder folder;
    const Names uncorrected = noise(folder, 2) + Names{"equation.divergence_free=false", "time.end=0.1"};
    const Solution solution = solve(noisy_channel, uncorrected);
    CHECK(solution.field().statistics.max > 1.01);
    CHECK(solution.warns_of("equation.divergence_free = true"));
    CHECK(solve(noisy_channel, uncorrected + Names{"equation.velocity=['1 + 1e-3*ux', '1e-3*uy']"}).warnings.empty());
}

}  // namespace fluxmarch::test
