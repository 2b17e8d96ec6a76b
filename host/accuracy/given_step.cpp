#include "host/accuracy/given_step.hpp"

#include <utility>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

// The forcing term over time at one place, as the given steps see it and as it is.
class SampledForcing {
public:
    SampledForcing(ForcingTerm& term, const Point& place, int order) : term_(term), place_(place), order_(order) {}

    // Data that take this many short steps are far from resolved, and the rest of the run adds nothing.
    bool is_hopeless() const { return short_steps_ > 200'000; }
    double error() const { return error_ + lag_; }
    double integral() const { return integral_; }

    void add(const Interval& step) {
        if (order_ == 1) {
            // Euler's errors cancel from step to step, but for this.
            lag_ = std::max(lag_, step.width() / 2 * std::abs(at(step.high) - at(0)));
        }
        double exact = 0;
        for (double time = step.low; time < step.high && !is_hopeless();) {
            StepLimit limit{HUGE_VAL, step.high};
            term_.restrict(time, Order::higher, limit, repeated_);
            const Interval part(time, std::min(time + limit.dt, limit.stop));
            exact += by_simpson(part);
            integral_ += std::abs(by_simpson(part));
            short_steps_ += part.high < step.high ? 1 : 0;
            time = part.high;
        }
        error_ += std::abs((order_ > 2 ? by_simpson(step) : step.width() * (at(step.low) + at(step.high)) / 2) - exact);
    }

private:
    double at(double time) const {
        const double value = term_.expression()({place_, time}) - term_.base();
        return std::isfinite(value) ? value : 0;
    }

    double by_simpson(const Interval& span) const {
        return span.width() * (at(span.low) + 4 * at(span.middle()) + at(span.high)) / 6;
    }

    ForcingTerm& term_;
    Point place_;
    int order_;
    Warnings repeated_;
    Index short_steps_ = 0;
    double error_ = 0;
    double lag_ = 0;
    double integral_ = 0;
};

}  // namespace

void review_given_step(const TimeSettings& time, double end, ForcingTerm& term, Warnings& warnings) {
    const double dt = *time.dt;
    if (term.suits_euler_throughout(dt)) {
        return;
    }
    double error = 0;
    double integral = 0;
    for (int place = 0; place < (depends_on_place(term.expression()) ? 8 : 1); ++place) {
        SampledForcing sampled(term, spread_point(term.domain(), place).place, integrator_of(time.integrator).order);
        for (double start = 0; start < end && !sampled.is_hopeless();) {
            const double next = std::min(start + dt, end);
            sampled.add({std::exchange(start, next), next});
        }
        error += sampled.error();
        integral += sampled.integral();
    }
    if (term.weight() * error > 10 * time.tolerance * integral) {
        warnings.add(
            term.origin(),
            fmt::format("time.dt = {:g} does not resolve how this changes in time, and misses about {:.2g}% of "
                        "it. Give a smaller dt, or leave dt out so that the steps follow the data",
                        dt, std::min(100 * error / integral, 99.0)));
    }
}

}  // namespace fluxmarch
