#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("the exact Buckley-Leverett fan has each saturation where its wave speed puts it") {
    const Expression exact = load(shipped("buckley-leverett")).exact.front().expression;
    for (const double q : {0.578, 0.6, 0.75, 0.9, 0.999}) {
        const double speed = q * (1 - q) / std::pow(q * q + (1 - q) * (1 - q) / 2, 2);
        CHECK(exact({{{0.5 * speed, 0, 0}}, 0.5}) == near(q, 1e-6));
    }
}

TEST_CASE("the shipped custom laws end with the totals that their boundaries give") {
    // Cars enter at 0.2 (1 - 0.2), and water at 1. Half of the pulse has left the pipe.
    CHECK(solve(shipped("traffic")).field().statistics.total == near(0.2 + 0.6 * 0.75 + 0.16, 1e-6));
    CHECK(solve(shipped("buckley-leverett")).field().statistics.total == near(0.5, 1e-3));
    CHECK(solve(shipped("acoustics")).field().statistics.total == near(0.03 * std::sqrt(M_PI), 1e-4));
}

}  // namespace fluxmarch::test
