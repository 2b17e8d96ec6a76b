#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names all_schemes{"convection='upwind'",
                        "convection='central'",
                        "convection='blended'",
                        "convection='muscl'",
                        "limiter='none'",
                        "convection='blended', blend='sensor'",
                        "convection='blended', blend='sensor', blend_with='central4'",
                        "convection='blended', blend_with='quick'",
                        "convection='quick'",
                        "convection='upwind3'",
                        "convection='central4', diffusion='central4'",
                        "convection='central4-nodal', diffusion='central4-nodal'",
                        "convection='weno5'",
                        "convection='hybrid'",
                        "convection='power-law'",
                        "convection='exponential'"};

// The flow crosses 12 cells 25 times. The diffusivities give cell Peclet numbers of infinity, 83 and 0.83.
Solution flushed(const std::string& scheme, double diffusivity, const std::string& inlet, const std::string& outlet,
                 const std::string& initial) {
    return solve(line_case,
                 {"mesh.cells=12", "scheme={" + scheme + "}", fmt::format("equation.diffusivity={}", diffusivity),
                  "time.end=25", "initial.q=" + initial, "boundary={xmin={" + inlet + "}, xmax={" + outlet + "}}"});
}

const Values diffusivities{0, 0.001, 0.1};

}  // namespace

TEST_CASE("every scheme is stable under the automatic step at every kind of boundary") {
    // The simulator is too slow for this, and the random cases hold its kernels to the reference solver.
    if (is_simulated()) {
        return;
    }
    const Names open_conditions{"type='dirichlet', value=0", "type='outflow'", "type='neumann'",
                                "type='robin', coefficient=2, value=0"};
    const Names inlets = open_conditions + Names{"type='outflow', value=0", "type='flux', value=0", "type='symmetry'"};
    for (const std::string& scheme : all_schemes) {
        for (const double diffusivity : diffusivities) {
            for (std::size_t pair = 0; pair < inlets.size() + 2; ++pair) {
                // Each inlet meets one outlet, and the first meets three.
                const std::string& inlet = inlets[pair < inlets.size() ? pair : 0];
                const std::string& outlet = open_conditions[pair % open_conditions.size()];
                INFO(scheme, ", G = ", diffusivity, ", from ", inlet, " to ", outlet);
                const Solution solution = flushed(scheme, diffusivity, inlet, outlet, "sin(9*x) + 0.1*sin(1000*x*x)");
                CHECK(solution.result.status == Status::done);
                CHECK(distance(solution.q, Values(12)) < 3);
            }
        }
    }
}

TEST_CASE("a central scheme keeps the value at an inlet of zero gradient on any line") {
    for (const std::string mesh : {"mesh.cells=40", "mesh.faces_x=s + s^2", "mesh.mapping='x + x^2'"}) {
        for (const int velocity : {1, -1}) {
            const Solution solution =
                solve(line_case, {"mesh.cells=40", mesh, fmt::format("equation.velocity={}", velocity), "time.end=5",
                                  "scheme.convection=central", "boundary={default={type='outflow'}}"});
            const std::size_t inlet = velocity > 0 ? 0 : 39;
            CHECK(solution.q[inlet] == near(solution.initial[inlet], 1e-12));
        }
    }
}

TEST_CASE("nothing piles up at an outlet whose value differs from the flow's") {
    if (is_simulated()) {
        return;
    }
    for (const std::string& scheme : all_schemes) {
        for (const double diffusivity : diffusivities) {
            // With diffusion the central flux carries the boundary's value, as in the textbook's five cells.
            if (diffusivity == 0.001 && (scheme == "convection='central'" || scheme == "convection='blended'")) {
                continue;
            }
            INFO(scheme, ", G = ", diffusivity);
            const Solution solution =
                flushed(scheme, diffusivity, "type='dirichlet', value=1", "type='dirichlet', value=0", "1");
            CHECK(solution.field().statistics.max < 1.01);
        }
    }
}

}  // namespace fluxmarch::test
