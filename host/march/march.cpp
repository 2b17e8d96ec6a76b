#include "host/march/march.hpp"

#include <limits>

#include "host/march/field_accounts.hpp"
#include "host/march/observations.hpp"
#include "host/march/problem.hpp"
#include "host/steady/settle.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {
namespace {

class March {
public:
    March(Simulation& simulation, const MarchObserver& observer, Warnings& warnings)
        : simulation_(simulation),
          case_(simulation.description),
          marcher_(*simulation.marcher),
          observer_(observer),
          warnings_(warnings),
          accounts_(case_, marcher_.statistics()),
          history_(case_.cell_count()) {}

    MarchResult run() {
        remember();
        record(true);
        const Stopwatch stopwatch;
        const double first_output = result_.output_seconds;
        while (!is_finished() && result_.status == Status::done) {
            advance();
        }
        marcher_.wait();
        result_.march_seconds = stopwatch.seconds() - (result_.output_seconds - first_output);
        return conclude();
    }

private:
    bool is_finished() const {
        return case_.time.end ? clock_.time() == *case_.time.end : clock_.steps == *case_.time.steps;
    }

    double share_done() const {
        return case_.time.end ? clock_.time() / *case_.time.end
                              : static_cast<double>(clock_.steps) / static_cast<double>(*case_.time.steps);
    }

    // The next frame or the end. A frame that only round-off parts from the end is the end.
    double target() const {
        const double end = case_.time.end.value_or(std::numeric_limits<double>::infinity());
        if (!case_.output.every) {
            return end;
        }
        const double frame = static_cast<double>(next_frame_) * *case_.output.every;
        return frame < end - 1e-9 * std::min(*case_.output.every, end) ? frame : end;
    }

    bool is_last_step() const {
        const TimeSettings& time = case_.time;
        return time.end ? clock_.time() + 1.001 * clock_.last_dt >= *time.end : clock_.steps + 1 == *time.steps;
    }

    bool step() {
        // Under a given dt the rates may have grown unseen, and the summary and the warnings should say so.
        if (case_.time.dt && (is_last_step() || result_.status == Status::diverged)) {
            clock_.held_rates.reset();
        }
        has_stalled_ = !simulation_.stepper->step(marcher_, clock_, target(), warnings_);
        return !has_stalled_;
    }

    void advance() {
        if (!step()) {
            trace_divergence();
            return;
        }
        if (observer_.progress && !observer_.progress(clock_, share_done()) && !is_finished()) {
            result_.status = Status::interrupted;
        } else if (clock_.steps == case_.time.max_steps && !is_finished()) {
            result_.status = Status::not_converged;
        }
        const bool is_frame = clock_.time() == target() || is_finished() || result_.status != Status::done;
        if (!is_frame && !history_.is_due(clock_.steps)) {
            return;
        }
        if (!inspect()) {
            trace_divergence();
        } else if (is_frame || history_.keeps(clock_.steps)) {
            next_frame_ += is_frame ? 1 : 0;
            record(is_frame);
        }
    }

    // Takes statistics, and keeps the state as the last good one if they are sound.
    bool inspect() {
        refuse_faulty_formula(case_, marcher_);
        if (!accounts_.admit(marcher_.statistics())) {
            return false;
        }
        remember();
        return true;
    }

    void remember() {
        good_clock_ = clock_;
        if (simulation_.keeps_snapshot) {
            marcher_.save();
        }
    }

    // Goes over the last steps again, one by one, to find the first bad one.
    void trace_divergence() {
        refuse_faulty_formula(case_, marcher_);
        result_.status = Status::diverged;
        if (simulation_.keeps_snapshot) {
            const Index noticed = clock_.steps + (has_stalled_ ? 1 : 0);
            marcher_.restore();
            clock_ = good_clock_;
            while (clock_.steps < noticed && step() && inspect()) {
            }
        }
        const std::optional<Extreme> unphysical = unphysical_value(case_, marcher_);
        const Extreme worst = unphysical ? *unphysical : largest_value(case_, marcher_);
        result_.divergence = {
            clock_.steps, clock_.time(), case_.centre(worst.cell),
            unphysical ? case_.fields[worst.field] + " is no longer positive" : describe_divergence(worst)};
        clock_ = good_clock_;
        if (simulation_.keeps_snapshot) {
            marcher_.restore();
            record(true);
        }
    }

    std::string describe_divergence(const Extreme& worst) const {
        const std::string& field = case_.fields[worst.field];
        if (!std::isfinite(worst.size)) {
            return field + " is not finite";
        }
        return has_stalled_ ? "the time step has shrunk to nothing, and " + field + " is largest"
                            : field + " has grown over 1e12 times";
    }

    void record(bool is_frame) {
        Sample sample{clock_.steps, clock_.time(),    clock_.last_dt,
                      is_frame,     accounts_.last(), read_probes(case_, marcher_)};
        history_.add(std::move(sample));
        if (is_frame && observer_.frame && last_frame_step_ != clock_.steps) {
            const Stopwatch stopwatch;
            last_frame_step_ = clock_.steps;
            observer_.frame(marcher_, clock_.time());
            result_.output_seconds += stopwatch.seconds();
        }
    }

    MarchResult conclude() {
        const bool has_state = result_.status != Status::diverged || simulation_.keeps_snapshot;
        const std::vector<ErrorNorms> errors =
            has_state ? measure_errors(case_, marcher_, clock_.time(), warnings_) : std::vector<ErrorNorms>{};
        result_.fields = accounts_.results();
        for (std::size_t field = 0; field < errors.size(); ++field) {
            result_.fields[field].errors = errors[field];
        }
        result_.clock = clock_;
        result_.history = history_.samples();
        return result_;
    }

    Simulation& simulation_;
    const Case& case_;
    Marcher& marcher_;
    const MarchObserver& observer_;
    Warnings& warnings_;

    Clock clock_;
    Clock good_clock_;
    bool has_stalled_ = false;
    Index next_frame_ = 1;
    Index last_frame_step_ = -1;
    FieldAccounts accounts_;
    History history_;
    MarchResult result_;
};

}  // namespace

MarchResult march(Simulation& simulation, const MarchObserver& observer, Warnings& warnings) {
    return simulation.description.steady ? settle(simulation, observer, warnings)
                                         : March(simulation, observer, warnings).run();
}

double cell_updates_per_second(const Case& description, const MarchResult& result) {
    const double updates = static_cast<double>(description.cell_count()) * static_cast<double>(result.clock.steps);
    return updates > 0 ? updates / result.march_seconds : 0;
}

}  // namespace fluxmarch
