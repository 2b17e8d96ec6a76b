#include "host/march/steady_solve.hpp"

#include "host/march/boundary_balance.hpp"
#include "host/march/growth_watch.hpp"
#include "host/problem/observations.hpp"
#include "host/steady/residual_watch.hpp"
#include "host/stepping/archived_records.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {
namespace {

class SteadySolve {
public:
    SteadySolve(Simulation& simulation, const MarchObserver& observer, Warnings& warnings)
        : simulation_(simulation),
          case_(simulation.description),
          marcher_(*simulation.marcher),
          iteration_(*simulation.iteration),
          observer_(observer),
          warnings_(warnings),
          residuals_(iteration_.measure()),
          watch_(case_, residuals_, simulation.engine.epsilon(), iteration_.patience()),
          boundaries_(case_, simulation.engine.epsilon()) {}

    MarchResult run(Restart* restart) {
        CflPolicy(case_, marcher_.rates()).review_mesh(marcher_.rates(), warnings_);
        if (restart != nullptr) {
            resume(*restart);
        }
        const Stopwatch stopwatch;
        record(restart == nullptr);
        for (is_finished_ = is_at_rest(residuals_); !is_finished_;) {
            advance();
        }
        result_.march_seconds = stopwatch.seconds();
        return conclude();
    }

private:
    void keep_all(Archive& archive) {
        keep(archive, result_.clock);
        history_.keep(archive);
        boundaries_.keep(archive, history_);
        watch_.keep(archive);
        iteration_.keep(archive);
    }

    void resume(Restart& restart) {
        keep_all(restart.archive);
        if (!restart.has_same_probes) {
            history_.forget_probes(case_.output.probes.size());
        }
        restart.load_state();
        marcher_.resume(0, std::nullopt);
        residuals_ = iteration_.measure();
    }

    // The direct method has nothing to go on from but its factors.
    void checkpoint_if_due() {
        const bool is_cut_short =
            result_.status == Status::interrupted ||
            (result_.status == Status::not_converged && result_.clock.steps >= case_.time.max_steps);
        if (!observer_.checkpoint || case_.is_solved_directly()) {
            return;
        }
        const bool is_asked = observer_.asks_for_checkpoint && observer_.asks_for_checkpoint();
        if (is_finished_ ? is_cut_short : is_asked || since_checkpoint_.seconds() >= seconds_between_checkpoints) {
            Archive archive;
            keep_all(archive);
            observer_.checkpoint(std::move(archive), is_finished_ ? std::optional(result_.status) : std::nullopt);
            since_checkpoint_ = {};
        }
    }

    void finish(Status status, const std::string& obstacle = "") {
        is_finished_ = true;
        result_.status = status;
        result_.obstacle = obstacle;
    }

    // The residual falls by a steady factor each step, so its logarithm tells the time.
    double share_done() const {
        const double goal = std::max(case_.steady->tolerance, simulation_.engine.epsilon());
        return std::clamp(std::log(watch_.relative(residuals_)) / std::log(goal), 1e-3, 1.0);
    }

    void advance() {
        Clock& clock = result_.clock;
        if (!iteration_.advance()) {
            finish(Status::not_converged, "its matrix is singular");
            return;
        }
        ++clock.steps;
        clock.evaluations += case_.is_solved_directly() ? 1 : integrator_of(case_.time.integrator).stage_count;
        if (observer_.progress && !observer_.progress(clock, share_done())) {
            finish(Status::interrupted);
        } else if (clock.steps >= case_.time.max_steps) {
            finish(Status::not_converged, "it reached steady.max_steps");
        } else if (clock.steps % iteration_.stride() != 0) {
            return;
        }
        inspect();
    }

    void inspect() {
        using Verdict = ResidualWatch::Verdict;
        const Residuals residuals = iteration_.measure();
        const Verdict verdict = watch_.judge(residuals, result_.clock.steps, iteration_);
        if (verdict == Verdict::diverged) {
            note_divergence();
            return;
        }
        residuals_ = residuals;
        if (verdict == Verdict::converged) {
            const std::string objection = iteration_.review(result_.clock.steps, watch_.spans(residuals), warnings_);
            finish(objection.empty() ? Status::done : Status::not_converged, objection);
        } else if (verdict == Verdict::stalled && !is_finished_) {
            finish(Status::not_converged, "its residual has stopped falling");
        }
        record(is_finished_);
        checkpoint_if_due();
    }

    void note_divergence() {
        finish(Status::diverged, "its residual has grown over 1e12 times");
        const Extreme worst = largest_value(case_, marcher_);
        result_.divergence = {result_.clock.steps, 0, case_.centre(worst.cell), result_.obstacle};
        result_.clock.steps = last_good_.step;
        if (simulation_.keeps_snapshot) {
            marcher_.restore();
        }
        last_good_.is_frame = true;
        history_.add(last_good_);
    }

    void record(bool is_at_an_end) {
        const Index step = result_.clock.steps;
        last_good_ = {
            step, 0, 0, is_at_an_end, marcher_.statistics(), read_probes(case_, marcher_), watch_.relative(residuals_)};
        const bool is_kept = is_at_an_end || history_.keeps(step);
        last_good_.boundary_rates = is_kept && observer_.wants_boundary_rates
                                        ? boundaries_.present_rates(marcher_, result_.clock)
                                        : boundaries_.last_rates();
        if (simulation_.keeps_snapshot) {
            marcher_.save();
        }
        if (is_kept) {
            history_.add(last_good_);
        }
    }

    MarchResult conclude() {
        result_.history = history_.samples();
        for (std::size_t field = 0; field < residuals_.size(); ++field) {
            const FieldStatistics& last = last_good_.fields[field];
            const Residual& residual = residuals_[field];
            result_.fields.push_back(
                {last,
                 residual.gross > 0 ? std::abs(residual.net) / residual.gross : 0,
                 std::max(largest_magnitude(result_.history.front().fields[field]), largest_magnitude(last)),
                 {},
                 0,
                 boundaries_.flows_of(field, last_good_.boundary_rates)});
        }
        if (result_.status != Status::diverged || simulation_.keeps_snapshot) {
            const std::vector<ErrorNorms> errors = measure_errors(case_, marcher_, 0, warnings_);
            for (std::size_t field = 0; field < errors.size(); ++field) {
                result_.fields[field].errors = errors[field];
            }
            const Stopwatch stopwatch;
            if (observer_.frame) {
                observer_.frame(marcher_, 0);
            }
            result_.output_seconds = stopwatch.seconds();
        }
        return result_;
    }

    Simulation& simulation_;
    const Case& case_;
    Marcher& marcher_;
    Iteration& iteration_;
    const MarchObserver& observer_;
    Warnings& warnings_;

    Residuals residuals_;
    ResidualWatch watch_;
    BoundaryBalance boundaries_;
    bool is_finished_ = false;
    Sample last_good_;
    History history_{0, true};
    MarchResult result_;
    Stopwatch since_checkpoint_;
};

}  // namespace

MarchResult solve_steady(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart) {
    return SteadySolve(simulation, observer, warnings).run(restart);
}

}  // namespace fluxmarch
