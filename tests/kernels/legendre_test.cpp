#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string decaying_sine = line_case + "time.integrator = 'rkl2'\n";
const Names diffusing{"equation={type='diffusion', diffusivity=1}"};

// Of that sine on 32 cells.
const double decay_rate = 4 * 32 * 32 * std::pow(std::sin(M_PI / 32), 2);

}  // namespace

TEST_CASE("rkl2 multiplies a mode by a shifted Legendre polynomial and takes the fewest stages that are safe") {
    for (const double cfl : {0.3, 2.0, 9.0, 100.0, 2500.0}) {
        const double dt = cfl / (2 * 32 * 32);
        const Solution solution =
            solve(decaying_sine, diffusing + Names{"time.steps=1", fmt::format("time.dt={}", dt)});
        const auto stages = static_cast<double>(solution.result.clock.evaluations);
        const auto covered = [](double s) { return (s * s + s - 2) / 4; };
        CHECK(0.9 * covered(stages) >= cfl * (1 - 1e-5));
        CHECK(0.9 * covered(stages - 1) < cfl);
        const double share = 2 * covered(stages) / (stages * (stages + 1));
        const double factor =
            1 - share + share * std::legendre(static_cast<unsigned>(stages), 1 - decay_rate * dt / covered(stages));
        CHECK(std::abs(solution.q[5] - factor * solution.initial[5]) < 1e-12);
        CHECK(solution.warnings.empty());
    }
}

TEST_CASE("rkl2 is second order in time with a source that changes") {
    const auto error = [](double dt) {
        // The amplitude a follows a' = -rate a + cos(20 t), from 1.
        const Solution solution = solve(decaying_sine, diffusing + Names{"time.end=0.1", fmt::format("time.dt={}", dt),
                                                                         "equation.source=cos(20*t)*sin(2*pi*x)"});
        const double norm = decay_rate * decay_rate + 400;
        const double exact = (1 - decay_rate / norm) * std::exp(-0.1 * decay_rate) +
                             (decay_rate * std::cos(2) + 20 * std::sin(2)) / norm;
        CHECK(solution.field().balance_error < 1e-13);
        return solution.q[5] / solution.initial[5] - exact;
    };
    // The error's constant depends on the stages, so these steps have equally many.
    const double order = std::log(error(0.1 / 30) / error(0.1 / 32)) / std::log(32.0 / 30);
    MESSAGE("order ", order);
    CHECK(std::abs(order - 2) < 0.2);
}

TEST_CASE("rkl2 adds stages when the diffusivity grows within a step") {
    const Solution solution = solve(
        decaying_sine,
        diffusing + Names{"equation.diffusivity=0.001 + 20*t", "time.end=0.1", "time.dt=0.02", "initial.q=x < 0.5"});
    CHECK(solution.result.status == Status::done);
    CHECK(solution.field().statistics.max < 1);
}

TEST_CASE("with a flow, rkl2 takes the steps of the flow and is of second order") {
    const Names wave{"time.end=0.05",
                     "equation={type='advection', velocity=[1, 0.5], diffusivity=0.1, source='cos(9*t)'}",
                     "constants.wave=exp(-0.8*pi^2*t)*sin(2*pi*(x - t))*sin(2*pi*(y - t/2)) + sin(9*t)/9",
                     "initial.q=wave", "exact.q=wave"};
    const std::vector<Names> meshes{{},
                                    {"mesh.elements=triangles"},
                                    {"boundary.default={type='dirichlet', value='wave'}"},
                                    {"mesh.control_volumes=median-dual"}};
    for (std::size_t mesh = 0; mesh < meshes.size() && !is_simulated(); ++mesh) {
        Values errors;
        for (const int cells : {24, 48}) {
            const Solution solution =
                solve(decaying_sine, wave + meshes[mesh] + Names{fmt::format("mesh.cells=[{0},{0}]", cells)});
            CHECK(solution.balance_error() < 1e-12);
            errors.push_back(solution.l1());
        }
        MESSAGE(mesh, ": ", std::log2(errors[0] / errors[1]));
        CHECK(std::log2(errors[0] / errors[1]) > 1.7);
    }
    const Solution automatic = solve(decaying_sine, {"mesh.cells=128", "equation.diffusivity=0.2", "time.end=0.1"});
    CHECK(automatic.result.clock.largest.courant == near(0.9, 1e-12));
    CHECK(automatic.warnings.empty());
}

TEST_CASE("rkl2 is refused with a flow that hancock cannot take, or without diffusion") {
    check_contains(refusal(decaying_sine, {"time.end=1"}), {"time.integrator", "this case has none"});
    check_contains(refusal(decaying_sine, {"time.end=1", "equation.diffusivity=1", "scheme.convection=central"}),
                   {"time.integrator", "central", "Use muscl"});
}

}  // namespace fluxmarch::test
