#include "tests/support/solve.hpp"

namespace fluxmarch::test {

TEST_CASE("a scheme that a mesh cannot carry is refused with those that it can") {
    const Names diffusing{"time.end=0.01", "equation.diffusivity=1"};
    check_contains(refusal(line_case, diffusing + Names{"mesh.faces_x=s^2", "scheme.convection=weno5"}),
                   {"scheme.convection", "a stretched box cannot carry weno5", "blended, quick, hybrid"});
    check_contains(refusal(line_case, diffusing + Names{"mesh.mapping='x'", "scheme.convection=quick"}),
                   {"an unstructured mesh cannot carry quick", "blended, hybrid"});
    check_contains(refusal(line_case, diffusing + Names{"mesh.faces_x=s^2",
                                                        "scheme={convection='blended', blend_with='upwind3'}"}),
                   {"scheme.blend_with", "Use central or quick"});
    check_contains(refusal(line_case, diffusing + Names{"mesh.faces_x=s^2", "scheme.diffusion=central4"}),
                   {"scheme.diffusion", "Use central"});
}

TEST_CASE("central-nodal warns on an uneven mesh alone") {
    const Names nodal{"time.end=0", "scheme.convection=central-nodal"};
    CHECK(solve(line_case, nodal).warnings.empty());
    CHECK(solve(line_case, nodal + Names{"mesh.faces_x=s^2"}).warns_of("grows at any step"));
}

TEST_CASE("auto takes bounded diffusion only where the diffusivity varies on a mesh that is not orthogonal") {
    const auto is_bounded = [](const Names& settings) {
        return load(fault_case("layers-insulator"), settings).scheme.limits_skew;
    };
    CHECK(is_bounded({}));
    CHECK(is_bounded({"equation.diffusivity=q"}));
    CHECK(is_bounded({"equation.diffusivity=1", "scheme.diffusion=bounded"}));
    CHECK(is_bounded({"equation={type='advection', velocity=[1, 0], diffusivity='x'}", "scheme.convection=hybrid"}));
    CHECK(!is_bounded({"equation.diffusivity=1 + t"}));
    CHECK(!is_bounded({"scheme.diffusion=central"}));
    CHECK(!is_bounded({"mesh={cells=[4,4], mapping=['x^2', 'y']}"}));
}

TEST_CASE("on a box bounded diffusion is central") {
    const Names layers{"equation={type='diffusion', diffusivity='1 + (x > 0.5)'}", "time.steps=9"};
    const Solution central = solve(line_case, layers + Names{"scheme.diffusion=central"});
    CHECK(central.warnings.empty());
    CHECK(distance(central.q, solve(line_case, layers + Names{"scheme.diffusion=bounded"}).q) == 0);
}

TEST_CASE("where bounded diffusion cannot serve it is refused, and auto warns") {
    const std::string skewed = R"toml(
mesh = {cells = [4, 4], mapping = ["x + y/2", "y"]}
equation = {type = "diffusion", diffusivity = "1 + x"}
time.steps = 1
boundary.default.type = "outflow"
)toml";
    for (const Names& obstacle : {Names{"initial.q=x", "mesh.control_volumes=median-dual"},
                                  Names{"initial.q=x", "mesh.control_volumes=median-dual", "mesh.elements=triangles"},
                                  Names{"equation.type=vector-burgers", "initial={u='x', v='y'}"}}) {
        CHECK(solve(skewed, obstacle).warns_of("bounded cannot serve"));
        check_contains(refusal(skewed, obstacle + Names{"scheme.diffusion=bounded"}),
                       {"scheme.diffusion", "not orthogonal", "or use central"});
    }
}

TEST_CASE("each scheme has its automatic integrator") {
    const auto integrator = [](const Names& settings) {
        return std::string(
            integrator_of(load(line_case, Names{"time.end=1", "equation.diffusivity=1"} + settings).time.integrator)
                .name);
    };
    CHECK(integrator({"scheme.convection=central4"}) == "rk4");
    CHECK(integrator({"scheme.diffusion=central4"}) == "rk4");
    CHECK(integrator({"scheme.convection=power-law"}) == "euler");
    CHECK(integrator({"scheme={convection='blended', blend='sensor', blend_with='quick'}"}) == "ssprk2");
    CHECK(integrator({"scheme.convection=weno5"}) == "ssprk3");
    CHECK(integrator({"equation.type=diffusion", "scheme.diffusion=central4-nodal"}) == "ssprk3");
}

TEST_CASE("a steady case refuses time") {
    const std::string plate = shipped("square-plate");
    check_contains(refusal(plate + "[time]\nend = 1\n"), {"time and steady are both given"});
    check_contains(refusal(plate, {"boundary.default.value=t"}), {"boundary.default.value", "depends on t"});
    check_contains(refusal(plate, {"equation={type='burgers'}"}), {"steady.method", "march"});
    check_contains(refusal(plate, {"steady.tolerance=1"}), {"steady.tolerance", "under 1"});
    CHECK(!load(plate, {"time.end=1"}).steady);
    CHECK(load(shipped("annulus"), {"steady.method=direct"}).steady);
}

}  // namespace fluxmarch::test
