// Runge-Kutta methods as tables. Stage s takes the state u[s] to
//   u[s + 1] = u[s] + sum over k < s of pull[k] (u[k] - u[s]) + step * dt * R(u[s], t + time * dt).
// This is the Shu-Osher form written with differences, which keeps a constant field and the totals exact.
#pragma once

#include <array>

namespace fluxmarch {

constexpr int max_stages = 4;

struct RungeKuttaStage {
    double time;
    double step;
    std::array<double, max_stages - 1> pull;
    // The weight of this stage's R in the whole step, for the balance of boundaries and sources.
    double share;
};

struct Integrator {
    const char* name;
    int stage_count;
    std::array<RungeKuttaStage, max_stages> stages;
};

// clang-format off
inline constexpr std::array<Integrator, 4> integrators{{
    {"euler",  1, {{{0,   1,       {},                            1}}}},
    {"ssprk2", 2, {{{0,   1,       {},                            0.5},
                    {1,   0.5,     {0.5},                         0.5}}}},
    {"ssprk3", 3, {{{0,   1,       {},                            1.0 / 6},
                    {1,   0.25,    {0.75},                        1.0 / 6},
                    {0.5, 2.0 / 3, {1.0 / 3},                     2.0 / 3}}}},
    {"rk4",    4, {{{0,   0.5,     {},                            1.0 / 6},
                    {0.5, 0.5,     {1},                           1.0 / 3},
                    {0.5, 1,       {1},                           1.0 / 3},
                    {1,   1.0 / 6, {-1.0 / 3, 1.0 / 3, 2.0 / 3},  1.0 / 6}}}},
}};
// clang-format on

// Rows of the table above.
enum class IntegratorKind { euler, ssprk2, ssprk3, rk4 };

constexpr const Integrator& integrator_of(IntegratorKind kind) { return integrators[static_cast<std::size_t>(kind)]; }

}  // namespace fluxmarch
