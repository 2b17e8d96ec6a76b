#include "tests/support/random_case.hpp"
#include "tests/support/random_custom.hpp"
#include "tests/support/random_system.hpp"
#include "tests/support/same_history.hpp"

namespace fluxmarch::test {

TEST_CASE("random cases that stop at any step go on as if they had not") {
    // The reference solver marches density * q, and stores q.
    const double tolerance = target().kind == BackendKind::reference ? 1e-12 : 0;
    for (unsigned seed = 0; seed < seed_count() / 9; ++seed) {
        for (const std::string& text :
             {case_that_moves(seed, false), seed % 4 == 1 ? RandomCustom(seed).text() : RandomSystem(seed).text(),
              random_species(seed)}) {
            const Names settings = seed % 5 < 2 ? in_one_step(text, seed) : Names{};
            INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
            const Solution expected = solve(text, settings);
            const Index step = 1 + seed % expected.result.clock.steps;
            check_same_history(expected, solve_with_restart(text, settings, step, target(), target()), tolerance);
            if (seed % 4 == 0) {
                check_same_history(expected,
                                   solve_with_restart(text, settings, step, request_for("reference"), target()), 1e-12);
            }
        }
    }
}

TEST_CASE("a restart between two statistics keeps held rates, scaled rates and the frames to come") {
    const Names settings{"mesh.cells=[140,130]", "time.end=0.12", "output.every=0.05"};
    for (const char* name : {"burgers-2d", "reversing-swirl"}) {
        const Solution expected = solve(shipped(name), settings);
        for (const Index step : {Index{5}, expected.result.clock.steps - 2}) {
            INFO(std::string(name), " at step ", step);
            const Solution found = solve_with_restart(shipped(name), settings, step, target(), target());
            check_same_history(expected, found, 0);
            CHECK(found.frame_times == (step == 5 ? Values{0.05, 0.1, 0.12} : Values{0.12}));
        }
    }
}

}  // namespace fluxmarch::test
