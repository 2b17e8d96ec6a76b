#include "host/problem/problem.hpp"
#include "tests/support/graded_case.hpp"
#include "tests/support/random_data.hpp"
#include "tests/support/random_layers.hpp"
#include "tests/support/random_text.hpp"
#include "tests/support/same_history.hpp"

namespace fluxmarch::test {
namespace {

void check_agreement(unsigned seed, const std::string& text, const Names& settings = {}) {
    INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
    BackendRequest one_thread = target();
    one_thread.threads = 1;
    const Solution solution = solve(text, settings);
    CHECK(solution.result.status == Status::done);
    CHECK(solution.balance_error() < 1e-12);
    if (target().kind != BackendKind::reference) {
        const Solution reference = solve(text, settings, {BackendKind::reference});
        CHECK(relative_distance(solution, reference) < 1e-12);
        CHECK(distance_of_boundary_totals(solution, reference) < 1e-11);
        CHECK(distance(solution.q, solve(text, settings, one_thread).q) == 0);
    }
}

}  // namespace

TEST_CASE("random cases balance and agree with the reference solver and across threads") {
    for (unsigned seed = 0; seed < seed_count(); ++seed) {
        check_agreement(seed, case_that_moves(seed, false));
    }
}

TEST_CASE("random systems balance and agree with the reference solver and across threads") {
    for (unsigned seed = 0; seed < seed_count() / 2; ++seed) {
        check_agreement(seed, RandomSystem(seed).text());
    }
}

TEST_CASE("random species balance and agree with the reference solver and across threads") {
    for (unsigned seed = 0; seed < seed_count() / 10; ++seed) {
        check_agreement(seed, random_species(seed));
    }
}

TEST_CASE("random cases with data balance and agree with the reference solver, across threads and restarts") {
    for (unsigned seed = 0; seed < seed_count() / 5; ++seed) {
        const RandomData data(seed);
        const Names settings =
            seed % 4 == 1 ? in_one_step(data.text(), seed) + Names{"scheme.diffusion=auto"} : Names{};
        check_agreement(seed, data.text(), settings);
        if (seed % 5 == 0) {
            INFO("seed ", seed, "\n", data.text());
            check_same_history(solve(data.text(), settings),
                               solve_with_restart(data.text(), settings, 2, target(), target()), 0);
        }
    }
}

TEST_CASE("random one-step cases balance and agree with the reference solver and across threads") {
    for (unsigned seed = 0; seed < seed_count() / 2; ++seed) {
        const std::string text = random_text(seed);
        check_agreement(seed, text, in_one_step(text, seed));
    }
}

TEST_CASE(
    "local steps on random graded meshes balance and agree with the reference solver, across threads and restarts") {
    unsigned taken = 0;
    const unsigned seeds = seed_count() / 4;
    for (unsigned seed = 0; seed < seeds; ++seed) {
        const RandomData data(seed);
        const std::string text =
            seed % 7 == 5 ? data.text() : (seed % 7 == 6 ? RandomLayers(seed, false).text() : random_text(seed));
        const Names settings = in_local_steps(text, seed);
        if (takes_local_steps(text, settings)) {
            ++taken;
            check_agreement(seed, text, settings);
            if (seed % 5 == 0) {
                INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
                check_same_history(solve(text, settings), solve_with_restart(text, settings, 1, target(), target()), 0);
            }
        }
    }
    CHECK(taken > seeds / 2);
}

TEST_CASE("local steps make no new extrema on random graded meshes") {
    unsigned taken = 0;
    const unsigned seeds = seed_count() / 5;
    for (unsigned seed = 0; seed < seeds; ++seed) {
        const bool has_layers = seed % 4 == 3;
        const std::string text = has_layers ? RandomLayers(seed, true).text() : case_that_moves(seed, true);
        const Names settings =
            in_local_steps(text, seed, true) + Names{has_layers ? "scheme.diffusion=bounded" : "time.steps=8"};
        INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
        if (takes_local_steps(text, settings)) {
            ++taken;
            const Solution solution = solve(text, settings);
            CHECK(solution.result.status == Status::done);
            for (const Sample& sample : solution.result.history) {
                CHECK(sample.fields[0].max - 1 <= 1e-13);
                CHECK(sample.fields[0].min - (has_layers ? 0 : -1) >= -1e-13);
            }
        }
    }
    CHECK(taken > seeds / 2);
}

TEST_CASE("fused and unfused runs of random cases take the same steps and agree") {
    if (target().kind != BackendKind::openmp) {
        return;
    }
    // Statistics, which end a pass, are sparse only on this many cells.
    const std::array<Names, 3> sizes{{{"16411", "20000"},
                                      {"[150, 117]", "[7, 2400]", "[1400, 13]"},
                                      {"[33, 24, 22]", "[6, 61, 47]", "[131, 17, 9]"}}};
    for (unsigned seed = 0; seed < 2 * seed_count(); ++seed) {
        const std::string text = seed % 10 == 1 ? random_species(seed) : case_that_moves(seed, seed % 2 == 0);
        const Case description = load(text);
        if (description.mesh || !make_problem(description).lets_stages_wait()) {
            continue;
        }
        const Names& choices = sizes.at(static_cast<std::size_t>(description.box.dimension - 1));
        Names settings{"mesh.cells=" + choices[seed / 6 % choices.size()], fmt::format("time.steps={}", 3 + seed % 41)};
        settings = settings + (seed % 7 < 2 ? in_one_step(text, seed, true) : Names{});
        BackendRequest request = target();
        request.threads = 1 + static_cast<int>(seed / 2 % 2);
        request.cache_bytes = Index{2048} << seed % 5;
        INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
        const Solution fused = solve(text, settings, request);
        request.fusion = Fusion::never;
        const Solution unfused = solve(text, settings, request);
        CHECK(fused.result.status == unfused.result.status);
        CHECK(fused.result.clock.steps == unfused.result.clock.steps);
        CHECK(fused.result.clock.time() == unfused.result.clock.time());
        CHECK(relative_distance(fused, unfused) < 1e-13);
        CHECK(fused.balance_error() < 1e-12);
    }
}

TEST_CASE("bounded schemes make no new extrema in random cases") {
    for (unsigned seed = 0; seed < seed_count(); ++seed) {
        const std::string text = case_that_moves(seed, true);
        const Names settings = seed % 5 < 2 ? in_one_step(text, seed, true) : Names{};
        INFO("seed ", seed, "\n", text, fmt::to_string(fmt::join(settings, " ")));
        const Solution solution = solve(text, settings);
        CHECK(solution.result.status == Status::done);
        for (const Sample& sample : solution.result.history) {
            CHECK(sample.fields[0].max - 1 <= 1e-13);
            CHECK(sample.fields[0].min + 1 >= -1e-13);
        }
    }
}

}  // namespace fluxmarch::test
