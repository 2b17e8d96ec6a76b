// A steady solve says that it has converged only at the answer.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const Names methods{"steady.method=march", "steady.method=direct"};

// The largest error at the centres, on few cells so that a march is short.
double error_of(const std::string& fault, const Names& settings) {
    const Solution solution = solve(fault_case(fault), Names{"mesh.cells=20", "scheme.quadrature=midpoint"} + settings);
    CHECK(solution.result.status == Status::done);
    CHECK(solution.warnings.empty());
    return solution.linf();
}

}  // namespace

TEST_CASE("cells that a stiff source holds do not end a steady solve for the others") {
    const std::string line = "min(1, x/0.475, (1 - x)/0.475)";
    for (const std::string& method : methods) {
        INFO(method);
        CHECK(error_of("steady-held", {method, "exact.q=" + line}) < 1e-9);
        CHECK(error_of("steady-held", {method, "exact.q=" + line, "steady.tolerance=1e-3"}) < 0.01);
        // With G = 1 + q, the square of 1 + q is a line.
        CHECK(error_of("steady-held", {method, "equation.diffusivity=1 + q", "exact.q=sqrt(1 + 3*" + line + ") - 1"}) <
              1e-9);
    }
}

TEST_CASE("a first guess with a huge residual does not end a steady solve early") {
    for (const std::string& method : methods) {
        INFO(method);
        CHECK(error_of("steady-sinh", {method}) < 1e-12);
        CHECK(error_of("steady-sinh", {method, "equation.source=1 - exp(q)", "initial.q=60"}) < 1e-12);
        CHECK(error_of("steady-sinh", {method, "equation.source=0", "initial.q=1e12", "boundary.default.value=x",
                                       "exact.q=x"}) < 1e-9);
    }
}

TEST_CASE("a steady solve does not cross a pole of its source") {
    // Shooting gives 2.5e-4 for the continuous problem, whose layer these cells barely resolve.
    CHECK(solve(fault_case("steady-monod")).field().statistics.min == near(3.1e-4, 0.01));
    // One cell between values of 1 has 4 (1 - q) = k q / (q + c). The other root lies beyond the pole.
    constexpr double k = 1e4;
    constexpr double c = 1e-4;
    const double b = k - 4 + 4 * c;
    const double root = 8 * c / (b + std::sqrt(b * b + 64 * c));
    for (const std::string& method : methods) {
        for (const double sign : {1.0, -1.0}) {
            INFO(method, " ", sign);
            const Solution solution =
                solve(fault_case("steady-sinh"),
                      {method, "mesh.cells=1", fmt::format("constants={{k={}, c={}, s={}}}", k, c, sign), "initial.q=s",
                       "boundary.default.value=s", "equation.source=-k*q/(s*q + c)"});
            CHECK(solution.result.status == Status::done);
            CHECK(solution.q[0] == near(sign * root, 1e-9));
        }
    }
}

TEST_CASE("a steady solve passes a point where its source is only written as 0/0") {
    // The source is 0 at -1 alone.
    for (const std::string& method : methods) {
        CHECK(error_of("steady-sinh", {method, "equation.source=-(q + 1)*q/(1 - exp(-q))", "initial.q=1",
                                       "boundary.default.value=-1", "exact.q=-1"}) < 1e-12);
    }
}

TEST_CASE("singular and nearly singular systems are told") {
    check_contains(refusal(fault_case("steady-singular")), {"no unique solution", "where the flow enters"});
    // The outlet's value reaches the inlet against a Peclet number of 40, and so by less than round-off.
    const Names upstream{"equation={type='advection', velocity=1, diffusivity=0.025}", "scheme.convection=upwind",
                         "boundary.xmin.type=outflow", "boundary.default.value=1", "initial.q=0"};
    const Solution direct = solve(fault_case("steady-sinh"), upstream);
    CHECK((direct.result.status == Status::not_converged || direct.warns_of("nearly singular")));
    CHECK(solve(fault_case("steady-sinh"), upstream + Names{methods[0]}).result.status == Status::not_converged);
}

TEST_CASE("a march that stands still far from the answer says so") {
    const Names enclosed{"equation.source=0", "equation.diffusivity=if(0.1 < abs(x - 0.5) < 0.15, 1e-13, 1)",
                         "boundary.default.value=x", "mesh.cells=20"};
    const Solution marched = solve(fault_case("steady-held"), enclosed);
    CHECK(marched.result.status == Status::not_converged);
    check_contains(marched.result.obstacle, {"0.5 from the answer"});
    CHECK(solve(fault_case("steady-held"), enclosed + Names{methods[1]}).q[10] == near(0.5, 1e-9));
}

}  // namespace fluxmarch::test
