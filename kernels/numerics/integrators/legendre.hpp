// The Runge-Kutta-Legendre method of order 2, of Meyer, Balsara and Aslam (2014).
#pragma once

#include <vector>

#include "kernels/numerics/integrators/integrators.hpp"

namespace fluxmarch {

// How many of the longest stable Euler steps one step of that many stages covers.
constexpr double euler_steps_covered(int stages) { return (stages * (stages + 1.0) - 2) / 4; }

// Here the three alphas are those of u[0], u[1] and the state before the stage's own. The method's term in R(u[0]) is a
// multiple of u[1] - u[0], so it needs no array of its own.
inline std::vector<RungeKuttaStage> legendre_stages(int count) {
    const double unit = 1 / euler_steps_covered(count);
    const auto b = [](double j) { return j < 2 ? 1.0 / 3 : (j * j + j - 2) / (2 * j * (j + 1)); };
    std::vector<RungeKuttaStage> stages{{0, unit / 3, {}, 0}};
    for (int number = 2; number <= count; ++number) {
        const double j = number;
        const double last = (2 * j - 1) / j * b(j) / b(j - 1);
        const double before_last = (1 - j) / j * b(j) / b(j - 2);
        const double first = -3 * (1 - b(j - 1)) * last;
        const double time = number == 2 ? unit / 3 : euler_steps_covered(number - 1) * unit;
        stages.push_back({time, last * unit, {1 - last - before_last - first, first, before_last}, 0});
    }
    // How much of a change to each state is left at the end.
    std::vector<double> weights(stages.size() + 1);
    weights.back() = 1;
    for (std::size_t result = stages.size(); result > 1; --result) {
        RungeKuttaStage& stage = stages[result - 1];
        stage.share = stage.step * weights[result];
        weights[result - 1] += (1 - stage.alpha[0] - stage.alpha[1] - stage.alpha[2]) * weights[result];
        weights[1] += stage.alpha[1] * weights[result];
        weights[result - 2] += stage.alpha[2] * weights[result];
    }
    stages.front().share = stages.front().step * weights[1];
    return stages;
}

}  // namespace fluxmarch
