// Runge-Kutta methods as tables. Stage s takes the state u[s] to
//   u[s + 1] = u[s] + sum over k < s of alpha[k] (u[k] - u[s]) + step * dt * R(u[s], t + time * dt).
// This is the Shu-Osher form written with differences, which keeps a constant field and the totals exact.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

constexpr int max_stages = 4;

struct RungeKuttaStage {
    double time;
    double step;
    std::array<double, max_stages - 1> alpha;
    // The weight of this stage's R in the whole step, for the balance of boundaries and sources.
    double share;
};

constexpr int most_steps_ahead = 32;

// The next steps, as far as the driver can foresee them. A GPU may size and take them without waiting for the host, and
// takes them back if the driver then asks for others.
struct StepRule {
    int count = 0;
    double cfl = 0;
    double longest_dt = 0;
    // When the first of them begins.
    CompensatedSum start{};
    // If not 0, each step has the cfl that gives its sweeps this Courant number.
    double courant = 0;

    template <class Rates>
    FLUXMARCH_INLINE double dt(const Rates& rates) const {
        return min(longest_dt, (courant > 0 ? rates.total / (rates.of_sweeps() / courant) : cfl) / rates.total);
    }
};

constexpr int most_step_classes = 16;

// For each of the StepClasses: how often it halves the step. That is as often as the next class does, or once more.
using Halvings = std::array<std::uint8_t, most_step_classes>;

struct TimeStep {
    double dt = 0;
    // The present time plus dt, without the rounding.
    double new_time = 0;
    // Only rkl2 looks at it. In a split step, each half has so many.
    int stages = 2;
    // Whether ssprk2 takes this step in place of euler.
    bool raises_order = false;
    StepRule following{};
    // Only hancock looks at it. Its order is 2 if every other step sweeps the axes of a box from last to first.
    bool reverses_axes = false;
    Halvings halvings{};
};

struct Integrator {
    const char* name;
    int order;
    // 0 where each step has its own stages; see legendre.hpp. For those of hancock, see splitting.hpp.
    int stage_count;
    std::array<RungeKuttaStage, max_stages> stages;
};

// clang-format off
inline constexpr std::array<Integrator, 6> integrators{{
    {"euler",  1, 1, {{{0,   1,       {},                            1}}}},
    {"ssprk2", 2, 2, {{{0,   1,       {},                            0.5},
                       {1,   0.5,     {0.5},                         0.5}}}},
    {"ssprk3", 3, 3, {{{0,   1,       {},                            1.0 / 6},
                       {1,   0.25,    {0.75},                        1.0 / 6},
                       {0.5, 2.0 / 3, {1.0 / 3},                     2.0 / 3}}}},
    {"rk4",    4, 4, {{{0,   0.5,     {},                            1.0 / 6},
                       {0.5, 0.5,     {1},                           1.0 / 3},
                       {0.5, 1,       {1},                           1.0 / 3},
                       {1,   1.0 / 6, {-1.0 / 3, 1.0 / 3, 2.0 / 3},  1.0 / 6}}}},
    {"rkl2",   2, 0, {}},
    {"hancock", 2, 0, {}},
}};
// clang-format on

// Rows of the table above.
enum class IntegratorKind { euler, ssprk2, ssprk3, rk4, rkl2, hancock };

constexpr const Integrator& integrator_of(IntegratorKind kind) { return integrators[static_cast<std::size_t>(kind)]; }

}  // namespace fluxmarch
