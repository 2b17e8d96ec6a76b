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

TEST_CASE("rkl2 is refused where there is a flow") {
    check_contains(refusal(decaying_sine, {"time.end=1"}), {"time.integrator", "pure diffusion", "ssprk2"});
}

}  // namespace fluxmarch::test
