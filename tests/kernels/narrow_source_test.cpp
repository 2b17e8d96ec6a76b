// Data with detail that is narrower than a cell, against their integrals.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string spot = "exp(-((x-0.513)^2+(y-0.472)^2)/0.002^2)/(pi*0.002^2)";

void check_total(const Names& overrides, double total) {
    INFO(fmt::format("{}", fmt::join(overrides, " ")));
    const Solution solution = solve(fault_case("narrow-source"), Names{"equation.diffusivity=1e-4"} + overrides);
    CHECK(solution.field().statistics.total == near(total, 5e-3));
    CHECK(solution.balance_error() < 1e-12);
    CHECK_MESSAGE(solution.warnings.empty(), solution.warnings.front());
}

}  // namespace

TEST_CASE("a source narrower than a cell delivers its total on every kind of mesh") {
    CHECK(solve(fault_case("narrow-source")).field().statistics.total == near(1, 5e-3));
    check_total({"mesh.cells=[51,51]"}, 1);
    const Names coarse{"mesh.cells=[7,9]", "equation.source=" + spot};
    check_total(coarse + Names{"mesh.faces_x=s^2"}, 1);
    check_total(coarse + Names{"mesh.elements=triangles"}, 1);
    check_total(coarse + Names{"mesh.elements=triangles", "mesh.control_volumes=median-dual"}, 1);
    check_total(coarse + Names{"mesh.mapping=['x + y*x*(1 - x)/2', 'y']"}, 1);
    check_total({"mesh.cells=10", "equation.source=1e6*(0.3141 < x < 0.3141 + 1e-6)"}, 1);
    const Names ball{"mesh.cells=[3,4,5]",
                     "equation.source=exp(-((x-0.4)^2+(y-0.3)^2+(z-0.55)^2)/0.01^2)/(pi^1.5*1e-6)"};
    check_total(ball, 1);
    check_total(ball + Names{"mesh.elements=tetrahedra"}, 1);
}

TEST_CASE("narrow discs and lines deliver their totals") {
    check_total({"equation.source=if(hypot(x - 0.31, y - 0.77) < 0.001, 1e6, 0)"}, M_PI);
    check_total({"equation.source=1e5*(abs(y - 0.313) < 5e-6)"}, 1);
}

TEST_CASE("a narrow source may depend on time and on the field") {
    check_total({"mesh.cells=[9,9]", "equation.source=2*t*" + spot + " + 1"}, 2);
    check_total({"mesh.cells=[9,9]", "equation.source=if(0.2 < t < 0.21, 100*" + spot + ", 0)"}, 1);
    // One cell, of volume 1, in which dq/dt = 1 - q.
    check_total({"mesh.cells=[1,1]", "equation.source=(1 - q)*" + spot}, 1 - std::exp(-1));
}

TEST_CASE("narrow data that cannot be averaged are told") {
    const auto is_told = [](const Names& overrides) {
        return solve(fault_case("narrow-source"),
                     Names{"mesh.cells=[10,10]", "time.end=0.01", "equation.source=0"} + overrides)
            .warns_of("narrower than the cells");
    };
    CHECK(is_told({"equation.source=exp(-((x - 0.3 - t)^2 + (y - 0.52)^2)/0.002^2)"}));
    CHECK(is_told({"equation.source=abs(x + 0.7*y - 0.8) < 1e-7"}));
    CHECK(is_told({"initial.q=" + spot}));
    CHECK(is_told({"boundary.xmin={type='flux', value='exp(-((y - 0.52)/0.002)^2)'}"}));
    CHECK_FALSE(
        is_told({"boundary.xmin={type='flux', value='exp(-((y - 0.52)/0.2)^2)'}", "initial.q=hypot(x, y) < 0.5"}));
}

}  // namespace fluxmarch::test
