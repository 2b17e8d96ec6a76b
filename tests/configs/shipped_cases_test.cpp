#include "host/studies/verify.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

Names with_gpu_if_any(Names targets) {
    return examine_backend(request_for("cuda")).is_available() ? targets + Names{"cuda"} : targets;
}

}  // namespace

TEST_CASE("every shipped case agrees with the reference solver in each build and precision") {
    for (const std::string& name : names_of(shipped_cases())) {
        const Solution reference = solve(shipped(name), {}, request_for("reference"));
        for (const std::string& target : with_gpu_if_any({"cpu", "strict"})) {
            INFO(name, " on ", target);
            BackendRequest request = request_for(target);
            const Solution solution = solve(shipped(name), {}, request);
            CHECK(solution.result.status == Status::done);
            CHECK(solution.warnings.empty());
            CHECK(solution.field().balance_error < 1e-12);
            // Round-off decides when a direct solve is refined no further.
            CHECK((load(shipped(name)).is_solved_directly() ||
                   solution.result.clock.steps == reference.result.clock.steps));
            CHECK(relative_distance(solution, reference) < 1e-12);
            if (target != "strict") {
                request.precision = Precision::single_precision;
                CHECK(relative_distance(solve(shipped(name), {}, request), reference) <
                      default_tolerance(request.precision));
            }
        }
    }
}

TEST_CASE("every shipped case converges on its exact solution") {
    for (const std::string& name : names_of(shipped_cases())) {
        INFO(name);
        const Case description = load(shipped(name));
        // A mesh file cannot be refined. A wrong exact solution would leave an error of the field's own size.
        if (description.has_fixed_cells) {
            const Solution solution = solve(shipped(name));
            CHECK(solution.l1() < 0.02 * solution.field().magnitude);
            continue;
        }
        std::vector<Index> fewer(description.box.cells.items, description.box.cells.items + description.box.dimension);
        for (Index& cells : fewer) {
            cells /= 2;
        }
        // Even at a jump the order in L1 is at least one half.
        if (!description.exact.empty()) {
            const double error = solve(shipped(name)).l1();
            const double coarser = solve(shipped(name), {fmt::format("mesh.cells=[{}]", fmt::join(fewer, ","))}).l1();
            CHECK((error < 1e-14 || coarser > std::sqrt(2) * error));
        }
    }
}

}  // namespace fluxmarch::test
