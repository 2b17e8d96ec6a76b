// A CPU's short cuts, on grids that are large enough to have several strips, batches and threads.
#include "tests/support/same_history.hpp"

namespace fluxmarch::test {
namespace {

const std::string plain_case = R"toml(
equation = {type = "advection"}
scheme.convection = "upwind"
time.steps = 7
initial.q = "0.5 + 0.4*sin(7*x + 5*y + 3*z)"
boundary.default.type = "periodic"
)toml";

// It is written for 3-D, and cut down to the axes that a box has.
std::string in_dimension(std::string text, int dimension) {
    for (const char axis : std::string("xyz").substr(static_cast<std::size_t>(dimension))) {
        for (std::size_t at = 0; (at = text.find(std::string("*") + axis, at)) != std::string::npos;) {
            text[++at] = '0';
        }
    }
    return text;
}

void check_case(const Names& given, int dimension) {
    Names settings;
    for (const std::string& setting : given) {
        settings.push_back(in_dimension(setting, dimension));
    }
    INFO(fmt::to_string(fmt::join(settings, " ")));
    const std::string text = in_dimension(plain_case, dimension);
    const Solution solution = solve(text, settings);
    const Solution reference = solve(text, settings, {BackendKind::reference});
    REQUIRE(solution.result.status == Status::done);
    check_same_history(reference, solution, 1e-12);
    CHECK(std::abs(solution.result.clock.largest.courant - reference.result.clock.largest.courant) < 1e-12);
    CHECK(solution.balance_error() < 1e-13);
    BackendRequest alone = target();
    alone.threads = 1;
    alone.fusion = Fusion::never;
    check_same_history(solution, solve(text, settings, alone), 0);
}

std::string velocity(const Names& components, int dimension) {
    return fmt::format("equation.velocity=['{}']",
                       fmt::join(components.begin(), components.begin() + dimension, "','"));
}

const Names boxes{"mesh.cells=2501", "mesh.cells=[301,23]", "mesh.cells=[13,11,29]"};

// One for each way in which periodic sides and boundaries meet a strip.
Names sides(int choice, int dimension) {
    const std::string first = dimension == 1 || choice == 1 ? "x" : (dimension == 2 ? "y" : "z");
    if (choice == 0) {
        return {};
    }
    if (choice == 3) {
        return {"boundary.default={type='dirichlet', value='0.3 + 1*y + 0.1*t'}"};
    }
    return {fmt::format("boundary.{}min={{type='neumann', value=0.2}}", first),
            fmt::format("boundary.{}max={{type='flux', value='0.1*y'}}", first)};
}

}  // namespace

TEST_CASE("coefficients that are sampled strip by strip agree with the reference solver") {
    const Names steady{"1", "-0.5", "0.3"};
    const Names unsteady{"1 + 0.3*sin(6*y + 5*x - 40*t)", "cos(6*x + 50*t)", "sin(3*z + 2*x + 30*t)"};
    for (int dimension = 1; dimension <= 3 && target().kind == BackendKind::openmp; ++dimension) {
        const std::string flow = velocity(steady, dimension);
        for (const Names& settings : std::vector<Names>{
                 {"equation={type='diffusion', diffusivity='q^2', source='q*(1 - q)'}"},
                 {flow, "equation.diffusivity=0.01*(q - 0.3*x + 0.3)", "equation.density=2", "time.integrator=ssprk3"},
                 {velocity(unsteady, dimension), "equation.density=3", "equation.source=sin(4*x + 3*y - 9*t)"},
                 {velocity(unsteady, dimension), "scheme.convection=muscl", "equation.source=-q*(1 + 1*y)"}}) {
            for (int choice = 0; choice < 4; ++choice) {
                check_case(settings + sides(choice, dimension) + Names{boxes.data()[dimension - 1]}, dimension);
            }
        }
    }
}

