// What a march keeps in a checkpoint, and when.
#include "host/march/time_loop.hpp"
#include "host/stepping/archived_records.hpp"

namespace fluxmarch {

void TimeLoop::keep_all(Archive& archive) {
    keep(archive, clock_);
    archive("march/last_frame_step", last_frame_step_);
    balance_.keep(archive);
    history_.keep(archive);
    boundaries_.keep(archive, history_);
    frames_.keep(archive);
}

void TimeLoop::resume(Restart& restart) {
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

Archive TimeLoop::archive(const std::optional<RestartState>& restart) {
    Archive archive;
    keep_all(archive);
    double seconds = march_seconds();
    archive("march/seconds", seconds);
    RestartState state = restart ? *restart : marcher_.restart_state();
    keep(archive, state);
    simulation_.stepper->keep(archive);
    return archive;
}

void TimeLoop::checkpoint(std::optional<Status> status, const std::optional<RestartState>& restart) {
    if (!observer_.checkpoint) {
        return;
    }
    const Stopwatch stopwatch;
    observer_.checkpoint(archive(restart), status);
    result_.output_seconds += stopwatch.seconds();
    saved_time_ = clock_.time();
    since_checkpoint_ = {};
    coordinator_.clear_checkpoint_flag();
}

bool TimeLoop::is_checkpoint_due() const {
    const std::optional<double> every = case_.output.checkpoint_every;
    return coordinator_.agreed_flags().saves ||
           (every && std::floor(clock_.time() / *every + 1e-9) > std::floor(saved_time_ / *every + 1e-9));
}

ControlFlags TimeLoop::poll_flags() {
    const bool is_asked = observer_.asks_for_checkpoint && observer_.asks_for_checkpoint();
    const bool is_time = !case_.output.checkpoint_every && clock_.steps % History::longest_gap == 0 &&
                         since_checkpoint_.seconds() >= seconds_between_checkpoints;
    const bool stops = observer_.progress && !observer_.progress(clock_, share_done());
    return coordinator_.raise_flags({stops, is_asked || is_time});
}

}  // namespace fluxmarch
