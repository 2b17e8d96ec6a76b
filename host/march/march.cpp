#include "host/march/march.hpp"

#include "host/accuracy/coefficient_watch.hpp"
#include "host/accuracy/gas_watch.hpp"
#include "host/accuracy/shore_watch.hpp"
#include "host/custom/flux_watch.hpp"
#include "host/march/boundary_balance.hpp"
#include "host/march/divergence.hpp"
#include "host/march/field_balance.hpp"
#include "host/march/round_off.hpp"
#include "host/march/steady_solve.hpp"
#include "host/problem/observations.hpp"
#include "host/problem/problem.hpp"
#include "host/stepping/archived_records.hpp"
#include "host/stepping/frame_schedule.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {
namespace {

class March {
public:
    March(Simulation& simulation, const MarchObserver& observer, Warnings& warnings)
        : simulation_(simulation),
          case_(simulation.description),
          marcher_(*simulation.marcher),
          coordinator_(*simulation.coordinator),
          observer_(observer),
          warnings_(warnings),
          balance_(case_, marcher_.statistics()),
          boundaries_(case_, simulation.engine.epsilon()),
          history_(case_.cell_count()),
          frames_(case_),
          coefficients_(case_),
          gas_(case_),
          fluxes_(case_, marcher_) {}

    MarchResult run(Restart* restart) {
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
        since_start_ = {};
        first_output_ = result_.output_seconds;
        while (!is_finished() && result_.status == Status::done) {
            advance();
            // Statistics end a GPU's launch, and make the host wait.
            if (clock_.steps == 1 && simulation_.engine.kind == BackendKind::cuda) {
                history_.expect_steps(simulation_.stepper->foreseen_steps());
            }
        }
        marcher_.wait();
        const double seconds = march_seconds();
        if (result_.status == Status::done) {
            checkpoint(Status::done);
        }
        result_.march_seconds = seconds;
        return conclude();
    }

private:
    double march_seconds() const {
        return earlier_seconds_ + since_start_.seconds() - (result_.output_seconds - first_output_);
    }

    // At the first state and the last, for flows that the scheme does not suit.
    void review_flow(double duration) {
        gas_.review(marcher_, balance_.last(), duration, warnings_);
        has_warned_of_shore_ = has_warned_of_shore_ || warns_of_shore(case_, balance_.last(), warnings_);
    }

    void keep_all(Archive& archive) {
        keep(archive, clock_);
        archive("march/last_frame_step", last_frame_step_);
        balance_.keep(archive);
        history_.keep(archive);
        boundaries_.keep(archive, history_);
        frames_.keep(archive);
    }

    void resume(Restart& restart) {
        Archive& archive = restart.archive;
        keep_all(archive);
        archive("march/seconds", earlier_seconds_);
        std::optional<RestartState> state;
        if (restart.has_same_rates) {
            keep(archive, state.emplace());
            simulation_.stepper->keep(archive);
        } else {
            clock_.held_rates.reset();
        }
        if (!restart.has_same_probes) {
            history_.forget_probes(case_.output.probes.size() * case_.fields.size());
        }
        restart.load_state();
        marcher_.resume(clock_.time(), state);
        saved_time_ = clock_.time();
        frames_.move_to(clock_.time(), last_frame_step_ == clock_.steps);
    }

    // It must follow inspect().
    void checkpoint(std::optional<Status> status, std::optional<RestartState> restart = std::nullopt) {
        if (!observer_.checkpoint) {
            return;
        }
        double seconds = march_seconds();
        const Stopwatch stopwatch;
        Archive archive;
        keep_all(archive);
        archive("march/seconds", seconds);
        keep(archive, restart ? *restart : restart.emplace(marcher_.restart_state()));
        simulation_.stepper->keep(archive);
        observer_.checkpoint(std::move(archive), status);
        result_.output_seconds += stopwatch.seconds();
        saved_time_ = clock_.time();
        since_checkpoint_ = {};
        coordinator_.clear_checkpoint_flag();
    }

    // It must follow inspect(), whose reduction brings the flags of the other ranks.
    bool is_checkpoint_due() const {
        const std::optional<double> every = case_.output.checkpoint_every;
        return coordinator_.agreed_flags().saves ||
               (every && std::floor(clock_.time() / *every + 1e-9) > std::floor(saved_time_ / *every + 1e-9));
    }

