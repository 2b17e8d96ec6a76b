#include "host/custom/landmarks.hpp"

#include <limits>
#include <utility>

namespace fluxmarch {
namespace {

constexpr double unit_round_off = std::numeric_limits<double>::epsilon();

// At 0, then by orders of magnitude, and then in the middle. It is an end if the range cannot be split.
double split_point(const Interval& range) {
    if (range.low < 0 && range.high > 0) {
        return 0;
    }
    const double near = std::max(range.least_magnitude(), least_resolved_q);
    if (range.magnitude() <= 2 * least_resolved_q) {
        return range.low;
    }
    return range.magnitude() > 8 * near ? std::copysign(std::sqrt(near) * std::sqrt(range.magnitude()), range.middle())
                                        : range.middle();
}

bool is_inside(double q, const Interval& range) { return range.low < q && q < range.high; }
bool keeps_sign(const Interval& values) { return values.low >= 0 || values.high <= 0; }

}  // namespace

double LandmarkSearch::sample(double q) {
    const auto [entry, is_new] = samples_.try_emplace(q);
    return entry->second = is_new ? value_at(q) : entry->second;
}

Bounds LandmarkSearch::bounds_over(const Interval& range) const {
    Domain domain;
    domain.q[0] = range;
    return bounds_of(function_, domain, {Op::q});
}

// Terms that cancel widen the bounds as they do the round-off.
double LandmarkSearch::noise_at(double q, double value) const {
    const double margin = 8 * unit_round_off;
    const Bounds near = bounds_over(Interval::between(q * (1 - margin), q * (1 + margin)));
    return (near.jump == 0 && near.value.is_finite() ? near.value.width() : 0) + margin * std::abs(value);
}

// By bisection, if the slope changes sign between the ends. Otherwise it is the lower end.
double LandmarkSearch::stationary_point(Interval range) const {
    const auto slope_at = [&](double q) { return bounds_over(q).slope.middle(); };
    const double sign = std::copysign(1, slope_at(range.low));
    if (!(sign * slope_at(range.high) < 0)) {
        return range.low;
    }
    for (double middle = split_point(range); is_inside(middle, range); middle = split_point(range)) {
        const double slope = sign * slope_at(middle);
        if (slope == 0) {
            return middle;
        }
        (slope > 0 ? range.low : range.high) = middle;
    }
    return range.least_magnitude() == 0 ? 0 : range.low;
}

// For a range that is too short to split.
void LandmarkSearch::examine_break(const Interval& range, const Bounds& bounds) {
    const double low = sample(range.low);
    const double high = sample(range.high);
    const double below = value_at(range.low - 1e4 * range.width());
    const double above = value_at(range.high + 1e4 * range.width());
    const double size = std::max(std::abs(low), std::abs(high));
    // Clear of the break, since sign() jumps in two halves.
    const double change_nearby = std::fmax(std::abs(below - value_at(range.low - 2e4 * range.width())),
                                           std::abs(above - value_at(range.high + 2e4 * range.width())));
    if (!std::isfinite(low) || !std::isfinite(high)) {
        return;
    }
    if (!bounds.value.is_finite() && size > 1.1 * std::fmax(std::abs(below), std::abs(above))) {
        samples_[std::abs(low) > std::abs(high) ? range.low : range.high] = HUGE_VAL;
    } else if (bounds.jump > 0 && std::abs(high - low) > 1e-9 * size + change_nearby) {
        jumps_.push_back(range);
    }
}

void LandmarkSearch::examine(const Interval& range, std::vector<Piece>& open) {
    const double low = sample(range.low);
    const double high = sample(range.high);
    const double middle = split_point(range);
    if (!std::isfinite(low) && !std::isfinite(high) && !std::isfinite(value_at(middle))) {
        return;
    }
    const Bounds bounds = bounds_over(range);
    const bool is_continuous = std::isfinite(low) && std::isfinite(high) && bounds.value.is_finite() &&
                               bounds.jump == 0 && !bounds.may_be_undefined;
    const double change =
        is_continuous && bounds.slope.is_finite() ? bounds.slope.magnitude() * range.width() : HUGE_VAL;
    if (is_continuous && (keeps_sign(bounds.slope) || change <= 100 * unit_round_off * std::abs(low))) {
        return;
    }
    if (is_continuous && bounds.curvature.is_finite() && keeps_sign(bounds.curvature)) {
        sample(stationary_point(range));
    } else if (is_inside(middle, range)) {
        open.push_back({range, change, bounds.jump > 0 && std::isfinite(bounds.jump)});
    } else {
        examine_break(range, bounds);
    }
}

std::size_t LandmarkSearch::scan(const Interval& range, std::size_t most_pieces) {
    const std::size_t earlier_jumps = jumps_.size();
    std::size_t count = 0;
    std::vector<Piece> open;
    examine(range, open);
    while (!open.empty()) {
        if (open.size() > most_pieces) {
            std::stable_sort(open.begin(), open.end(),
                             [](const auto& a, const auto& b) { return a.change > b.change; });
            const double usual = open[3 * open.size() / 4].change;
            const auto is_usual = [&](const Piece& piece) { return piece.change <= 16 * usual; };
            for (; !open.empty() && is_usual(open.back()); open.pop_back()) {
                count += open.back().may_jump ? 1 : 0;
            }
        }
        for (const Piece& piece : std::exchange(open, {})) {
            const double middle = split_point(piece.range);
            examine({piece.range.low, middle}, open);
            examine({middle, piece.range.high}, open);
        }
    }
    const auto first = samples_.lower_bound(range.low);
    const auto end = samples_.upper_bound(range.high);
    count += turns_among(first, end).size() + jumps_.size() - earlier_jumps;
    for (auto entry = first; std::next(entry) != end; ++entry) {
        count += std::isfinite(entry->second) && !std::isfinite(std::next(entry)->second) ? 1 : 0;
    }
    return count;
}

// A turn counts once the function has come back from it by more than round-off.
std::vector<double> LandmarkSearch::turns_among(Samples::const_iterator first, Samples::const_iterator end) const {
    std::vector<double> turns;
    double trend = 0;
    for (auto extreme = first, entry = first; entry != end; ++entry) {
        const double change = entry->second - extreme->second;
        if (!std::isfinite(change)) {
            trend = 0;
            extreme = entry;
        } else if (trend * change > 0) {
            extreme = entry;
        } else if (change != 0 && std::abs(change) > noise_at(entry->first, entry->second) +
                                                         noise_at(extreme->first, extreme->second)) {
            if (trend != 0) {
                // Round-off flattens a smooth extreme, so only the slope can place it.
                const double noise = 8 * unit_round_off * std::abs(extreme->second);
                auto before = std::prev(extreme);
                while (before != first && std::abs(before->second - extreme->second) <= noise) {
                    --before;
                }
                const double refined = stationary_point({before->first, entry->first});
                const bool is_as_far =
                    refined != before->first && trend * (extreme->second - value_at(refined)) <= noise;
                turns.push_back(is_as_far ? refined : extreme->first);
            }
            trend = std::copysign(1, change);
            extreme = entry;
        }
    }
    return turns;
}

Landmarks LandmarkSearch::landmarks() const {
    Landmarks found{turns_among(samples_.begin(), samples_.end()), jumps_, {}};
    const auto has_value = [](const auto& entry) { return std::isfinite(entry.second); };
    for (auto entry = std::find_if(samples_.begin(), samples_.end(), has_value); entry != samples_.end();) {
        const auto gap = std::find_if_not(entry, samples_.end(), has_value);
        entry = std::find_if(gap, samples_.end(), has_value);
        if (entry != samples_.end()) {
            const double middle = Interval(gap->first, std::prev(entry)->first).middle();
            found.singularities.push_back(std::isfinite(value_at(middle)) ? gap->first : middle);
        }
    }
    return found;
}

}  // namespace fluxmarch
