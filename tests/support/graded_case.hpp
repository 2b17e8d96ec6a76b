// Puts a random case on a seeded graded mesh, with local time steps.
#pragma once

#include "tests/support/random_case.hpp"

namespace fluxmarch::test {

// The overrides. A bounded case takes the longest steps that should keep it so.
inline Names in_local_steps(const std::string& text, unsigned seed, bool is_bounded = false) {
    std::mt19937 random(seed);
    const auto one_of = [&](const Names& choices) { return choices[random() % choices.size()]; };
    const Case original = load(text);
    const int dimension = original.box.dimension;
    const Names axes{"'x'", "'y'", "'z'"};
    const std::string unmapped =
        fmt::format("mesh.mapping=[{}]", fmt::join(axes.begin(), axes.begin() + dimension, ","));
    const Names plain{"scheme.convection=upwind", "scheme.diffusion=auto", "time.integrator=auto"};
    const Box box = load(text, plain + Names{unmapped}).box;

    const std::array<Names, 3> sizes{{{"23", "40"}, {"[13,9]", "[8,12]"}, {"[8,4,3]", "[6,3,5]"}}};
    Names settings = plain + Names{"mesh.cells=" + one_of(sizes.at(static_cast<std::size_t>(dimension - 1)))};
    // Cells that are four times narrower have sixteen times the rate of diffusion.
    const Names gradings =
        original.equation.diffuses()
            ? Names{"(s + 2*s^2)/3", "s + 0.11*sin(2*pi*s)", "s*(2.4 - s)/1.4"}
            : Names{"(40^s - 1)/39", "s + 0.15*sin(2*pi*s)", "1 - (1 - s)^2", "s + 0.07*sin(4*pi*s)"};
    for (int axis = 0; axis < std::min(dimension, 2); ++axis) {
        settings.push_back(fmt::format("mesh.faces_{}={} + {}*({})", axis_name(axis), box.lower[axis],
                                       box.upper[axis] - box.lower[axis], one_of(gradings)));
    }
    settings.insert(settings.end(), original.mesh ? 0 : 1, unmapped);
    const bool keeps_scheme = original.scheme.peclet_weighting != PecletWeighting::none;
    settings.push_back("scheme.convection=" +
                       (keeps_scheme ? original.scheme_name : one_of({"upwind", "muscl", "muscl"})));
    settings.push_back("scheme.limiter=" +
                       one_of({"barth-jespersen", "minmod",
                               is_bounded || original.equation.is_nonlinear() ? "barth-jespersen"
                                                                              : one_of({"none", "venkatakrishnan"})}));
    if (original.equation.density.expression.variables().has(Op::t)) {
        settings.emplace_back("equation.density=1 + y*y");
    }
    const bool is_wary = !original.equation.info.is_linear && !is_bounded;
    return settings + Names{fmt::format("time={{local_steps=true, steps={}, cfl={}}}", 2 + random() % 3,
                                        is_wary ? "0.4" : "'auto'")};
}

// False where nothing moves, or the cells' steps are too much alike.
inline bool takes_local_steps(const std::string& text, const Names& settings) {
    return load(text, settings).step_classes &&
           refusal(text, settings + Names{"time.steps=1"}).find("nothing moves") == std::string::npos;
}

}  // namespace fluxmarch::test
