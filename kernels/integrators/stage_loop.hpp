// The stage loop. It owns the states and sees the equation only as a right-hand side.
#pragma once

#include "kernels/integrators/integrators.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

// result = state + sum of pull * (earlier - state) + step * R(state). `result` may be one of `earlier`.
struct StageUpdate {
    const Real* state = nullptr;
    Real* result = nullptr;
    int pulls = 0;
    Array<const Real*, max_stages - 1> earlier{};
    Array<Real, max_stages - 1> pull{};
    Real step = 0;

    FLUXMARCH_INLINE Real combine(Index at, Real right_hand_side, int pull_count) const {
        const Real own = state[at];
        Real change = step * right_hand_side;
        FLUXMARCH_UNROLL
        for (int term = 0; term < max_stages - 1; ++term) {
            if (term < pull_count) {
                change += pull[term] * (earlier[term][at] - own);
            }
        }
        return own + change;
    }
};

struct StageTiming {
    bool starts_step;
    bool ends_step;
    // The stage's share of dt.
    double duration;
    // The time of the stage's result.
    double result_time;
    // How much of a change to the stage's result is left at the end of the step.
    double weight;

    // For a state that no stage has led to.
    static StageTiming at(double time) { return {false, false, 0, time, 0}; }
};

class StageLoop {
public:
    StageLoop(const Executor& executor, const Integrator& integrator, Index size) : integrator_(integrator) {
        for (int buffer = 0; buffer < buffer_count(integrator); ++buffer) {
            buffers_.emplace_back(executor, "state", size);
        }
    }

    static int buffer_count(const Integrator& integrator) {
        return max(integrator.stage_count, result_buffer(integrator) + 1);
    }

    Real* state() const { return buffers_.front().data(); }
    // Free between steps, at the price of undo_step.
    Real* scratch() const { return buffers_.back().data(); }

    // advance(update, timing) applies one stage, and makes the right-hand side ready for the stage's result.
    template <class Advance>
    void step(double time, double dt, double new_time, const Advance& advance) {
        const auto count = static_cast<std::size_t>(integrator_.stage_count);
        for (std::size_t number = 0; number < count; ++number) {
            const RungeKuttaStage& stage = integrator_.stages[number];
            const bool is_last = number + 1 == count;
            StageUpdate update;
            update.state = buffers_[number].data();
            update.result = (is_last ? result() : buffers_[number + 1]).data();
            update.step = static_cast<Real>(stage.step * dt);
            for (std::size_t earlier = 0; earlier < number; ++earlier) {
                if (stage.pull[earlier] != 0) {
                    update.earlier[update.pulls] = buffers_[earlier].data();
                    update.pull[update.pulls++] = static_cast<Real>(stage.pull[earlier]);
                }
            }
            const double fraction = is_last ? 1 : integrator_.stages[number + 1].time;
            advance(update, StageTiming{number == 0, is_last, stage.share * dt,
                                        fraction == 1 ? new_time : time + fraction * dt, stage.share / stage.step});
        }
        swap_in_result();
    }

    void undo_step() { swap_in_result(); }

private:
    // The last stage must keep the old state, for undo_step, and the one whose neighbours it reads.
    static int result_buffer(const Integrator& integrator) { return integrator.stage_count == 2 ? 2 : 1; }

    DeviceArray<Real>& result() { return buffers_[static_cast<std::size_t>(result_buffer(integrator_))]; }
    void swap_in_result() { std::swap(buffers_.front(), result()); }

    Integrator integrator_;
    std::vector<DeviceArray<Real>> buffers_;
};

}  // namespace fluxmarch
