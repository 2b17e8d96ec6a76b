#include "host/march/time_loop.hpp"

#include "host/accuracy/shore_watch.hpp"
#include "host/march/round_off.hpp"
#include "host/problem/observations.hpp"

namespace fluxmarch {

TimeLoop::TimeLoop(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart)
    : simulation_(simulation),
      case_(simulation.description),
      marcher_(*simulation.marcher),
      coordinator_(*simulation.coordinator),
      observer_(observer),
      warnings_(warnings),
      balance_(case_, marcher_.statistics()),
      boundaries_(case_, simulation.engine.epsilon()),
      history_(case_.cell_count(), observer.reads_history),
      frames_(case_),
      coefficients_(case_),
      gas_(case_),
      fluxes_(case_, marcher_) {
    if (restart != nullptr) {
        resume(*restart);
    }
    clock_.step_control.begin(balance_.last());
    coefficients_.widen_ranges(clock_.step_control.seen);
    review_flow(case_.time.end.value_or(0));
    remember();
    if (restart == nullptr || is_finished()) {
        record(true);
    }
    if (restart == nullptr && case_.output.checkpoint_every && !is_finished()) {
        checkpoint(std::nullopt);
    }
}

void TimeLoop::advance_to(const Pause& pause) {
    since_start_ = {};
    first_output_ = result_.output_seconds;
    pause_step_ = pause.step;
    frames_.pause_at(pause.time);
    while (!is_finished() && result_.status == Status::done && !has_come_to({pause.time, pause_step_})) {
        advance();
        // Statistics end fused steps and a GPU's launch, and make the host wait.
        if (clock_.steps == 1 &&
            (simulation_.engine.kind == BackendKind::cuda || History::is_sparse(case_.cell_count()))) {
            history_.expect_steps(simulation_.stepper->foreseen_steps());
        }
        if (pause.goes_on && !pause.goes_on(clock_)) {
            pause_step_ = std::min(pause_step_, clock_.steps + 1);
        }
    }
    marcher_.wait();
    result_.march_seconds = march_seconds();
    if (result_.status == Status::done && is_finished()) {
        checkpoint(Status::done);
    }
    earlier_seconds_ = result_.march_seconds;
}

void TimeLoop::replace_fields(const std::function<void()>& write) {
    write();
    const std::vector<FieldStatistics> fields = marcher_.statistics();
    balance_.go_on_from(fields);
    clock_.held_rates.reset();
    StepControlState& step_control = clock_.step_control;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        step_control.present[field] = {fields[field].min, fields[field].max};
        step_control.seen[field] = hull(step_control.seen[field], step_control.present[field]);
    }
    coefficients_.widen_ranges(step_control.seen);
    result_.status = Status::done;
    result_.divergence.reset();
    result_.obstacle.clear();
    remember();
    record(true);
}

double TimeLoop::march_seconds() const {
    return earlier_seconds_ + since_start_.seconds() - (result_.output_seconds - first_output_);
}

void TimeLoop::review_flow(double duration) {
    gas_.review(marcher_, balance_.last(), duration, warnings_);
    has_warned_of_shore_ = has_warned_of_shore_ || warns_of_shore(case_, balance_.last(), warnings_);
}

bool TimeLoop::is_finished() const {
    return case_.time.end ? clock_.time() == *case_.time.end : clock_.steps == *case_.time.steps;
}

double TimeLoop::share_done() const {
    return case_.time.end ? clock_.time() / *case_.time.end
                          : static_cast<double>(clock_.steps) / static_cast<double>(*case_.time.steps);
}

bool TimeLoop::is_last_step() const {
    const TimeSettings& time = case_.time;
    return time.end ? clock_.time() + 1.001 * clock_.last_dt >= *time.end : clock_.steps + 1 == *time.steps;
}

Index TimeLoop::steps_before_statistics() const {
    const Index next = clock_.steps + 1;
    Index last = std::min({history_.next_due(next), case_.time.steps.value_or(case_.time.max_steps), pause_step_});
    if (const std::optional<Index> every = case_.output.every_steps) {
        last = std::min(last, divide_up(next, *every) * *every);
    }
    return std::max<Index>(last - next, 0);
}

bool TimeLoop::step(Index undisturbed) {
    // Under a given dt the rates may have grown unseen, and the summary and the warnings should say so.
    if (case_.time.dt && (is_last_step() || result_.status == Status::diverged)) {
        clock_.held_rates.reset();
    }
    has_stalled_ = !simulation_.stepper->step(marcher_, clock_, frames_.target(), warnings_, undisturbed);
    return !has_stalled_;
}

