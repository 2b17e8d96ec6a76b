// The stage loop. It owns the states and sees the equation only as a right-hand side.
#pragma once

#include "kernels/model/problem.hpp"
#include "kernels/numerics/equations/cell_term.hpp"
#include "kernels/numerics/integrators/legendre.hpp"
#include "kernels/portable/device_array.hpp"
#include "kernels/portable/instant.hpp"
#include "kernels/portable/scaled_copy.hpp"

namespace fluxmarch {

// One stage's entry in accounts that lie like the state. Reading one copy and writing the other lets a step be undone.
struct CellBudgetEntry {
    const Real* from = nullptr;
    Real* to = nullptr;
    Real duration = 0;

    FLUXMARCH_INLINE void book(Index at, Real rate) const { to[at] = from[at] + duration * rate; }
};

// result = state + sum of alpha * (earlier - state) + step * R(state). `result` may be one of `earlier`.
struct StageUpdate {
    const Real* state = nullptr;
    Real* result = nullptr;
    std::int16_t alpha_count = 0;
    StagePart part{};
    // dt over half of the step, if this stage completes the convection of a step along its directions. Else 0. A GPU's
    // launch has no room for more than a byte.
    std::uint8_t half_steps_in_dt = 0;
    Array<const Real*, max_stages - 1> earlier{};
    Array<Real, max_stages - 1> alpha{};
    Real step = 0;

    // Of a law that has a cell term. It is a system, and so has only one group.
    CellBudgetEntry nonconservative{};

    // For the fields from an offset on.
    FLUXMARCH_INLINE StageUpdate from(Index offset) const {
        StageUpdate moved = *this;
        moved.state = shifted(state, offset);
        moved.result = shifted(result, offset);
        FLUXMARCH_UNROLL
        for (int term = 0; term < max_stages - 1; ++term) {
            moved.earlier[term] = shifted(earlier[term], offset);
        }
        return moved;
    }

    FLUXMARCH_INLINE Real combine(Index at, Real right_hand_side, int terms) const {
        const Real own = state[at];
        return own + change_of(own, at, right_hand_side, terms);
    }

    FLUXMARCH_INLINE Real change_of(Real own, Index at, Real right_hand_side, int terms) const {
        Real change = step * right_hand_side;
        FLUXMARCH_UNROLL
        for (int term = 0; term < max_stages - 1; ++term) {
            if (term >= terms) {
                break;
            }
            change = multiply_add(alpha[term], earlier[term][at] - own, change);
        }
        return change;
    }

    FLUXMARCH_INLINE CellStage<Real> cell_stage(Real source) const {
        return {step, Real(0.5) * static_cast<Real>(half_steps_in_dt) * step, part.terms, source};
    }

    // Adds a cell's term to its result, lets the law end the stage, and books both. place_of(field) is in the state.
    template <class Law, class State, class Directions, class Places>
    FLUXMARCH_INLINE void add_cell_term(const Law& law, State& values, const State& cell, const CellTerm<State>& term,
                                        Real source, const Directions& directions, const Places& place_of) const {
        law.for_each_moving_field(
            [&](int field) { values[field] = multiply_add(step, term.rate[field], values[field]); });
        State rate = end_stage(law, values, cell, term, cell_stage(source), directions);
        law.for_each_moving_field([&](int field) { nonconservative.book(place_of(field), rate[field]); });
    }

    // The same for a result that is stored already.
    template <class Law, class State, class Directions, class Places>
    FLUXMARCH_INLINE void add_cell_term(const Law& law, const State& cell, const CellTerm<State>& term, Real source,
                                        const Directions& directions, const Places& place_of) const {
        State values{};
        law.for_each_moving_field([&](int field) { values[field] = result[place_of(field)]; });
        add_cell_term(law, values, cell, term, source, directions, place_of);
        law.for_each_moving_field([&](int field) { result[place_of(field)] = values[field]; });
    }

    FLUXMARCH_INLINE bool overwrites_earlier() const {
        return result == earlier[0] || result == earlier[1] || result == earlier[2];
    }
};

// Where the density is uniform, the conserved variable leaves it out.
FLUXMARCH_INLINE Real over_density(double duration, double density) { return static_cast<Real>(duration / density); }

// The step of an update, as the stage loop and then a marcher round it.
FLUXMARCH_INLINE Real rounded_step(double step, double density) {
    return over_density(static_cast<double>(static_cast<Real>(step)), density);
}

struct StageTiming {
    bool starts_step;
    bool ends_step;
    // The stage's share of dt.
    double duration;
    // The time of the stage's result.
    Instant result_time;
    // How much of a change to the stage's result is left at the end of the step.
    double weight;
    // That of the update, before it is rounded.
    double step = 0;
    // What the next stage of this step advances, and half of dt.
    Terms next = Terms::all;
    double half_step = 0;

    // For a state that no stage has led to.
    static StageTiming at(double time) { return {false, false, 0, time, 0}; }
};

FLUXMARCH_INLINE double time_within_step(double fraction, double start, double dt, double end) {
    return fraction == 1 ? end : start + fraction * dt;
}

// Of a step that the device has sized.
struct StepTimes {
    CompensatedSum end;
    Array<double, max_stages> of_results;
};

class StageLoop {
public:
    StageLoop(const Executor& executor, const Problem& problem, Index size)
        : kind_(problem.integrator),
          splitting_(problem.splitting()),
          split_{split_stages(splitting_, false), split_stages(splitting_, true)} {
        for (int buffer = 0; buffer < buffer_count(problem); ++buffer) {
            buffers_.emplace_back(executor, "state", size);
        }
    }

