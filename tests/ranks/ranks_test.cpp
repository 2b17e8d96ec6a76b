// A launcher starts this program. Each rank also solves each case alone.
#include "host/domain/box_patches.hpp"
#include "host/domain/patches.hpp"
#include "host/parallel/subdomain.hpp"
#include "tests/support/graded_case.hpp"
#include "tests/support/random_case.hpp"
#include "tests/support/random_custom.hpp"
#include "tests/support/random_data.hpp"
#include "tests/support/random_layers.hpp"
#include "tests/support/random_system.hpp"
#include "tests/support/random_text.hpp"
#include "tests/support/same_history.hpp"

namespace fluxmarch::test {
namespace {

BackendRequest on_all_ranks(int threads) {
    BackendRequest request = target();
    request.communicator = &communicator();
    request.threads = threads;
    return request;
}

void check_ranks_agree(unsigned seed, const std::string& text, const Names& settings = {}) {
    INFO("seed ", seed, "\n", text, fmt::format("{}", fmt::join(settings, "\n")));
    REQUIRE(communicator().size > 1);
    const BackendRequest request = on_all_ranks(1 + static_cast<int>(seed / 3 % 2));
    const Solution expected = solve(text, settings);
    try {
        check_same_history(expected, solve(text, settings, request), 1e-12);
    } catch (const InputError& error) {
        const Case description = load(text, settings);
        CHECK(*std::max_element(description.box.cells.items, description.box.cells.items + 3) < communicator().size);
        check_contains(error.what(), {"cannot be cut"});
        return;
    }
    if (seed % 5 == 0) {
        check_same_history(expected, solve_with_restart(text, settings, 1, request, request), 1e-12);
    }
}

}  // namespace

TEST_CASE("random cases agree with one rank") {
    for (unsigned seed = 0; seed < seed_count() / 3; ++seed) {
        const unsigned own = seed + 1000 * static_cast<unsigned>(communicator().size);
        const std::string text = seed % 4 == 3 ? RandomSystem(own).text() : case_that_moves(own, false);
        check_ranks_agree(own, text, seed % 7 < 2 ? in_one_step(text, own) : Names{});
    }
}

TEST_CASE("random species agree with one rank") {
    for (unsigned seed = 0; seed < seed_count() / 15; ++seed) {
        const unsigned own = seed + 1000 * static_cast<unsigned>(communicator().size);
        check_ranks_agree(own, random_species(own));
    }
    check_ranks_agree(0, shipped("gray-scott"), {"mesh.cells=[20,18]", "time={steps=10}"});
    // These fuse their stages, and send each field's halo from where it lies.
    check_ranks_agree(0, line_case,
                      {"mesh.cells=1024", "equation.fields=['a','b']", "initial={a='sin(7*x)', b='x^2'}", "exact={}",
                       "time.steps=40"});
}

TEST_CASE("data, regions, point sources and tensors agree with one rank") {
    for (unsigned seed = 0; seed < seed_count() / 12; ++seed) {
        check_ranks_agree(seed, RandomData(seed + 1000 * static_cast<unsigned>(communicator().size)).text());
    }
}

TEST_CASE("custom laws agree with one rank, and so do their errors") {
    for (unsigned seed = 0; seed < seed_count() / 30; ++seed) {
        check_ranks_agree(seed, RandomCustom(seed + 1000 * static_cast<unsigned>(communicator().size)).text());
    }
    // The first is too slow only where p rises, and the second has no value there.
    for (const std::string speed : {"1.5 - max(p, 0.5)", "1 + sqrt(0.6 - p)"}) {
        const Names settings{"equation.wave_speed=" + speed, "initial.p=0",
                             "equation.source=['20*exp(-(20*x - 17)^2)', 0]", "time.end=0.1"};
        const MarchResult alone = solve(shipped("acoustics"), settings).result;
        const MarchResult shared = solve(shipped("acoustics"), settings, on_all_ranks(1)).result;
        CHECK(alone.status == Status::bad_formula);
        CHECK(shared.obstacle == alone.obstacle);
    }
}

TEST_CASE("bounded diffusion through random layers agrees with one rank") {
    for (unsigned seed = 0; seed < seed_count() / 10; ++seed) {
        check_ranks_agree(seed, RandomLayers(seed + 1000 * static_cast<unsigned>(communicator().size), false).text());
    }
}

TEST_CASE("local steps on random graded meshes agree with one rank") {
    for (unsigned seed = 0; seed < seed_count() / 10; ++seed) {
        const unsigned own = seed + 1000 * static_cast<unsigned>(communicator().size);
        const std::string text = seed % 5 == 4 ? RandomLayers(own, false).text() : random_text(own);
        if (const Names settings = in_local_steps(text, own); takes_local_steps(text, settings)) {
            check_ranks_agree(own, text, settings);
        }
    }
}

TEST_CASE("each rank owns its share of each class of local steps") {
    const Case description =
        load(line_case, {"mesh={cells=[90,80], elements='triangles', faces_x='(30^s - 1)/29', faces_y='(9^s - 1)/8'}",
                         "equation.velocity=[1,1]", "time={steps=1, local_steps=true}"});
    Warnings warnings;
    Problem problem = plan_problem(description);
    problem.boundaries = map_boundaries(description, warnings);
    cut_mesh(problem, communicator());
    const StepClasses& classes = *problem.step_classes;
    REQUIRE(classes.count() >= 4);
    List<double> owned = List<double>::filled(classes.count());
    for (Index cell = 0; cell < problem.part->owned.cell_count(); ++cell) {
        ++owned[classes.of(cell)];
    }
    for (int own = 0; own < classes.count(); ++own) {
        const double share = static_cast<double>(classes.sizes[own]) / communicator().size;
        CHECK(owned[own] <= 1.1 * share + 32 * communicator().size);
    }
}

TEST_CASE("halos that last for several stages agree with one rank") {
    const std::array<const char*, 3> sizes{"mesh.cells=3001", "mesh.cells=[403,397]", "mesh.cells=[9,11,530]"};
    for (unsigned seed = 0, found = 0; found < seed_count() / 15 && target().kind != BackendKind::cuda; seed += 3) {
        const unsigned own = seed + 3000 * static_cast<unsigned>(communicator().size) + found % 4 / 3;
        const std::string text = case_that_moves(own, false);
        const Case description = load(text);
        if (plan_problem(description).lets_stages_wait()) {
            const Names size{sizes.at(static_cast<std::size_t>(description.box.dimension - 1)), "time.steps=37"};
            check_ranks_agree(found, text, size + (found % 3 == 1 ? in_one_step(text, own, true) : Names{}));
            ++found;
        }
    }
}

TEST_CASE("pulses, reactions and narrow sources agree with one rank") {
    // Steps of one stage and of two take turns, while halos last for several.
    check_ranks_agree(0, line_case,
                      {is_simulated() ? "mesh.cells=2000" : "mesh.cells=20000", "scheme.convection=upwind",
                       "time.end=0.01", "output.every_steps=37",
                       "boundary.default={type='dirichlet', value='3*exp(-((t - 0.004)/2e-4)^2) + (t > 0.008)'}"});
    const std::string spot = "exp(-((x - 0.0013)^2 + (y - 0.4987)^2)/3e-4^2)*1e6";
    for (const std::string elements : {"boxes", "triangles"}) {
        for (const std::string factor : {"1", "(1 - q)*30"}) {
            check_ranks_agree(
                0, fault_case("narrow-source"),
                {"mesh.cells=[68,72]", "mesh.elements=" + elements, "boundary.default.type=periodic",
                 "equation.source=" + factor + "*" + spot, is_simulated() ? "time.steps=3" : "time.steps=20"});
        }
    }
}

TEST_CASE("steps that are taken again, probes and errors agree with one rank") {
    const Names settings{is_simulated() ? "mesh.cells=[10,13]" : "mesh.cells=[40,43]",
                         "equation.velocity=['t^3*(2 + y)', 'sin(9*t)']",
                         "exact.q=x*y",
                         "time.end=1.5",
                         "equation.source=1 - q",
                         "output={every=0.4, probes=[[0.1, 0.9], [0.7, 0.2]]}"};
    check_ranks_agree(0, shipped("rotating-cone"), settings);
    const ErrorNorms expected = solve(shipped("rotating-cone"), settings).field().errors.value();
    const ErrorNorms found = solve(shipped("rotating-cone"), settings, on_all_ranks(1)).field().errors.value();
    CHECK(found.l1 == near(expected.l1, 1e-12));
    CHECK(found.l2 == near(expected.l2, 1e-12));
    CHECK(found.linf == near(expected.linf, 1e-12));
}

}  // namespace fluxmarch::test
