#include "host/stepping/frame_schedule.hpp"

#include <fmt/format.h>

#include "host/text/words.hpp"

namespace fluxmarch {

bool FrameSchedule::is_due_at_step(Index step) const {
    const std::optional<Index> every = case_.output.every_steps;
    return every && step % *every == 0 && frames_ <= most_frames;
}

void FrameSchedule::move_to(double time, bool is_at_frame) {
    const OutputSettings& output = case_.output;
    const double end = case_.time.end.value_or(HUGE_VAL);
    // Frames that only round-off parts from one another, or from the end, are one.
    const double spacing = std::min(output.every.value_or(HUGE_VAL), end);
    const double slack = output.every ? 1e-9 * spacing : 1e-14 * time;
    const double passed = time + (is_at_frame ? slack : 0);
    double next = HUGE_VAL;
    if (output.every) {
        double number = std::floor(passed / *output.every);
        while (number * *output.every <= passed) {
            ++number;
        }
        next = number * *output.every;
    }
    if (const auto listed = std::upper_bound(output.times.begin(), output.times.end(), passed);
        listed != output.times.end()) {
        next = std::min(next, *listed);
    }
    next = std::min(frames_ <= most_frames ? next : HUGE_VAL, pause_ > passed ? pause_ : HUGE_VAL);
    last_target_ = time;
    passed_ = passed;
    target_ = next < end - std::max(slack, 1e-14 * next) ? next : end;
}

void FrameSchedule::pause_at(double time) {
    if (std::exchange(pause_, time) != time) {
        move_to(last_target_, passed_ > last_target_);
    }
}

void FrameSchedule::pass_frame(double time, Warnings& warnings) {
    if (time != pause_ && ++frames_ == most_frames + 1) {
        warnings.add(
            case_.output.frames_origin,
            fmt::format("the run has reached the limit of {} at t = {:g}, and writes only its last one. Give a "
                        "longer gap between frames",
                        counted(most_frames, "frame"), time));
    }
    if (time == target_ || frames_ > most_frames) {
        move_to(time, true);
    }
}

void FrameSchedule::review_landing(const Clock& clock, double shortfall, bool is_unstable, Warnings& warnings) {
    const double wanted = clock.last_dt + shortfall;
    const bool matters =
        is_unstable ? shortfall > 1e-3 * wanted : shortfall > 0.1 * (target_ - last_target_ + shortfall);
    if (has_warned_ || !matters || target_ == case_.time.end || !(case_.time.dt || case_.time.cfl)) {
        return;
    }
    // A listed time shortens one step, and a period one in every few.
    has_warned_ = is_unstable || case_.output.every;
    if (has_warned_) {
        warnings.add(
            case_.output.frames_origin,
            fmt::format("frames shorten the steps: one of {:.4g} was cut to {:.4g} to end at a frame, so this is "
                        "not a run at the given {}. output.every_steps shortens no step",
                        wanted, clock.last_dt, case_.time.dt ? "dt" : "cfl"));
    }
}

void FrameSchedule::keep(Archive& archive) {
    if (!archive.is_loading || archive.has("march/frames")) {
        archive("march/frames", frames_);
    }
}

void refuse_too_many_frames(const Case& description, double dt, double margin) {
    const TimeSettings& time = description.time;
    const OutputSettings& output = description.output;
    const double steps = time.steps ? static_cast<double>(*time.steps) : *time.end / dt / margin;
    const double length = time.end ? *time.end : steps * dt / margin;
    const double timed = output.every && length > 0 ? length / *output.every : 0;
    const double frames = std::max(time.steps ? std::min(timed, steps) : timed,
                                   output.every_steps ? steps / static_cast<double>(*output.every_steps) : 0);
    if (frames > most_frames) {
        throw InputError(output.frames_origin, too_many_frames(frames));
    }
}

}  // namespace fluxmarch
