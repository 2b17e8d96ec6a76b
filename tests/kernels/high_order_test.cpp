#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// From `cells` along each axis to twice as many.
void check_order(const Names& settings, int dimension, int cells, double least, double most) {
    const auto error = [&](int count) {
        return solve(line_case,
                     settings + Names{fmt::format(dimension == 1 ? "mesh.cells={0}" : "mesh.cells=[{0},{0}]", count)})
            .l1();
    };
    const double order = std::log2(error(cells) / error(2 * cells));
    MESSAGE(fmt::format("order {:.2f} in {}-D with {}", order, dimension, settings.back()));
    CHECK(order >= least);
    CHECK(order <= most);
}

Names wave_in(int dimension, double diffusivity, bool flows) {
    return {
        fmt::format("constants.wave=exp(-4*pi^2*{}*t)*sin(2*pi*(x - y - {}*t))", dimension * diffusivity,
                    flows ? (dimension + 1) / 2.0 : 0),
        flows ? fmt::format("equation.velocity={}", dimension == 1 ? "1" : "[1,-0.5]") : "equation={type='diffusion'}",
        fmt::format("equation.diffusivity={}", diffusivity),
        "initial.q=wave",
        "exact.q=wave",
        "time={end=0.05, integrator='rk4', cfl=0.2}"};
}

}  // namespace

TEST_CASE("each linear scheme has its order in one and two dimensions") {
    for (const int dimension : {1, 2}) {
        for (const auto& [scheme, order] : {std::pair("central-nodal", 2),
                                            {"blended", 1},
                                            {"quick", 2},
                                            {"upwind3", 3},
                                            {"central4", 4},
                                            {"central4-nodal", 2}}) {
            check_order(wave_in(dimension, 0, true) + Names{fmt::format("scheme.convection={}", scheme)}, dimension, 48,
                        order - 0.2, order + 0.2);
        }
        check_order(wave_in(dimension, 0, true) + Names{"scheme.convection=weno5"}, dimension, 32, 4.7, 6);
        for (const auto& [scheme, order] : {std::pair("central4", 4), {"central4-nodal", 2}}) {
            check_order(wave_in(dimension, 0.02, false) + Names{fmt::format("scheme.diffusion={}", scheme)}, dimension,
                        32, order - 0.2, order + 0.2);
        }
        for (const std::string scheme : {"hybrid", "power-law", "exponential"}) {
            check_order(wave_in(dimension, 0.05, true) + Names{"scheme.convection=" + scheme}, dimension, 24, 1.8, 2.2);
            check_order(wave_in(dimension, 1e-6, true) + Names{"scheme.convection=" + scheme}, dimension, 24, 0.8, 1.2);
        }
    }
    check_order(wave_in(1, 0, true) + Names{"scheme={convection='blended', blend='sensor', blend_with='quick'}"}, 1,
                128, 1.8, 2.2);
    check_order(wave_in(1, 0, true) + Names{"mesh.faces_x=s + 0.1*sin(2*pi*s)", "scheme.convection=quick"}, 1, 128, 1.8,
                2.2);
}

TEST_CASE("wide stencils keep their orders on Burgers' law in one dimension") {
    const Names manufactured{"constants.wave=2 + sin(2*pi*(x - t))",
                             "equation={type='burgers', source='2*pi*cos(2*pi*(x - t))*(wave - 1)'}", "initial.q=wave",
                             "exact.q=wave", "time={end=0.05, integrator='rk4', cfl=0.2}"};
    check_order(manufactured + Names{"scheme.convection=upwind3"}, 1, 64, 2.8, 3.2);
    check_order(manufactured + Names{"scheme.convection=central4"}, 1, 64, 3.8, 4.2);
    check_order(manufactured + Names{"scheme.convection=weno5"}, 1, 64, 4.7, 6);
}

TEST_CASE("wide stencils are of order two or more between boundaries") {
    // The simulator is too slow for this, and the random cases hold its kernels to the reference solver.
    if (is_simulated()) {
        return;
    }
    for (const double diffusivity : {0.0, 0.05}) {
        for (const std::string scheme : {"quick", "upwind3", "central4", "weno5"}) {
            check_order(wave_in(1, diffusivity, true) + Names{"boundary.default={type='dirichlet', value='wave'}",
                                                              "time.end=0.3", "scheme.diffusion=central4",
                                                              "scheme.convection=" + scheme},
                        1, 64, 1.8, 6);
        }
    }
}

TEST_CASE("on a stretched grid quick is the parabola through three centres and central-nodal the line through two") {
    const Values faces{0, 0.1, 0.3, 0.35, 0.6, 0.7, 0.95, 1};
    for (const auto& [scheme, power] : {std::pair("quick", 2), {"central-nodal", 1}}) {
        for (const int velocity : {1, -1}) {
            const Solution solution =
                solve(line_case, {fmt::format("mesh={{faces_x=[{}]}}", fmt::join(faces, ",")),
                                  fmt::format("equation.velocity={}", velocity),
                                  fmt::format("scheme={{convection='{}', quadrature='midpoint'}}", scheme),
                                  fmt::format("initial.q=x^{}", power), "time={steps=1, dt=1, integrator='euler'}"});
            for (std::size_t cell = 2; cell < 5; ++cell) {
                const double slope = power == 1 ? 1 : faces[cell] + faces[cell + 1];
                CHECK(solution.q[cell] - solution.initial[cell] == near(-velocity * slope, 1e-13));
            }
        }
    }
}

TEST_CASE("weno5 carries a jump of any size and overshoots by under one percent") {
    for (const Precision precision : {Precision::double_precision, Precision::single_precision}) {
        BackendRequest request = target();
        request.precision = precision;
        for (const double jump : {1.0, 1e6, 1e-20}) {
            if (examine_backend(request).is_available()) {
                const Solution solution = solve(line_case,
                                                {"mesh.cells=100", "scheme.convection=weno5", "time.end=1",
                                                 fmt::format("initial.q={}*(0.25 < x < 0.6)", jump)},
                                                request);
                CHECK(solution.result.status == Status::done);
                CHECK(solution.field().statistics.max > 0.999 * jump);
                for (const Sample& sample : solution.result.history) {
                    REQUIRE(sample.fields[0].max < 1.01 * jump);
                    REQUIRE(sample.fields[0].min > -0.01 * jump);
                }
            }
        }
    }
}

}  // namespace fluxmarch::test
