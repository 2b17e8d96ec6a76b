// Judges a step by what it did to the fields, where a source or the diffusivity depends on them.
#pragma once

#include "host/accuracy/forcing_term.hpp"
#include "host/accuracy/reaction.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// What the step-size control has learnt from the steps so far. It belongs to the clock, so it is stored and taken back
// with that.
struct StepControlState {
    // The range of each field now, and over the whole run. They are empty until the march begins.
    std::vector<Interval> present;
    std::vector<Interval> seen;
    // The longest steps that are accurate.
    double first_order_dt = HUGE_VAL;
    double higher_order_dt = HUGE_VAL;
    // Stands in for a source's slope where that is infinite.
    double chord_stiffness = HUGE_VAL;
    // The fastest change of any field, over its range.
    double activity = 0;
    // How many steps a jump in a source would have wanted shorter still.
    Index rough_steps = 0;

    double longest(Order order) const { return order == Order::first ? first_order_dt : higher_order_dt; }
    void begin(const std::vector<FieldStatistics>& fields);
};

class FieldControl {
public:
    // `epsilon` is the marcher's round-off, and `horizon` about the length of the run.
    FieldControl(const Case& description, double epsilon, double horizon);

    bool applies() const { return !reactions_.empty() || diffusivity_varies_; }

    // The state of the control after step `number`, which the marcher has just made over `times`, from these rates.
    StepControlState after(Marcher& marcher, Index number, const Interval& times, Order order, const Rates& rates,
                           StepControlState step_control, Warnings& warnings);

private:
    struct Step;
    struct Motion;

    bool limit_unseen(const Interval& times, const Rates& rates, StepControlState& step_control);
    Motion motion_of(int field, const Step& step, const StepControlState& step_control) const;
    void allow_for(const ReactionBounds& bounds, const Motion& motion, const Step& step,
                   StepControlState& step_control) const;
    ReactionBounds judge(Reaction& reaction, const Step& step, StepControlState& step_control,
                         Warnings& warnings) const;
    void judge_sources(const Step& step, StepControlState& step_control, Warnings& warnings);
    void allow_for_coupling(const std::vector<ReactionBounds>& own, const std::vector<ReactionBounds>& cross,
                            const Step& step, StepControlState& step_control) const;
    void judge_diffusivity(const Expression& diffusivity, const Step& step, StepControlState& step_control) const;

    const Case& case_;
    double tolerance_;
    // How much longer than ssprk2's the integrator's steps may be.
    double stretch_;
    double epsilon_;
    double horizon_;
    Domain domain_;
    // The slopes of each source in its own field, and in each other field that it uses.
    std::vector<Reaction> reactions_;
    std::vector<Reaction> couplings_;
    // Sources that use no field. They may still move one that others use.
    std::vector<Reaction> feeds_;
    // Whether each source is linear in its own field, and uses no other.
    bool is_linear_;
    bool diffusivity_varies_;
};

}  // namespace fluxmarch
