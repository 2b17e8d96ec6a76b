// When frames are due: at multiples of a time, at listed times, or after so many steps.
#pragma once

#include "host/stepping/stepper.hpp"

namespace fluxmarch {

class FrameSchedule {
public:
    explicit FrameSchedule(const Case& description) : case_(description) { move_to(0, true); }

    // The next time at which a step has to end: that of a frame, or the end of the run.
    double target() const { return target_; }
    bool is_due_at_step(Index step) const;

    // One more time that counts as listed, until the next call.
    void pause_at(double time);
    bool has_passed(double time) const { return time <= passed_; }

    // Goes on from a time, which may be that of a frame.
    void move_to(double time, bool is_at_frame);
    // The same after a frame of the march. Beyond the limit on frames, only the last is due.
    void pass_frame(double time, Warnings& warnings);
    // For a step that ended at the target, and fell `shortfall` short of the one that the case asks for.
    void review_landing(const Clock& clock, double shortfall, bool is_unstable, Warnings& warnings);

    void keep(Archive& archive);

private:
    const Case& case_;
    double target_ = 0;
    double last_target_ = 0;
    // The last frame's time, with the round-off within which others are the same one.
    double passed_ = 0;
    double pause_ = HUGE_VAL;
    Index frames_ = 1;
    bool has_warned_ = false;
};

// Throws InputError if steps of about `dt` would make over `margin` times the frames that a run may have.
void refuse_too_many_frames(const Case& description, double dt, double margin);

}  // namespace fluxmarch
