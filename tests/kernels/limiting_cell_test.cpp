#include "host/stepping/limiting_cell.hpp"

#include "tests/support/random_text.hpp"

namespace fluxmarch::test {
namespace {

std::optional<LimitingCell> limiting_cell_of(const Case& description, const BackendRequest& request = target()) {
    Warnings warnings;
    const Simulation simulation = set_up(description, request, warnings);
    const std::optional<LimitingCell> cell = find_limiting_cell(description, *simulation.marcher);
    const double largest = simulation.marcher->rates().total;
    CHECK(std::abs(cell.value_or(LimitingCell{}).rate - largest) <= 1e-5 * largest);
    return cell;
}

}  // namespace

TEST_CASE("the limiting cell is the thin one, for any law on any mesh") {
    const std::string thin = "mesh={faces_x=[0, 0.25, 0.5, 0.51, 0.76, 1.01]}";
    for (const Names& settings :
         {Names{}, Names{"mesh.mapping=['x']"}, Names{"equation={type='gas'}", "initial={rho=1, p=1}"},
          Names{"equation={type='advection', velocity=1, fields=['a', 'b']}", "initial={}"}}) {
        const LimitingCell cell = limiting_cell_of(load(line_case, Names{thin, "time.steps=1"} + settings)).value();
        CHECK(cell.place[0] == near(0.505, 1e-14));
        CHECK(cell.share == near(0.01 / 0.25, 1e-12));
    }
    CHECK(!limiting_cell_of(load(line_case, {"equation.velocity=0", "time.end=1"})));
}

TEST_CASE("coefficients that a CPU samples in strips have their limiting cell too") {
    const Names box{"mesh.cells=[21,15]", "time.steps=1", "scheme.convection=upwind",
                    "initial.q=exp(-9*(x - 0.5)^2 - 9*(y - 0.5)^2)"};
    for (const std::string equation :
         {"{type='diffusion', diffusivity='q'}", "{type='diffusion', diffusivity=1e-3, source='-q^2'}",
          "{type='advection', velocity=['sin(pi*x + t)', 'sin(pi*y - t)']}"}) {
        const LimitingCell cell = limiting_cell_of(load(line_case, box + Names{"equation=" + equation})).value();
        // The flow is as fast out of the cell before the middle one, along each axis.
        const bool flows = equation.find("advection") != std::string::npos;
        CHECK(length(cell.place - (flows ? Point{{9.5 / 21, 6.5 / 15, 0}} : Point{{0.5, 0.5, 0}})) < 1e-14);
    }
}

TEST_CASE("the limiting cells of random cases agree with the reference solver") {
    for (unsigned seed = 0; seed < seed_count() / 4; ++seed) {
        const std::string text = random_text(seed);
        INFO("seed ", seed, "\n", text);
        const Case description = load(text);
        const LimitingCell expected = limiting_cell_of(description, request_for("reference")).value_or(LimitingCell{});
        const LimitingCell found = limiting_cell_of(description).value_or(LimitingCell{});
        CHECK(length(found.place - expected.place) == 0);
        CHECK(std::abs(found.share - expected.share) <= 1e-9 * expected.share);
    }
}

}  // namespace fluxmarch::test