    // Signals and wall clocks differ between ranks, so the ranks act only on flags that all know of.
    // A checkpoint waits for a step that takes statistics anyway, and so changes no result.
    ControlFlags poll_flags() {
        const bool is_asked = observer_.asks_for_checkpoint && observer_.asks_for_checkpoint();
        const bool is_time = !case_.output.checkpoint_every && clock_.steps % History::longest_gap == 0 &&
                             since_checkpoint_.seconds() >= seconds_between_checkpoints;
        const bool stops = observer_.progress && !observer_.progress(clock_, share_done());
        return coordinator_.raise_flags({stops, is_asked || is_time});
    }

    bool is_finished() const {
        return case_.time.end ? clock_.time() == *case_.time.end : clock_.steps == *case_.time.steps;
    }

    double share_done() const {
        return case_.time.end ? clock_.time() / *case_.time.end
                              : static_cast<double>(clock_.steps) / static_cast<double>(*case_.time.steps);
    }

    bool is_last_step() const {
        const TimeSettings& time = case_.time;
        return time.end ? clock_.time() + 1.001 * clock_.last_dt >= *time.end : clock_.steps + 1 == *time.steps;
    }

    // How many steps may follow the next one before the host reads the fields.
    Index steps_before_statistics() const {
        const Index next = clock_.steps + 1;
        Index last = std::min(history_.next_due(next), case_.time.steps.value_or(case_.time.max_steps));
        if (const std::optional<Index> every = case_.output.every_steps) {
            last = std::min(last, divide_up(next, *every) * *every);
        }
        return std::max<Index>(last - next, 0);
    }

    bool step(Index undisturbed = 0) {
        // Under a given dt the rates may have grown unseen, and the summary and the warnings should say so.
        if (case_.time.dt && (is_last_step() || result_.status == Status::diverged)) {
            clock_.held_rates.reset();
        }
        has_stalled_ = !simulation_.stepper->step(marcher_, clock_, frames_.target(), warnings_, undisturbed);
        return !has_stalled_;
    }