void TimeLoop::advance() {
    const Index next = clock_.steps + 1;
    coordinator_.expect_statistics(history_.is_due(next) || frames_.is_due_at_step(next) || next == case_.time.steps,
                                   frames_.target());
    if (!step(marcher_.sizes_steps() ? steps_before_statistics() : 0)) {
        trace_failure();
        return;
    }
    const ControlFlags flags = poll_flags();
    if (!is_finished() && (flags.stops || clock_.steps >= case_.time.max_steps)) {
        result_.status = flags.stops ? Status::interrupted : Status::not_converged;
    }
    const bool stops = result_.status != Status::done;
    const bool has_landed = clock_.time() == frames_.target();
    if (has_landed) {
        const Stepper& stepper = *simulation_.stepper;
        frames_.review_landing(clock_, stepper.shortfall(), stepper.has_warned_of_instability(), warnings_);
    }
    const bool is_frame =
        has_landed || frames_.is_due_at_step(clock_.steps) || is_finished() || clock_.steps == pause_step_;
    const bool is_due = is_frame || history_.is_due(clock_.steps);
    if (!is_due && !stops) {
        return;
    }
    // A restart must see nothing of the statistics and the frame that only a stop brings about.
    const std::optional<RestartState> undisturbed = is_due ? std::nullopt : std::optional(marcher_.restart_state());
    if (!inspect()) {
        trace_failure();
        return;
    }
    if (finds_bad_flux()) {
        checkpoint(result_.status, undisturbed);
        record(true);
        return;
    }
    coefficients_.review(marcher_, balance_.last(), clock_.steps, clock_.time(), is_finished(), warnings_);
    if ((has_landed || frames_.is_due_at_step(clock_.steps)) && !is_finished()) {
        frames_.pass_frame(clock_.time(), warnings_);
    }
    if (is_frame || history_.keeps(clock_.steps)) {
        record(is_frame);
    }
    if (stops) {
        checkpoint(result_.status, undisturbed);
        record(true);
    } else if (!is_finished() && is_checkpoint_due()) {
        checkpoint(std::nullopt);
    }
}

bool TimeLoop::inspect() {
    const std::vector<FieldStatistics> fields = marcher_.statistics();
    if (finds_bad_formula() || !balance_.admit(fields)) {
        return false;
    }
    boundaries_.add(fields);
    remember();
    return true;
}

void TimeLoop::remember() {
    was_unstable_ = has_unstable_steps();
    good_clock_ = clock_;
    if (simulation_.keeps_snapshot) {
        marcher_.save();
    }
}

std::vector<double> TimeLoop::boundary_rates() {
    // A step across a jump is too short to tell a rate.
    const bool lacks_step = clock_.steps == 0 || clock_.last_dt < 1e-5 * clock_.largest.dt;
    if (!observer_.wants_boundary_rates || result_.status != Status::done ||
        !(is_finished() || (lacks_step && case_.output.writes_fields()))) {
        return boundaries_.last_rates();
    }
    const Stopwatch stopwatch;
    std::vector<double> rates = boundaries_.present_rates(marcher_, clock_);
    result_.output_seconds += stopwatch.seconds();
    return rates;
}

void TimeLoop::record(bool is_frame) {
    Sample sample{clock_.steps, clock_.time(), clock_.last_dt, is_frame, balance_.last(), read_probes(case_, marcher_)};
    sample.boundary_rates = boundary_rates();
    history_.add(std::move(sample));
    if (is_frame && observer_.frame && last_frame_step_ != clock_.steps) {
        const Stopwatch stopwatch;
        last_frame_step_ = clock_.steps;
        observer_.frame(marcher_, clock_.time());
        result_.output_seconds += stopwatch.seconds();
    }
}

MarchResult TimeLoop::conclude() {
    const bool has_state =
        (result_.status != Status::diverged && result_.status != Status::bad_formula) || simulation_.keeps_snapshot;
    const std::vector<ErrorNorms> errors =
        has_state ? measure_errors(case_, marcher_, clock_.time(), warnings_) : std::vector<ErrorNorms>{};
    result_.fields = balance_.results();
    for (std::size_t field = 0; field < errors.size(); ++field) {
        result_.fields[field].errors = errors[field];
    }
    for (std::size_t field = 0; field < result_.fields.size(); ++field) {
        result_.fields[field].boundaries = boundaries_.flows_of(
            field, has_state ? history_.samples().back().boundary_rates : boundaries_.last_rates());
    }
    result_.clock = clock_;
    result_.history = history_.samples();
    if (result_.status == Status::done) {
        simulation_.stepper->review_march(clock_.time(), warnings_);
        review_flow(clock_.time());
        review_round_off(case_, result_, simulation_.engine.epsilon(), warnings_);
    }
    return result_;
}

}  // namespace fluxmarch