    static int buffer_count(const Problem& problem) {
        const int stages = problem.most_stages();
        if (stages == 0) {
            return problem.is_split() ? 5 : 4;
        }
        return stages <= 2 || problem.is_split() ? min(stages + 1, 3) : stages;
    }

    Real* state() const { return buffers_.front().data(); }
    // For values that no stage writes.
    void copy_to_all_states(const Executor& executor, Index first, Index count) const {
        for (std::size_t buffer = 1; buffer < buffers_.size() && count > 0; ++buffer) {
            scaled_copy(executor, count, {state() + first, buffers_[buffer].data() + first, 1});
        }
    }

    // Its first field is free between steps, at the price of undo_step.
    Real* scratch() const { return buffers_.back().data(); }

    // advance(update, timing) applies one stage, and makes the right-hand side ready for the stage's result.
    template <class Advance>
    void step(double time, const TimeStep& step, const Advance& advance) {
        choose_stages(step);
        for (std::size_t number = 0; number < stages_.size(); ++number) {
            const RungeKuttaStage& stage = stages_[number];
            StageUpdate update;
            update.state = buffer_of(number).data();
            update.result = buffer_of(number + 1).data();
            update.part = part_of(number);
            update.step = static_cast<Real>(stage.step * step.dt);
            const bool completes = update.part.is_sweep() ||
                                   (parts_.empty() && number + 1 == stages_.size() && kind_ != IntegratorKind::rkl2);
            update.half_steps_in_dt = static_cast<std::uint8_t>(completes ? std::lround(2 / stage.step) : 0);
            for (std::size_t term = 0; term < stage.alpha.size(); ++term) {
                if (stage.alpha[term] != 0) {
                    update.earlier[update.alpha_count] =
                        buffer_of(kind_ != IntegratorKind::rk4 && term == 2 ? number - 1 : start_of(number) + term)
                            .data();
                    update.alpha[update.alpha_count++] = static_cast<Real>(stage.alpha[term]);
                }
            }
            advance(update, timing(number, time, step));
        }
        swap_in_result();
    }

    // These three are of a step like the last one.
    std::size_t stage_count() const { return stages_.size(); }

    StageTiming timing(std::size_t number, double time, const TimeStep& step) const {
        const RungeKuttaStage& stage = stages_[number];
        return {number == 0,
                number + 1 == stages_.size(),
                stage.share * step.dt,
                time_within_step(result_fraction(number), time, step.dt, step.new_time),
                stage.share / stage.step,
                stage.step * step.dt,
                part_of(number + 1).terms,
                step.dt / 2};
    }

    // The times of a step's states, as shares of dt. A split step has only these.
    Array<double, max_stages> result_fractions() const {
        if (kind_ == IntegratorKind::hancock) {
            return {{0, 0.5, 1, 1}};
        }
        return {{result_fraction(0), result_fraction(1), result_fraction(2), result_fraction(3)}};
    }

    const Real* state_before_step() { return buffer_of(stages_.size()).data(); }
    void undo_step() { swap_in_result(); }

private:
    void choose_stages(const TimeStep& step) {
        if (splitting_.is_legendre && std::exchange(splitting_.stages_of_a_half, step.stages) != step.stages) {
            split_ = {split_stages(splitting_, false), split_stages(splitting_, true)};
        }
        if (kind_ == IntegratorKind::hancock || splitting_.is_legendre) {
            const SplitStages& split = split_[step.reverses_axes ? 1 : 0];
            stages_ = split.stages;
            parts_ = split.parts;
        } else if (kind_ != IntegratorKind::rkl2) {
            const Integrator& chosen = integrator_of(step.raises_order ? IntegratorKind::ssprk2 : kind_);
            stages_.assign(chosen.stages.begin(), chosen.stages.begin() + chosen.stage_count);
        } else if (stages_.size() != static_cast<std::size_t>(step.stages)) {
            stages_ = legendre_stages(step.stages);
        }
    }

    StagePart part_of(std::size_t number) const { return number < parts_.size() ? parts_[number] : StagePart{}; }

    // The first sweep reconstructs a state of the step's start, and then moves the coefficients on by itself.
    double result_fraction(std::size_t number) const {
        if (part_of(number + 1).is_first_sweep() && !splitting_.is_legendre) {
            return 0;
        }
        return number + 1 < stages_.size() ? stages_[number + 1].time : 1;
    }

    // The state that rkl2 has last started from.
    std::size_t start_of(std::size_t state) const {
        const std::size_t of_second_half = stages_.size() - static_cast<std::size_t>(splitting_.stages_of_a_half);
        return splitting_.is_legendre && state >= of_second_half ? of_second_half : 0;
    }

    // No stage may overwrite the old state, which undo_step needs, or the one whose neighbours it reads.
    DeviceArray<Real>& buffer_of(std::size_t state) {
        if (kind_ == IntegratorKind::rkl2) {
            const std::size_t own = state - start_of(state);
            return buffers_[own == 0 && state > 0 ? 4 : (own < 2 ? own : 2 + own % 2)];
        }
        if (kind_ == IntegratorKind::hancock) {
            return buffers_[state == 0 ? 0 : 2 - state % 2];
        }
        return buffers_[state < buffers_.size() ? state : 1];
    }

    void swap_in_result() { std::swap(buffers_.front(), buffer_of(stages_.size())); }

    IntegratorKind kind_;
    Splitting splitting_;
    // With the axes in their order, and reversed.
    std::array<SplitStages, 2> split_;
    std::vector<RungeKuttaStage> stages_;
    // Empty unless the step is split.
    std::vector<StagePart> parts_;
    std::vector<DeviceArray<Real>> buffers_;
};

}  // namespace fluxmarch
