#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string custom_law = R"toml(
mesh.cells = 8
equation.type = "custom"
time.end = 0.01
boundary.default.type = "periodic"
)toml";

}  // namespace

TEST_CASE("the keys of a custom law are refused with a cure") {
    for (const std::string flux : {"x*q", "y*q", "q*t"}) {
        check_contains(refusal(custom_law, {"equation.flux_x=" + flux}), {"flux_x", "only on q", "advection"});
    }
    check_contains(refusal(custom_law, {"equation.flux_x=['q', 'q']"}), {"a list of 2", "equation.fields"});
    const Names pair{"equation.fields=['p', 'u']", "equation.flux_x=['u', 'p']"};
    check_contains(refusal(custom_law, pair), {"wave_speed", "needs a bound"});
    check_contains(refusal(custom_law, pair + Names{"equation.wave_speed=1 + x"}), {"wave_speed", "only on p and u"});
    check_contains(refusal(custom_law, pair + Names{"equation.flux_x=u"}), {"each of p and u"});
    check_contains(refusal(custom_law, pair + Names{"equation.wave_speed=1", "scheme.riemann=godunov"}),
                   {"rusanov or hll"});
}

TEST_CASE("idle keys of a custom law are warned of") {
    CHECK(solve(custom_law).warns_of("nothing is carried"));
    CHECK(solve(custom_law, {"equation.flux_x=q", "equation.flux_y=q"}).warns_of("flux_y: this has no effect"));
    CHECK(solve(custom_law, {"equation.flux_x=q", "equation.wave_speed=1"}).warns_of("wave_speed: with one field"));
    CHECK(solve(custom_law, {"equation.flux_x=q"}).warnings.empty());
}

}  // namespace fluxmarch::test
