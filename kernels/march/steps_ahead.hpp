// The steps that a device has taken by a StepRule, before the driver has asked for them. The driver still decides: a
// step counts only once it asks for the very same, and else the marcher goes back to its snapshot and over the steps
// since.
#pragma once

#include <deque>
#include <utility>

#include "kernels/model/marcher.hpp"

namespace fluxmarch {

class StepsAhead {
public:
    bool is_ahead() const { return !waiting_.empty(); }

    // The snapshot is of the present state, or no longer leads to it.
    void start_from_snapshot() { since_snapshot_.emplace(); }
    void lose_snapshot() { since_snapshot_.reset(); }

    void note(TimeStep step) {
        if (since_snapshot_ && (is_ahead() || since_snapshot_->size() < std::size_t{2} * most_steps_ahead)) {
            step.following = {};
            since_snapshot_->push_back(step);
        } else {
            lose_snapshot();
        }
    }

    void note_undo() {
        if (since_snapshot_ && !since_snapshot_->empty()) {
            since_snapshot_->pop_back();
        } else {
            lose_snapshot();
        }
    }

    // How many of the steps that a rule foresees are worth the risk.
    int allowed(const StepRule& rule) {
        if (!since_snapshot_ || rule.count == 0 || pause_-- > 0) {
            return 0;
        }
        pause_ = 0;
        return std::min(rule.count, most_steps_ahead);
    }

    // `rates` are those before each step that followed `last`, and after the final one.
    void expect(const TimeStep& last, const std::vector<Rates>& rates) {
        CompensatedSum time = last.following.start;
        for (std::size_t number = 1; number < rates.size(); ++number) {
            const double dt = last.following.dt(rates[number - 1]);
            time.add(dt);
            waiting_.push_back(
                {{dt, time.value(), last.stages, last.raises_order, {}, last.reverses_axes != (number % 2 == 1)},
                 rates[number]});
        }
    }

    // The rates after this step, if it is the next one that was taken.
    std::optional<Rates> confirm(const TimeStep& step) {
        if (!is_ahead()) {
            return std::nullopt;
        }
        const auto [taken, rates] = waiting_.front();
        if (step.dt != taken.dt || step.new_time != taken.new_time || step.raises_order != taken.raises_order ||
            step.reverses_axes != taken.reverses_axes) {
            return std::nullopt;
        }
        waiting_.pop_front();
        next_pause_ = is_ahead() ? next_pause_ : std::max(next_pause_ / 2, shortest_pause);
        return rates;
    }

    // Gives the steps from the snapshot on that count. Rules that keep failing are tried ever less often.
    std::vector<TimeStep> give_up() {
        waiting_.clear();
        pause_ = std::exchange(next_pause_, std::min(4 * next_pause_, longest_pause));
        return *since_snapshot_;
    }

private:
    struct Taken {
        TimeStep step;
        Rates rates_after;
    };

    // In steps.
    static constexpr int shortest_pause = 2;
    static constexpr int longest_pause = 2048;

    std::deque<Taken> waiting_;
    std::optional<std::vector<TimeStep>> since_snapshot_;
    int pause_ = 0;
    int next_pause_ = shortest_pause;
};

}  // namespace fluxmarch
