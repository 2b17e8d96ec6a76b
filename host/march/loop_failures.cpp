// How a march finds where, and why, it went wrong.
#include "host/march/divergence.hpp"
#include "host/march/time_loop.hpp"
#include "host/problem/problem.hpp"

namespace fluxmarch {

bool TimeLoop::finds_bad_formula() {
    try {
        refuse_faulty_formula(case_, marcher_);
        refuse_time_beyond_data(case_, clock_.time());
        return false;
    } catch (const InputError& error) {
        result_.obstacle = error.what();
        return true;
    }
}

bool TimeLoop::has_unstable_steps() const {
    return simulation_.stepper->has_warned_of_instability() && (was_unstable_ || std::isfinite(clock_.largest.cfl));
}

void TimeLoop::blame_formula(const FluxWatch::Complaint& complaint) {
    if (complaint) {
        result_.obstacle = *complaint;
        result_.status = Status::bad_formula;
    }
}

bool TimeLoop::finds_bad_flux() {
    if (!has_unstable_steps()) {
        blame_formula(fluxes_.review(marcher_, balance_.last().front(), clock_.steps, clock_.time(), is_finished()));
    }
    return result_.status == Status::bad_formula;
}

void TimeLoop::trace_failure() {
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
    const FluxWatch::Complaint of_values = doubts_fluxes ? fluxes_.blame_values(marcher_, clock_.time()) : std::nullopt;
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

}  // namespace fluxmarch
