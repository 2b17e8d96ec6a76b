#include "host/custom/spectrum.hpp"

#include <doctest/doctest.h>

namespace fluxmarch::test {
namespace {

void check_largest_speed(const Jacobian& jacobian, double speed, double shortfall = 1e-6) {
    const SpeedExcess exact = speeds_beyond(jacobian, speed);
    CHECK(exact.speed == 0);
    CHECK(exact.complex_speed == 0.0);
    CHECK(speeds_beyond(jacobian, speed * (1 - shortfall)).speed == doctest::Approx(speed).epsilon(shortfall / 10));
}

}  // namespace

TEST_CASE("the largest wave speed is found in any units") {
    check_largest_speed({{0, 2.25e9}, {1e-3, 0}}, 1500);
    check_largest_speed({{1e-9, 1e9}, {0, -2e-9}}, 2e-9);
    // The Euler equations, with u = 200 and c = 340.
    const double u = 200;
    const double h = 340 * 340 / 0.4 + u * u / 2;
    check_largest_speed({{0, 1, 0}, {-0.8 * u * u, 1.6 * u, 0.4}, {u * (0.2 * u * u - h), h - 0.4 * u * u, 1.4 * u}},
                        540);
    Jacobian chain(32, std::vector<double>(32));
    for (std::size_t i = 1; i < 32; ++i) {
        chain[i][i - 1] = chain[i - 1][i] = 1;
    }
    check_largest_speed(chain, 2 * std::cos(M_PI / 33));
}

TEST_CASE("an exact bound holds for a defective Jacobian") {
    for (double u = 0.1; u < 50; u *= 1.7) {
        // A gas without pressure, and the companion matrix of (s - u)^3.
        check_largest_speed({{0, 1}, {-u * u, 2 * u}}, u, 1e-3);
        check_largest_speed({{0, 1, 0}, {0, 0, 1}, {u * u * u, -3 * u * u, 3 * u}}, u, 1e-2);
    }
}

TEST_CASE("complex wave speeds are found") {
    CHECK(std::abs(speeds_beyond({{1, 2}, {-2, 1}}, 9).complex_speed - std::complex(1.0, 2.0)) < 1e-14);
    const Jacobian cycle{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}};
    CHECK(std::abs(speeds_beyond(cycle, 9).complex_speed - std::complex(-0.5, std::sqrt(0.75))) < 1e-14);
}

}  // namespace fluxmarch::test
