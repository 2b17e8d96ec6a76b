#include "host/stepping/step_levels.hpp"

namespace fluxmarch {
namespace {

// For a whole step that has the cfl at `whole_rate`.
Halvings halvings_at(const List<double>& rates, double whole_rate) {
    // Rates that are a power of 2 apart must have the same levels on all back ends, whatever their round-off.
    constexpr double slack = 1 + 1e-5;
    Halvings halvings{};
    std::transform(rates.begin(), rates.end(), halvings.begin(), [&](double rate) {
        std::uint8_t count = 0;
        while (rate > std::ldexp(slack * whole_rate, count) && count < most_step_classes) {
            ++count;
        }
        return count;
    });
    return halvings;
}

}  // namespace

StepLevels::StepLevels(const StepClasses& classes, const std::vector<ClassRates>& rates, double cfl, double most_cfl)
    : classes_(classes), cfl_(cfl), most_cfl_(most_cfl) {
    for (const ClassRates& own : rates) {
        expected_.push_back(at_start_.emplace_back(own.present).total);
    }
}

List<double> StepLevels::closed_rates() const {
    List<double> rates = expected_;
    for (int own = rates.count() - 2; own >= 0; --own) {
        rates[own] = std::max(rates[own], rates[own + 1]);
    }
    for (int own = 1; own < rates.count(); ++own) {
        rates[own] = std::max(rates[own], rates[own - 1] / 2);
    }
    return rates;
}

Index StepLevels::updates_with(const Halvings& halvings) const {
    Index updates = 0;
    for (int own = 0; own < classes_.count(); ++own) {
        updates += classes_.sizes[own] << halvings.data()[own];
    }
    return updates;
}

double StepLevels::best_dt() const {
    // A longer step would put off frames, checks and signals for next to nothing.
    constexpr double near_enough = 1.03;
    const List<double> rates = closed_rates();
    if (!std::isnormal(rates.back()) || std::isinf(rates.front())) {
        return cfl_ / rates.front();
    }
    // The best step is at the limit of some class. Each candidate has its cost in unit time, and its rate.
    std::vector<std::pair<double, double>> candidates;
    for (const double rate : rates) {
        for (int halved = 0; std::ldexp(rate, -halved) >= rates.back(); ++halved) {
            const Halvings halvings = halvings_at(rates, std::ldexp(rate, -halved));
            double whole_rate = 0;
            for (int own = 0; own < rates.count(); ++own) {
                whole_rate = std::max(whole_rate, std::ldexp(rates[own], -halvings.data()[own]));
            }
            candidates.emplace_back(whole_rate * static_cast<double>(updates_with(halvings)), whole_rate);
        }
    }
    const double least_cost = std::min_element(candidates.begin(), candidates.end())->first;
    double chosen = 0;
    for (const auto& [cost, rate] : candidates) {
        chosen = cost <= near_enough * least_cost ? std::max(chosen, rate) : chosen;
    }
    return cfl_ / chosen;
}

const Halvings& StepLevels::divide(double dt) {
    dt_ = dt;
    measured_ = at_start_;
    return halvings_ = halvings_at(closed_rates(), cfl_ / dt);
}

bool StepLevels::has_kept_up(const std::vector<ClassRates>& after) {
    bool stands = true;
    for (int own = 0; own < classes_.count(); ++own) {
        const auto& [present, peak] = after.data()[own];
        const double dt = std::ldexp(dt_, -halvings_.data()[own]);
        stands = stands && dt * peak.total <= most_cfl_ && dt * present.total <= allowed_overshoot * most_cfl_;
        measured_[own].merge(peak);
        // The rates of a far too long step say little, so it shrinks by degrees.
        const double rate = std::max(peak.total, present.total);
        expected_[own] = std::max(expected_[own], std::isfinite(rate) ? std::min(rate, 4 * cfl_ / dt) : 2 * cfl_ / dt);
    }
    return stands;
}

Rates StepLevels::rates() const {
    Rates largest;
    for (int own = 0; own < classes_.count(); ++own) {
        const Rates& rates = measured_[own];
        const double share = std::ldexp(1, -halvings_.data()[own]);
        largest.merge({share * rates.total, share * rates.convective, share * rates.diffusive, rates.cell_peclet});
    }
    return largest;
}

Rates rates_of_whole_step(const Case& description, Marcher& marcher) {
    if (!description.step_classes) {
        return marcher.rates();
    }
    StepLevels levels(*description.step_classes, marcher.class_rates(), 1, 1);
    levels.divide(levels.best_dt());
    return levels.rates();
}

}  // namespace fluxmarch
