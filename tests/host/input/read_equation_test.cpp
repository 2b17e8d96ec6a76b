#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("a system's mistakes are refused with their cure") {
    const auto sod = [](const std::string& setting) { return refusal(shipped("sod"), {setting}); };
    check_contains(sod("equation.gamma=1"), {"equation.gamma", "above 1"});
    check_contains(sod("initial={rho=1}"), {"initial.p"});
    check_contains(sod("initial.v=1"), {"initial.v"});
    check_contains(sod("scheme.convection=quick"), {"scheme.convection", "muscl", "weno5"});
    check_contains(sod("scheme.riemann=roe"), {"scheme.riemann", "hllc"});
    check_contains(sod("boundary.xmin={type='dirichlet', value=[1, 0]}"), {"2 values", "[rho, u, p]"});
    check_contains(sod("boundary.xmin={type='neumann'}"), {"boundary.xmin.type", "symmetry for a wall"});
    check_contains(sod("equation.source=1"), {"equation.source", "[mass, "});
    check_contains(sod("exact.riemann=[[1, 0, 1]]"), {"exact.riemann", "left and the right"});
    check_contains(sod("exact.riemann=[[1, 0, 1], [1, 0, 0]]"), {"exact.riemann", "above 0"});
    check_contains(sod("exact.rho=1"), {"both given"});
    check_contains(sod("mesh.area=1 + x"), {"mesh.area", "cross-section"});
    check_contains(sod("steady.method=march"), {"steady", "[time]"});
    check_contains(refusal(shipped("burgers-shock"), {"scheme.riemann=hllc"}), {"scheme.riemann", "godunov"});
    check_contains(refusal(shipped("wedge"), {"scheme.convection=weno5"}), {"scheme.convection", "muscl"});
    check_contains(refusal(shipped("vector-burgers-front"), {"mesh.control_volumes=median-dual"}),
                   {"control_volumes", "\"cell\""});
}

}  // namespace fluxmarch::test