    void advance() {
        const Index next = clock_.steps + 1;
        coordinator_.expect_statistics(
            history_.is_due(next) || frames_.is_due_at_step(next) || next == case_.time.steps, frames_.target());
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
        const bool is_frame = has_landed || frames_.is_due_at_step(clock_.steps) || is_finished();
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
        if (is_frame && !is_finished()) {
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

    // Takes statistics, and keeps the state as the last good one if they are sound.
    bool inspect() {
        const std::vector<FieldStatistics> fields = marcher_.statistics();
        if (finds_bad_formula() || !balance_.admit(fields)) {
            return false;
        }
        boundaries_.add(fields);
        remember();
        return true;
    }

    bool finds_bad_formula() {
        try {
            refuse_faulty_formula(case_, marcher_);
            refuse_time_beyond_data(case_, clock_.time());
            return false;
        } catch (const InputError& error) {
            result_.obstacle = error.what();
            return true;
        }
    }

    // Steps that are too long lead to states for which no formula is to blame. An infinite rate is not such a step.
    bool has_unstable_steps() const {
        return simulation_.stepper->has_warned_of_instability() && (was_unstable_ || std::isfinite(clock_.largest.cfl));
    }

    void blame_formula(const FluxWatch::Complaint& complaint) {
        if (complaint) {
            result_.obstacle = *complaint;
            result_.status = Status::bad_formula;
        }
    }

    bool finds_bad_flux() {
        if (!has_unstable_steps()) {
            blame_formula(
                fluxes_.review(marcher_, balance_.last().front(), clock_.steps, clock_.time(), is_finished()));
        }
        return result_.status == Status::bad_formula;
    }

    void remember() {
        was_unstable_ = has_unstable_steps();
        good_clock_ = clock_;
        if (simulation_.keeps_snapshot) {
            marcher_.save();
        }
    }

    // Goes over the last steps again, one by one, to find the first bad one.
    void trace_failure() {
        finds_bad_formula();
        result_.status = Status::diverged;
        if (simulation_.keeps_snapshot) {
            const Index noticed = clock_.steps + (has_stalled_ ? 1 : 0);
            marcher_.restore();
            marcher_.take_flux_fault();
            clock_ = good_clock_;
            while (clock_.steps < noticed && step() && inspect()) {
            }
        }
        const bool doubts_fluxes = result_.obstacle.empty() && !has_unstable_steps();
        const FluxWatch::Complaint of_values =
            doubts_fluxes ? fluxes_.blame_values(marcher_, clock_.time()) : std::nullopt;
        if (result_.obstacle.empty()) {
            result_.divergence = locate_divergence(case_, marcher_, clock_, balance_.failed_species(), has_stalled_);
        } else {
            result_.status = Status::bad_formula;
        }
        if (simulation_.keeps_snapshot) {
            marcher_.restore();
            marcher_.take_fault();
            clock_ = good_clock_;
        }
        if (doubts_fluxes) {
            blame_formula(fluxes_.blame_waves(marcher_, clock_.time(), of_values));
        }
        if (result_.status == Status::bad_formula) {
            result_.divergence.reset();
        }
        clock_ = good_clock_;
        if (!simulation_.keeps_snapshot) {
            return;
        }
        if (result_.status == Status::bad_formula) {
            checkpoint(result_.status);
        }
        record(true);
    }

    std::vector<double> boundary_rates() {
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

    void record(bool is_frame) {
        Sample sample{clock_.steps, clock_.time(),   clock_.last_dt,
                      is_frame,     balance_.last(), read_probes(case_, marcher_)};
        sample.boundary_rates = boundary_rates();
        history_.add(std::move(sample));
        if (is_frame && observer_.frame && last_frame_step_ != clock_.steps) {
            const Stopwatch stopwatch;
            last_frame_step_ = clock_.steps;
            observer_.frame(marcher_, clock_.time());
            result_.output_seconds += stopwatch.seconds();
        }
    }

    MarchResult conclude() {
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

    Simulation& simulation_;
    const Case& case_;
    Marcher& marcher_;
    Coordinator& coordinator_;
    const MarchObserver& observer_;
    Warnings& warnings_;

    Clock clock_;
    Clock good_clock_;
    bool has_stalled_ = false;
    bool has_warned_of_shore_ = false;
    // By the last good step.
    bool was_unstable_ = false;
    Index last_frame_step_ = -1;
    FieldBalance balance_;
    BoundaryBalance boundaries_;
    History history_;
    FrameSchedule frames_;
    CoefficientWatch coefficients_;
    GasWatch gas_;
    FluxWatch fluxes_;
    MarchResult result_;
    Stopwatch since_start_;
    double first_output_ = 0;
    // Of the march before a restart.
    double earlier_seconds_ = 0;
    Stopwatch since_checkpoint_;
    double saved_time_ = 0;
};

}  // namespace

MarchResult march(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart) {
    if (!simulation.description.steady) {
        return March(simulation, observer, warnings).run(restart);
    }
    FluxWatch fluxes(simulation.description, *simulation.marcher);
    MarchResult result = solve_steady(simulation, observer, warnings, restart);
    if (result.status != Status::interrupted && result.status != Status::bad_formula) {
        if (const FluxWatch::Complaint complaint = result.status == Status::done
                                                       ? fluxes.review(*simulation.marcher, {}, 0, 0, true)
                                                       : fluxes.blame_values(*simulation.marcher, 0)) {
            result.obstacle = *complaint;
            result.status = Status::bad_formula;
            result.divergence.reset();
        }
    }
    if (result.status == Status::done) {
        std::vector<FieldStatistics> fields;
        std::transform(result.fields.begin(), result.fields.end(), std::back_inserter(fields),
                       std::mem_fn(&FieldResult::statistics));
        CoefficientWatch(simulation.description).review(*simulation.marcher, fields, 0, 0, true, warnings);
    }
    return result;
}

double cell_updates_per_second(const Case& description, const MarchResult& result) {
    const auto updates = static_cast<double>(result.clock.cell_updates(description));
    return updates > 0 ? updates / result.march_seconds : 0;
}

}  // namespace fluxmarch
