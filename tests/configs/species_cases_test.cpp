#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// Gray and Scott's equations on a periodic square of n x n cells, by the five-point Laplacian and the midpoint rule.
Values gray_scott(Values state, int n, double end, int steps) {
    const auto advanced = [&](const Values& from, const Values& at, double dt) {
        Values next = from;
        for (int cell = 0; cell < n * n; ++cell) {
            const auto value = [&](int field, int right = 0, int up = 0) {
                return at.data()[field * n * n + (cell % n + right + n) % n + (cell / n + up + n) % n * n];
            };
            const auto laplacian = [&](int f) {
                return n * n * (value(f, 1) + value(f, -1) + value(f, 0, 1) + value(f, 0, -1) - 4 * value(f));
            };
            const double reaction = value(0) * value(1) * value(1);
            next.data()[cell] += dt * (2e-5 * laplacian(0) + 0.037 * (1 - value(0)) - reaction);
            next.data()[n * n + cell] += dt * (1e-5 * laplacian(1) + reaction - 0.097 * value(1));
        }
        return next;
    };
    for (int step = 0; step < steps; ++step) {
        state = advanced(state, advanced(state, state, end / steps / 2), end / steps);
    }
    return state;
}

}  // namespace

TEST_CASE("the decay chain has the totals of Bateman's solution") {
    const Solution solution = solve(shipped("decay-chain"));
    const double cloud = 0.25 * std::sqrt(M_PI);
    CHECK(solution.result.fields[0].statistics.total == near(cloud * std::exp(-2.0), 1e-4));
    CHECK(solution.result.fields[1].statistics.total == near(cloud * 2 * (std::exp(-1.0) - std::exp(-2.0)), 1e-4));
    CHECK(solution.result.fields[1].errors.value().linf < 0.01);
}

TEST_CASE("gray-scott agrees with a plain integration of its equations") {
    const Solution solution = solve(shipped("gray-scott"), {"mesh.cells=[32,32]", "time={end=30}"});
    CHECK(distance(solution.q, solution.initial) > 0.1);
    CHECK(distance(solution.q, gray_scott(solution.initial, 32, 30, 100)) < 1e-3);
}

}  // namespace fluxmarch::test
