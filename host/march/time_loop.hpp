// A march in time, which may pause between steps.
#pragma once

#include "host/accuracy/coefficient_watch.hpp"
#include "host/accuracy/gas_watch.hpp"
#include "host/custom/flux_watch.hpp"
#include "host/march/boundary_balance.hpp"
#include "host/march/field_balance.hpp"
#include "host/march/march.hpp"
#include "host/stepping/frame_schedule.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

// A march stops as for a frame at the first of these that it comes to.
struct Pause {
    double time = HUGE_VAL;
    Index step = std::numeric_limits<Index>::max();
    // Asked after each step, if given. If it says false, the march pauses after one more.
    std::function<bool(const Clock&)> goes_on{};
};

class TimeLoop {
public:
    // The arguments must outlive it, but for the restart.
    TimeLoop(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart);

    // Until the pause, the case's end or a failure.
    void advance_to(const Pause& pause = {});
    // `write` puts other fields into the marcher, during a pause. The march goes on from them, even after a failure.
    void replace_fields(const std::function<void()>& write);

    const Clock& clock() const { return clock_; }
    Status status() const { return result_.status; }
    bool has_come_to(const Pause& pause) const { return clock_.steps >= pause.step || frames_.has_passed(pause.time); }
    bool is_finished() const;

    // Its part of a checkpoint. It must be paused or finished.
    Archive archive(const std::optional<RestartState>& restart = std::nullopt);
    MarchResult conclude();

private:
    // time_loop.cpp
    double march_seconds() const;
    // At the first state and the last, for flows that the scheme does not suit.
    void review_flow(double duration);
    double share_done() const;
    bool is_last_step() const;
    // How many steps may follow the next one before the host reads the fields.
    Index steps_before_statistics() const;
    bool step(Index undisturbed = 0);
    void advance();
    // Takes statistics, and keeps the state as the last good one if they are sound.
    bool inspect();
    void remember();
    std::vector<double> boundary_rates();
    void record(bool is_frame);

    // loop_checkpoints.cpp
    void keep_all(Archive& archive);
    void resume(Restart& restart);
    // It must follow inspect().
    void checkpoint(std::optional<Status> status, const std::optional<RestartState>& restart = std::nullopt);
    // It must follow inspect(), whose reduction brings the flags of the other ranks.
    bool is_checkpoint_due() const;
    // Signals and wall clocks differ between ranks, so the ranks act only on flags that all know of.
    // A checkpoint waits for a step that takes statistics anyway, and so changes no result.
    ControlFlags poll_flags();

    // loop_failures.cpp
    bool finds_bad_formula();
    // Steps that are too long lead to states for which no formula is to blame. An infinite rate is not such a step.
    bool has_unstable_steps() const;
    void blame_formula(const FluxWatch::Complaint& complaint);
    bool finds_bad_flux();
    // Goes over the last steps again, one by one, to find the first bad one.
    void trace_failure();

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
    Index pause_step_ = 0;
};

}  // namespace fluxmarch
