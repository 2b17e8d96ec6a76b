#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string riemann_problem = R"toml(
mesh = {cells = 200, lower = -1, upper = 1}
equation.type = "burgers"
time.end = 0.8
boundary.default.type = "outflow"
)toml";

const std::vector<Names> bounded_schemes{{"scheme.convection=upwind"},
                                         {"scheme.limiter=mc"},
                                         {"scheme.limiter=minmod"},
                                         {"scheme.limiter=van-leer"},
                                         {"scheme.limiter=superbee"},
                                         {"scheme.limiter=koren"},
                                         {"scheme.convection=blended", "scheme.blend=sensor"},
                                         {"scheme.convection=upwind", "scheme.riemann=rusanov"},
                                         {"scheme.convection=upwind", "scheme.riemann=engquist-osher"},
                                         {"scheme.convection=upwind", "scheme.riemann=roe"},
                                         {"scheme.riemann=rusanov"},
                                         {"scheme.riemann=engquist-osher"},
                                         {"scheme.riemann=roe"}};

constexpr double width = 0.01;

}  // namespace

TEST_CASE("a shock moves at the mean of its two states") {
    for (const Names& scheme : bounded_schemes) {
        for (const Values& shock : {Values{1, 0, 1}, {0, -1, 1}, {0, 1, -1}, {2, -1, 0.5}}) {
            const double left = shock[0];
            const double right = shock[1];
            const double direction = shock[2];
            INFO(scheme.back(), " from ", left, " | ", right);
            const Solution solution =
                solve(riemann_problem, scheme + Names{fmt::format("initial.q=if(x < 0, {}, {})", left, right),
                                                      fmt::format("equation.direction={}", direction)});
            const auto is_left = [&](double q) { return std::abs(q - left) < std::abs(q - right); };
            const double place =
                -1 + width * static_cast<double>(std::count_if(solution.q.begin(), solution.q.end(), is_left));
            CHECK(std::abs(place - 0.8 * direction * (left + right) / 2) <= width);
            CHECK(solution.field().statistics.max <= std::max(left, right) + 1e-14);
            CHECK(solution.field().statistics.min >= std::min(left, right) - 1e-14);
        }
    }
}

TEST_CASE("a transonic rarefaction opens with no standing jump") {
    for (const Names& scheme : bounded_schemes) {
        INFO(scheme.back());
        const Solution solution =
            solve(riemann_problem, scheme + Names{"initial.q=sign(x)", "exact.q=max(-1, min(1, x/t))"});
        // The exact jump between the two middle cells is width / t. A standing shock would keep it at 2.
        CHECK(solution.q[100] - solution.q[99] < 5 * width / 0.8);
        // At worst, a first-order scheme smears a fan by h log(1/h).
        CHECK(solution.l1() < width * std::log(1 / width));
    }
}

TEST_CASE("no flux jumps where a fan is symmetric about the sonic point") {
    for (const Names& scheme : bounded_schemes) {
        const auto nudged = [&](const std::string& nudge) {
            return solve(riemann_problem, scheme + Names{"initial.q=if(x < 0, -1, 1 + 50*(x > 0.01)*x) " + nudge,
                                                         "time={steps=1, dt=1e-5}"});
        };
        CHECK(distance(nudged("+ 1e-13").q, nudged("- 1e-13").q) < 1e-12);
    }
}

TEST_CASE("each Riemann flux has its own value at a standing shock and in a fan") {
    const auto flux = [](const std::string& riemann, double left, double right) {
        const Solution solution =
            solve(riemann_problem, {"scheme.convection=upwind", "scheme.riemann=" + riemann, "time={steps=1, dt=1e-3}",
                                    fmt::format("initial.q=if(x < 0, {}, {})", left, right)});
        return left * left / 2 - (solution.q[99] - left) * width / 1e-3;
    };
    // For 1 | -1, -1 | 2 and 2 | 1.
    for (const auto& [riemann, fluxes] : {std::pair("godunov", Values{0.5, 0, 2}),
                                          {"rusanov", {1.5, -1.75, 2.25}},
                                          {"engquist-osher", {1, 0, 2}},
                                          {"roe", {0.5, -1, 2}},
                                          {"hll", {1.5, -1, 2}}}) {
        const std::string name = riemann;
        CHECK_MESSAGE(distance({flux(riemann, 1, -1), flux(riemann, -1, 2), flux(riemann, 2, 1)}, fluxes) < 1e-12,
                      name);
    }
}

TEST_CASE("a viscous wave travels at one half and keeps its shape") {
    const Solution solution =
        solve(riemann_problem, {"constants.wave=1/2 - tanh((x - t/2)/(4*0.05))/2", "equation.diffusivity=0.05",
                                "initial.q=wave", "exact.q=wave", "boundary.default={type='dirichlet', value='wave'}"});
    // The front is 4G wide, so a second-order error is a small multiple of (width / 4G)^2.
    CHECK(solution.linf() < 0.1 * std::pow(width / 0.2, 2));
}

TEST_CASE("an inflow into a still field starts a shock") {
    const Solution solution = solve(riemann_problem, {"boundary.xmin={type='dirichlet', value=1}"});
    CHECK(solution.field().statistics.total == near(0.4, 1e-3));
    CHECK(solution.field().statistics.max <= 1 + 1e-14);
    CHECK(solution.result.clock.largest.cfl <= 0.55);
}

}  // namespace fluxmarch::test
