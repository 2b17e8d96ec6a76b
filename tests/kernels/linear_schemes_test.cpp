#include <complex>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

using Complex = std::complex<double>;

// An explicit method of order p in p stages multiplies a mode by the first p + 1 terms of exp(z).
Complex taylor_factor(int order, Complex z) {
    Complex sum = 1;
    Complex term = 1;
    for (int power = 1; power <= order; ++power) {
        term *= z / static_cast<double>(power);
        sum += term;
    }
    return sum;
}

struct LinearScheme {
    Names settings;
    // Of the cells W, P, E and EE in the face value, and in the slope at the face.
    std::array<double, 4> weights;
    std::array<double, 4> slope{0, -1, 1, 0};
};

struct Wave {
    std::vector<int> cells;
    Values velocity;
    double diffusivity;

    double angle(std::size_t axis) const { return 2 * M_PI / cells[axis]; }

    Complex eigenvalue(const LinearScheme& scheme) const {
        Complex sum;
        for (std::size_t axis = 0; axis < cells.size(); ++axis) {
            const Complex ahead = std::polar(1.0, std::copysign(angle(axis), velocity[axis]));
            const auto difference = [&](const std::array<double, 4>& weights) {
                return (weights[0] / ahead + weights[1] + (weights[2] + weights[3] * ahead) * ahead) *
                       (1.0 - 1.0 / ahead);
            };
            sum -= std::abs(velocity[axis]) * cells[axis] * difference(scheme.weights);
            sum += diffusivity * cells[axis] * cells[axis] * difference(scheme.slope);
        }
        return sum;
    }

    // The initial cell averages of sin(2 pi (x + y + z)) are a pure mode too, so their amplitude is taken as found.
    Values multiplied(const Values& initial, Complex factor) const {
        const auto mode = [&](std::size_t cell) {
            double phase = 0;
            for (std::size_t axis = 0; axis < cells.size(); cell /= static_cast<std::size_t>(cells[axis++])) {
                phase += angle(axis) * (static_cast<double>(cell % static_cast<std::size_t>(cells[axis])) + 0.5);
            }
            return std::polar(1.0, phase);
        };
        Values values;
        for (std::size_t cell = 0; cell < initial.size(); ++cell) {
            values.push_back(initial[0] / mode(0).imag() * (factor * mode(cell)).imag());
        }
        return values;
    }
};

}  // namespace

TEST_CASE("a sine wave is multiplied by the amplification factor at every step") {
    const std::vector<LinearScheme> schemes{
        {{"scheme.convection=upwind"}, {0, 1, 0}},
        {{"scheme.convection=central"}, {0, 0.5, 0.5}},
        {{"scheme.convection=blended", "scheme.blend=0.3"}, {0, 0.85, 0.15}},
        {{"scheme.limiter=none"}, {-0.25, 1, 0.25}},
        {{"scheme.convection=central-nodal"}, {0, 0.5, 0.5}},
        {{"scheme.convection=quick"}, {-1.0 / 8, 6.0 / 8, 3.0 / 8}},
        {{"scheme.convection=upwind3"}, {-1.0 / 6, 5.0 / 6, 2.0 / 6}},
        {{"scheme={convection='blended', blend=0.5, blend_with='quick'}"}, {-1.0 / 16, 14.0 / 16, 3.0 / 16}},
        {{"scheme={convection='central4', diffusion='central4'}"},
         {-1.0 / 12, 7.0 / 12, 7.0 / 12, -1.0 / 12},
         {1.0 / 12, -15.0 / 12, 15.0 / 12, -1.0 / 12}},
        {{"scheme={convection='central4-nodal', diffusion='central4-nodal'}"},
         {-1.0 / 16, 9.0 / 16, 9.0 / 16, -1.0 / 16},
         {1.0 / 24, -27.0 / 24, 27.0 / 24, -1.0 / 24}}};
    const std::vector<Wave> waves{{{17}, {1}, 0},
                                  {{16}, {-1}, 0.02},
                                  {{20}, {0}, 0.05},
                                  {{12, 9}, {0.7, -1}, 0.01},
                                  {{9, 8, 10}, {-1, 0.5, 0.25}, 0.02}};
    for (const Wave& wave : waves) {
        for (const LinearScheme& scheme : schemes) {
            int order = 0;
            for (const std::string integrator : {"euler", "ssprk2", "ssprk3", "rk4"}) {
                const Names settings =
                    scheme.settings + Names{fmt::format("mesh.cells=[{}]", fmt::join(wave.cells, ",")),
                                            fmt::format("equation.velocity=[{}]", fmt::join(wave.velocity, ",")),
                                            fmt::format("equation.diffusivity={}", wave.diffusivity),
                                            "initial.q=sin(2*pi*(x+y+z))",
                                            "time={steps=7, dt=0.01}",
                                            "time.integrator=" + integrator};
                INFO(fmt::to_string(fmt::join(settings, " ")));
                const Solution solution = solve(line_case, settings);
                const Complex factor = std::pow(taylor_factor(++order, 0.01 * wave.eigenvalue(scheme)), 7);
                CHECK(distance(solution.q, wave.multiplied(solution.initial, factor)) < 2e-14);
            }
        }
    }
}

TEST_CASE("upwind at cfl 1 moves any profile by one cell a step") {
    for (const int velocity : {3, -3}) {
        const Solution solution =
            solve(line_case, {"scheme.convection=upwind", fmt::format("equation.velocity={}", velocity),
                              "time={steps=5, cfl=1}", "initial.q=if(0.2 < x < 0.5, 1 + x, sin(40*x))"});
        Values expected = solution.initial;
        std::rotate(expected.begin(), velocity > 0 ? expected.end() - 5 : expected.begin() + 5, expected.end());
        CHECK(distance(solution.q, expected) < 1e-15);
        CHECK(solution.warnings.empty());
    }
}

TEST_CASE("limited schemes have their known errors on a sine wave") {
    const auto error = [](const Names& scheme) {
        return solve(shipped("sine-wave"), scheme + Names{"time.cfl=0.45", "time.integrator=ssprk2"}).l1();
    };
    CHECK(std::abs(error({"scheme.limiter=mc"}) - 5.60e-4) < 0.005e-4);
    CHECK(std::abs(error({"scheme.limiter=minmod"}) - 1.60e-3) < 0.005e-3);
    CHECK(std::abs(error({"scheme.convection=blended", "scheme.blend=sensor"}) - 8.71e-4) < 0.005e-4);
}

TEST_CASE("schemes have their orders from 128 to 256 cells") {
    const auto check_order = [](const std::string& name, const Names& settings, double expected) {
        const double order = std::log2(solve(shipped(name), settings + Names{"mesh.cells=128"}).l1() /
                                       solve(shipped(name), settings + Names{"mesh.cells=256"}).l1());
        MESSAGE(name, " ", settings.front(), ": order ", order);
        CHECK(std::abs(order - expected) < 0.15);
    };
    check_order("sine-wave", {"scheme.convection=upwind"}, 1);
    check_order("sine-wave", {"scheme.convection=central"}, 2);
    check_order("sine-wave", {"scheme.limiter=mc"}, 2);
    check_order("gaussian-1d", {"scheme.diffusion=central"}, 2);
    check_order("advection-diffusion", {"scheme.convection=central"}, 2);
    check_order("viscous-burgers", {"time.integrator=ssprk2"}, 2);
}

}  // namespace fluxmarch::test
