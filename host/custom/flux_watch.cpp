#include "host/custom/flux_watch.hpp"

#include <set>

#include <fmt/format.h>

#include "host/support/range.hpp"

namespace fluxmarch {
namespace {

// In updates of one field in one cell.
constexpr double work_of_close_look = 3e5;
constexpr Index most_states_at_failure = 1 << 18;
constexpr Index least_steps_between_looks = 128;
constexpr std::size_t most_segments = 4;

template <class Check>
FluxWatch::Complaint first_complaint(const std::vector<FieldState>& states, const Check& check) {
    FluxWatch::Complaint complaint;
    for (auto state = states.begin(); state != states.end() && !complaint; ++state) {
        complaint = check(*state);
    }
    return complaint;
}

}  // namespace

FluxWatch::FluxWatch(const Case& description, Marcher& marcher) : case_(description) {
    if (description.equation.info.is_formula) {
        checks_.emplace(description);
        for (const FieldStatistics& field : marcher.statistics()) {
            first_magnitude_ = std::max({first_magnitude_, -field.min, field.max});
        }
    }
}

std::string FluxWatch::moment_text(double time) const {
    return case_.steady ? "which the solve reached" : fmt::format("which the run reached by t = {:g}", time);
}

Index FluxWatch::affordable_states(double work) const {
    return static_cast<Index>(std::clamp(work / checks_->cost_of_waves(), 4.0, 1024.0));
}

// A scalar takes every value between its extremes, if only inside a shock. Its states rise.
std::vector<FieldState> FluxWatch::states(Marcher& marcher, double time, Index count) const {
    const bool is_system = case_.equation.info.is_system;
    std::vector<FieldState> found = cell_states(case_, marcher, is_system ? count : 0);
    const std::vector<FieldState> outside = boundary_states(case_, time);
    found.insert(found.end(), outside.begin(), outside.end());
    if (is_system || found.empty()) {
        return found;
    }
    std::sort(found.begin(), found.end());
    const Interval range(found.front().front(), found.back().front());
    if (case_.equation.wave_speed) {
        for (int sample = 1; sample < 64; ++sample) {
            found.push_back({range.at(sample / 64.0)});
        }
        for (const Knot<double>& knot : case_.equation.flux_program.knots[slope_curve]) {
            found.insert(found.end(), range.holds(knot.q) ? 1 : 0, {knot.q});
        }
    }
    std::sort(found.begin(), found.end());
    return found;
}

FluxWatch::Complaint FluxWatch::check_values(const std::vector<FieldState>& states, const std::string& when,
                                             bool as_written) const {
    const Complaint complaint =
        first_complaint(states, [&](const FieldState& state) { return checks_->of_values(state, when, as_written); });
    return complaint || states.empty() || case_.equation.info.is_system
               ? complaint
               : checks_->of_range({states.front().front(), states.back().front()}, when);
}

FluxWatch::Complaint FluxWatch::check_waves(const std::vector<FieldState>& states, const std::string& when) const {
    Complaint complaint =
        first_complaint(states, [&](const FieldState& state) { return checks_->of_waves(state, when); });
    // The states between the extremes of a field arise inside a shock.
    std::set<std::pair<const FieldState*, const FieldState*>> seen;
    const std::size_t fields = case_.equation.info.is_system && !states.empty() ? case_.fields.size() : 0;
    for (std::size_t field = 0; field < fields && !complaint && seen.size() < most_segments; ++field) {
        const auto [least, largest] = std::minmax_element(
            states.begin(), states.end(), [&](const auto& a, const auto& b) { return a[field] < b[field]; });
        if ((*least)[field] < (*largest)[field] && seen.emplace(&*least, &*largest).second) {
            complaint = checks_->of_waves_between(*least, *largest, when);
        }
    }
    return complaint;
}

void FluxWatch::review_start(Marcher& marcher) const {
    if (!checks_) {
        return;
    }
    const std::string when = "which lies within the initial and boundary data";
    const std::vector<FieldState> first = states(marcher, 0, affordable_states(work_of_close_look));
    Complaint complaint = check_values(first, when, true);
    complaint = complaint ? complaint : check_waves(first, when);
    if (!complaint && !case_.is_solved_directly() && !std::isfinite(marcher.rates().total)) {
        complaint = blame_values(marcher, 0);
    }
    if (complaint) {
        throw InputError(*complaint);
    }
}

FluxWatch::Complaint FluxWatch::review(Marcher& marcher, const FieldStatistics& first_field, Index step, double time,
                                       bool is_last) {
    if (!checks_) {
        return std::nullopt;
    }
    if (step < std::max(next_look_, least_steps_between_looks) && !is_last) {
        // Under a given dt, Godunov's flux could cross a jump unseen.
        return case_.equation.info.is_system ? std::nullopt
                                             : checks_->of_range({first_field.min, first_field.max}, moment_text(time));
    }
    // A look takes a hundredth of the work of the steps that follow it.
    const auto fields = static_cast<double>(case_.fields.size());
    const double work_of_step = fields * static_cast<double>(case_.cell_count());
    const double least_work = (2 * fields + 4 + most_segments * FluxChecks::states_between) * checks_->cost_of_waves();
    const Index gap =
        std::max({least_steps_between_looks, step / 4, static_cast<Index>(100 * least_work / work_of_step)});
    next_look_ = step + gap;
    const std::vector<FieldState> now =
        states(marcher, time, affordable_states(0.005 * work_of_step * static_cast<double>(gap)));
    const Complaint complaint = check_values(now, moment_text(time), false);
    return complaint ? complaint : check_waves(now, moment_text(time));
}

FluxWatch::Complaint FluxWatch::blame_values(Marcher& marcher, double time) const {
    if (!checks_) {
        return std::nullopt;
    }
    Range data{0, first_magnitude_};
    for (const FieldState& state : boundary_states(case_, time)) {
        data.add_all(state);
    }
    // A state that has blown up overflows any flux.
    const auto has_blown_up = [&](const FieldState& state) {
        return std::any_of(state.begin(), state.end(),
                           [&](double value) { return std::abs(value) > 1e6 * data.magnitude(); });
    };
    const FieldState fault = marcher.take_flux_fault();
    const std::string when = moment_text(time);
    const std::vector<FieldState> now = states(marcher, time, most_states_at_failure);
    if (has_blown_up(fault) || std::any_of(now.begin(), now.end(), has_blown_up)) {
        return std::nullopt;
    }
    Complaint complaint = check_values(now, when, false);
    if (complaint || fault.empty()) {
        return complaint;
    }
    complaint = checks_->of_values(fault, when);
    if (!complaint && !case_.equation.info.is_system) {
        // A knot may have been rounded to single precision.
        const double margin = 2e-7 * std::abs(fault.front()) + 1e-36;
        complaint = checks_->of_range({fault.front() - margin, fault.front() + margin}, when);
    }
    return complaint ? complaint : checks_->of_overflow(fault, when);
}

FluxWatch::Complaint FluxWatch::blame_waves(Marcher& marcher, double time, const Complaint& of_values) const {
    if (!checks_) {
        return std::nullopt;
    }
    const std::vector<FieldState> last = states(marcher, time, affordable_states(10 * work_of_close_look));
    const Complaint too_slow = first_complaint(
        last, [&](const FieldState& state) { return checks_->of_wave_speed(state, moment_text(time)); });
    return too_slow ? too_slow : (of_values ? of_values : check_waves(last, moment_text(time)));
}

}  // namespace fluxmarch