TEST_CASE("a step that overflows a diffusivity leaves nothing behind once it is taken back") {
    if (target().kind != BackendKind::openmp) {
        return;
    }
    const Case description = load(in_dimension(plain_case, 2), {"mesh.cells=[40,64]", "boundary.default.type=symmetry",
                                                                "equation={type='diffusion', diffusivity='exp(q^2)'}"});
    const auto after = [&](const Values& steps_taken_back) {
        Warnings warnings;
        const Simulation simulation = set_up(description, target(), warnings);
        for (const double dt : steps_taken_back) {
            simulation.marcher->step({dt, dt});
            CHECK(simulation.marcher->rates().total == HUGE_VAL);
            simulation.marcher->undo_step();
        }
        simulation.marcher->step({1e-5, 1e-5});
        Values q(static_cast<std::size_t>(description.cell_count()));
        simulation.marcher->read(0, 0, description.cell_count(), q.data());
        return q;
    };
    CHECK(distance(after({1e3}), after({})) == 0);
}

TEST_CASE("boundary cells in the loop of the others agree with the reference solver") {
    for (int dimension = 1; dimension <= 3 && target().kind == BackendKind::openmp; ++dimension) {
        const std::string flow = velocity({"1", "-0.5", "0.3"}, dimension);
        const std::string swirl = velocity({"0.6 - 1*y", "1*x - 0.4", "0.2*x"}, dimension);
        std::vector<Names> cases{{flow, "equation.diffusivity=0.02"},
                                 {flow, "equation.diffusivity=0.02", "scheme.convection=power-law"},
                                 {swirl, "equation.diffusivity=0.01 + 0.01*x", "scheme.convection=exponential"}};
        for (const std::string riemann : {"godunov", "rusanov", "engquist-osher", "roe", "hll"}) {
            cases.push_back(
                {"equation={type='burgers'}", "scheme.riemann=" + riemann, "initial.q=sin(7*x + 5*y + 3*z)"});
        }
        for (const Names& settings : cases) {
            for (const int choice : {1, 3}) {
                check_case(settings + sides(choice, dimension) + Names{boxes.data()[dimension - 1]}, dimension);
            }
        }
    }
}

TEST_CASE("steps on a mesh whose fastest cell lies anywhere agree with the reference solver") {
    for (int place = 0; place < 12 && target().kind == BackendKind::openmp; ++place) {
        // The fastest cell is then a small one beside the peak, and not the peak's own.
        const std::string peak = fmt::format("hypot(x - {}, y - {}) < 0.02", 0.1 + 0.07 * place, 0.85 - 0.06 * place);
        check_case(
            {"mesh={cells=[40,40], elements='triangles', mapping=['x + 0.006*sin(40*pi*x + 1)', 'y']}",
             "equation={type='burgers'}", fmt::format("initial.q=if({}, -2, 0.3*x)", peak),
             place % 2 == 0 ? "boundary.default.type=periodic" : "boundary.default={type='dirichlet', value='200*t'}"},
            2);
    }
}

TEST_CASE("functions in formulas are within four units in the last place, and keep their ranges") {
    constexpr int cells = 1001;
    const std::map<std::string, long double (*)(long double)> functions{
        {"sin", sinl}, {"cos", cosl}, {"atan", atanl}, {"tanh", tanhl},
        {"exp", expl}, {"log", logl}, {"erf", erfl},   {"erfc", erfcl}};
    const Names line{fmt::format("mesh.cells={}", cells), "time.steps=0", "scheme.quadrature=midpoint"};
    const Values arguments = solve(line_case, line + Names{"initial.q=20*x"}).q;
    for (const auto& function : functions) {
        INFO(function.first);
        const Values values = solve(line_case, line + Names{fmt::format("initial.q={}(20*x)", function.first)}).q;
        long double largest = 0;
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            largest = std::max(std::abs(values[cell] / function.second(arguments[cell]) - 1), largest);
        }
        CHECK(largest < (target().kind == BackendKind::cuda ? 5 : 4) * std::numeric_limits<double>::epsilon());
    }
    for (const std::string formula :
         {"sqrt(1 - cos(1e-7*x + 2*pi*floor(9*x))^2)", "1 - tanh(40 + x)", "erf(9 + x) - 1"}) {
        INFO(formula);
        const Solution solution = solve(line_case, line + Names{"initial.q=" + formula});
        CHECK(solution.field().statistics.min >= 0);
        CHECK(solution.field().statistics.max <= (formula[0] == 's' ? 2e-7 : 0));
    }
}

}  // namespace fluxmarch::test
