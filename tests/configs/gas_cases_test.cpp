#include "tests/support/solve.hpp"

namespace fluxmarch::test {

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
