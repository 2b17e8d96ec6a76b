#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// In cells from the start: where the values last fall through a level.
double front_of(const Values& values, double level) {
    const auto behind = std::find_if(values.rbegin(), values.rend(), [&](double value) { return value > level; });
    REQUIRE((behind != values.rbegin() && behind != values.rend()));
    return static_cast<double>(values.rend() - behind) - 0.5 + (*behind - level) / (*behind - behind[-1]);
}

}  // namespace

TEST_CASE("the vortex and the front are of second order in every field") {
    for (const auto& [name, least] : {std::pair("isentropic-vortex", 1.8), {"vector-burgers-front", 1.7}}) {
        const Solution coarse = solve(shipped(name), {"mesh.cells=[64,64]"});
        const Solution fine = solve(shipped(name), {"mesh.cells=[128,128]"});
        for (std::size_t field = 0; field < fine.result.fields.size(); ++field) {
            const double order =
                std::log2(coarse.result.fields[field].errors.value().l1 / fine.result.fields[field].errors.value().l1);
            MESSAGE(std::string(name), ", field ", field, ": order ", order);
            CHECK(order >= least);
        }
    }
}

TEST_CASE("the wedge raises the pressure as the oblique shock relations say") {
    const Case description = load(shipped("wedge"));
    const Values pressure = solve(shipped("wedge")).values_of(3);
    Values behind;
    Values ahead;
    for (std::size_t cell = 0; cell < pressure.size(); ++cell) {
        const Point centre = description.centre(static_cast<Index>(cell));
        const double degrees = std::atan2(centre[1], centre[0] - 0.25) * 180 / M_PI;
        if (centre[0] > 0.7 && (degrees < 33 || degrees > 46)) {
            (degrees < 33 ? behind : ahead).push_back(pressure[cell]);
        }
    }
    REQUIRE(std::min(behind.size(), ahead.size()) > 100);
    const double gap = distance(behind, Values(behind.size(), 1.707));
    MESSAGE("every cell behind the shock is within ", gap / 1.707);
    CHECK(gap < 0.02 * 1.707);
    CHECK(distance(ahead, Values(ahead.size(), 1)) < 1e-3);
}

TEST_CASE("Sedov's shock has its radius along the axis and across it") {
    constexpr std::size_t cells = 80;
    const Values density = solve(shipped("sedov-blast")).values_of(0);
    for (const std::size_t stride : {std::size_t{1}, cells, cells + 1}) {
        Values ray(cells);
        for (std::size_t cell = 0; cell < cells; ++cell) {
            ray[cell] = density[cell * stride];
        }
        const double radius = front_of(ray, (*std::max_element(ray.begin(), ray.end()) + 1) / 2) * 1.1 / cells *
                              (stride > cells ? M_SQRT2 : 1);
        MESSAGE("a radius of ", radius, " at a stride of ", stride);
        CHECK(radius == near(1, 0.02));
    }
}

TEST_CASE("the shocks of the standard tests stand where they should") {
    // At Mach 3 into a mean density of 1, from x = -4.
    CHECK(-5 + front_of(solve(shipped("shu-osher")).values_of(2), 5) / 40 == near(-4 + 3 * std::sqrt(1.4) * 1.8, 0.02));
    // From Clawpack 5.14: with Roe's flux and MC on 6,000 cells, and for the stem with HLLE on cells of 1/120.
    const Values blasts = solve(shipped("blast-waves")).values_of(0);
    const auto peak = std::max_element(blasts.begin(), blasts.end());
    CHECK(*peak == near(6.444, 0.03));
    CHECK(static_cast<double>(peak - blasts.begin()) / 1000 == near(0.776, 0.01));
    CHECK(front_of(blasts, 0.6) / 1000 == near(0.865, 0.01));
    const Values reflection = solve(shipped("double-mach")).values_of(0);
    CHECK(front_of({reflection.end() - 360, reflection.end()}, 4.7) / 90 == near(1.0 / 6 + 5 / std::sqrt(3), 0.005));
    CHECK(front_of({reflection.begin(), reflection.begin() + 360}, 4.7) / 90 == near(2.75, 0.02));
}

TEST_CASE("the four quadrants stay symmetric about their diagonal") {
    constexpr std::size_t cells = 60;
    const Solution solution = solve(shipped("four-quadrants"), {"mesh.cells=[60,60]"});
    const Values u = solution.values_of(1);
    Values mirrored(u.size());
    for (std::size_t cell = 0; cell < u.size(); ++cell) {
        mirrored[cell % cells * cells + cell / cells] = u[cell];
    }
    CHECK(distance(mirrored, solution.values_of(2)) < 1e-9);
}

}  // namespace fluxmarch::test
