// Single precision is right, or says that it is not.
#include "host/studies/verify.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

bool has_single() { return target().kind != BackendKind::reference; }

BackendRequest in_single() {
    BackendRequest request = target();
    request.precision = Precision::single_precision;
    return request;
}

bool verifies(const std::string& text, const Names& overrides, const BackendRequest& request) {
    const Case description = load(text, overrides);
    Warnings warnings;
    FinishedRun run{set_up(description, request, warnings), {}};
    run.result = march(run.simulation, {}, warnings);
    return difference_between(run, run_reference(description, {}, warnings), default_tolerance(request.precision))
        .is_within_tolerance();
}

}  // namespace

TEST_CASE("single precision is right on a map and at large times") {
    if (!has_single()) {
        return;
    }
    const std::vector<Names> variants{
        {},
        {"mesh.elements=triangles"},
        {"equation.stream_function=0.3*y + 1e-3*sin(x - t)"},
        {"equation.source=0.1*cos(t)*sin(x - y - t)", "mesh.faces_x=500000 + 10*s^1.2", "mesh.lower=[500000, 5000000]"},
        {"equation.source=sin(1e9 + 3*t)", "mesh.elements=triangles"}};
    for (const Names& variant : variants) {
        INFO(fmt::format("{}", fmt::join(variant, " ")));
        const Names settings = variant + Names{variant.empty() ? "time.end=10" : "time.end=2"};
        const Solution single = solve(fault_case("single-map-coordinates"), settings, in_single());
        CHECK(distance(single.q, solve(fault_case("single-map-coordinates"), settings).q) < 1e-4);
        CHECK_FALSE(single.warns_of("precision"));
    }
}

TEST_CASE("single precision says when the state cannot hold its changes") {
    if (!has_single()) {
        return;
    }
    const auto is_told = [](const std::string& name, const Names& overrides) {
        return solve(fault_case(name), overrides, in_single()).warns_of("Use --precision double");
    };
    CHECK(is_told("single-kelvin", {}));
    CHECK(is_told("single-kelvin", {"initial.q=1e8", "time.end=0.01"}));
    CHECK(is_told("single-kelvin", {"equation.source=0", "initial.q=293.15 + 0.1*cos(pi*x)", "time.end=0.1"}));
    CHECK(is_told("single-kelvin", {"equation.source=0", "initial.q=1e9 + cos(pi*x)", "time.end=0.01"}));
    CHECK(is_told("single-tiny", {}));
    CHECK(is_told("single-tiny", {"initial.q=1e-50*sin(2*pi*x)", "time.end=1"}));
    CHECK_FALSE(is_told("single-kelvin", {"initial.q=0", "mesh.cells=50"}));
    CHECK_FALSE(is_told("single-kelvin", {"equation.source=0", "time.end=0.01"}));
    CHECK(solve(fault_case("single-kelvin")).warnings.empty());
}

TEST_CASE("every scheme carries small values in single precision, or says that it does not") {
    if (!has_single()) {
        return;
    }
    const std::vector<Names> schemes{
        {"scheme.limiter=mc"},
        {"scheme.limiter=van-leer"},
        {"scheme.limiter=koren"},
        {"scheme.convection=weno5"},
        {"scheme.convection=blended", "scheme.blend=sensor"},
        {"scheme.convection=blended", "scheme.blend=sensor", "scheme.blend_with=quick"},
        {"mesh.cells=[16,4]", "mesh.elements=triangles", "equation.velocity=[1,0]"},
        {"mesh.cells=[16,4]", "mesh.elements=triangles", "equation.velocity=[1,0]", "scheme.limiter=venkatakrishnan"}};
    for (const Names& scheme : schemes) {
        const Solution unit = solve(line_case, scheme + Names{"time.end=0.3"});
        for (const double size : {1e-9, 1e-14, 1e-19, 1e-25, 1e-33, 1e-42}) {
            INFO(scheme.back(), " at ", size);
            Solution small = solve(
                line_case, scheme + Names{"time.end=0.3", fmt::format("initial.q={}*sin(2*pi*x)", size)}, in_single());
            std::transform(small.q.begin(), small.q.end(), small.q.begin(), [=](double q) { return q / size; });
            CHECK((distance(small.q, unit.q) < 1e-3 || (size < 1e-30 && small.warns_of("too small for single"))));
        }
    }
}

TEST_CASE("verification sees a wrong change under any offset, and passes a field of round-off") {
    if (!has_single()) {
        return;
    }
    CHECK_FALSE(verifies(fault_case("single-kelvin"), {"time.end=0.02"}, in_single()));
    CHECK_FALSE(verifies(fault_case("single-kelvin"), {"time.end=0.02", "initial.q=1e7"}, in_single()));
    CHECK(verifies(fault_case("single-kelvin"), {"time.end=0.02", "equation.source=0"}, in_single()));
    CHECK(verifies(fault_case("single-kelvin"), {"time.end=0.02", "initial.q=1e7"}, target()));
    for (const BackendRequest& request : {target(), in_single()}) {
        CHECK(verifies(line_case, {"time.end=1", "initial.q=sin(7*x)^2 + cos(7*x)^2 - 1"}, request));
        CHECK(verifies(line_case, {"time.end=1", "mesh.cells=[1,8]", "equation.velocity=[1,1]"}, request));
    }
}

}  // namespace fluxmarch::test
