#include "host/studies/verify.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// The reference solver is slow, so a long case is compared over its first steps, unless FLUXMARCH_WHOLE_CASES is set.
Names shortened(const Solution& whole) {
    const Index steps = (whole.result.fields.size() > 1 ? 2'000'000 : 10'000'000) / static_cast<Index>(whole.q.size());
    return steps < whole.result.clock.steps && std::getenv("FLUXMARCH_WHOLE_CASES") == nullptr
               ? Names{fmt::format("time.steps={}", steps)}
               : Names{};
}

void check_clean(const Solution& solution) {
    CHECK(solution.result.status == Status::done);
    CHECK(solution.warnings.empty());
    CHECK(solution.balance_error() < 1e-12);
}

}  // namespace

TEST_CASE("every shipped case runs and agrees with the reference solver in each precision") {
    for (const std::string& name : names_of(shipped_cases())) {
        INFO(name);
        const Solution whole = solve(shipped(name));
        check_clean(whole);
        const Names settings = shortened(whole);
        const Solution reference = solve(shipped(name), settings, request_for("reference"));
        const Solution solution = solve(shipped(name), settings);
        check_clean(solution);
        // Round-off decides when a direct solve is refined no further.
        CHECK(
            (load(shipped(name)).is_solved_directly() || solution.result.clock.steps == reference.result.clock.steps));
        CHECK(relative_distance(solution, reference) < 1e-12);
        BackendRequest single = target();
        single.precision = Precision::single_precision;
        CHECK(relative_distance(solve(shipped(name), settings, single), reference) <
              default_tolerance(single.precision));
    }
}

TEST_CASE("upwind smears the oblique step as its false diffusivity foretells") {
    // At a slope r the step's variance is h r (1 + r) x, and its L1 error is sqrt(2/pi) times the root of that.
    for (const int cells : {64, 256}) {
        const double error = solve(shipped("oblique-step"), {fmt::format("mesh.cells=[{0},{0}]", cells)}).l1();
        CHECK(std::abs(error - 2.0 / 3 * std::sqrt(2 / M_PI * 0.75 / cells)) < 0.5 / cells);
    }
}

TEST_CASE("Graetz's pipe has a Nusselt number of 3.657") {
    for (const std::string mesh : {"mesh.elements=boxes", "mesh.control_volumes=median-dual"}) {
        const Names settings{mesh};
        const std::vector<Index> probes = load(shipped("graetz"), settings).output.probes;
        const Values q = solve(shipped("graetz"), settings).q;
        const double nusselt = std::log(q.data()[probes.at(0)] / q.data()[probes.at(1)]) / (0.01 * 10);
        MESSAGE(mesh, ": ", nusselt);
        CHECK(nusselt == near(3.657, 0.01));
    }
}

TEST_CASE("the plume stays in its reach for the volume over the discharge") {
    const Solution solution = solve(shipped("plume"));
    const std::vector<Sample>& history = solution.result.history;
    // The mean stay is the integral of the total, over all that has passed.
    double exposure = 0;
    for (std::size_t row = 1; row < history.size(); ++row) {
        exposure += (history[row].time - history[row - 1].time) *
                    (history[row].fields[0].total + history[row - 1].fields[0].total) / 2;
    }
    const double discharge = 0.5 * 40;
    const double passed = solution.field().boundaries.at(1).amount;
    // The gauge's rows are 30 s apart, and add up to 30.
    CHECK(passed == near(discharge * 30 * 30, 0.005));
    CHECK(exposure / passed == near((200 * 40 - 36 * M_PI) / discharge, 0.01));
}

TEST_CASE("every shipped case converges on its exact solution") {
    for (const std::string& name : names_of(shipped_cases())) {
        INFO(name);
        const Case description = load(shipped(name));
        // A mesh file cannot be refined. A wrong exact solution would leave an error of the field's own size.
        if (description.has_fixed_cells) {
            const Solution solution = solve(shipped(name));
            CHECK((description.exact.empty() || solution.l1() < 0.02 * solution.field().magnitude));
            continue;
        }
        std::vector<Index> fewer(description.box.cells.items, description.box.cells.items + description.box.dimension);
        for (Index& cells : fewer) {
            cells /= 2;
        }
        // Even at a jump the order in L1 is at least one half. The oblique step nears that from below.
        if (!description.exact.empty() && name != "oblique-step") {
            const double error = solve(shipped(name)).l1();
            const double coarser = solve(shipped(name), {fmt::format("mesh.cells=[{}]", fmt::join(fewer, ","))}).l1();
            CHECK((error < 1e-14 || coarser > std::sqrt(2) * error));
        }
    }
}

}  // namespace fluxmarch::test
