#include "host/data/series.hpp"

#include "host/files/file_stamp.hpp"

namespace fluxmarch {

TimeSeries::HullTree::HullTree(const std::vector<double>& leaves) : nodes_(leaves.size()) {
    nodes_.insert(nodes_.end(), leaves.begin(), leaves.end());
    for (std::size_t node = leaves.size(); node-- > 1;) {
        nodes_[node] = hull(nodes_[2 * node], nodes_[2 * node + 1]);
    }
}

Interval TimeSeries::HullTree::widened(Interval range, Index first, Index end) const {
    const auto leaves = static_cast<Index>(nodes_.size()) / 2;
    for (first += leaves, end += leaves; first < end; first /= 2, end /= 2) {
        range = first % 2 == 1 ? hull(range, nodes_.data()[first++]) : range;
        range = end % 2 == 1 ? hull(range, nodes_.data()[--end]) : range;
    }
    return range;
}

TimeSeries::TimeSeries(std::vector<double> its_times, std::vector<double> values, bool holds_values)
    : values_(std::move(values)), of_values_(values_), of_slopes_({}) {
    variables = Variables::only(Op::t);
    times = std::move(its_times);
    is_stepwise = holds_values;
    slopes_.resize(times.size());
    for (std::size_t knot = 0; knot + 1 < times.size() && !is_stepwise; ++knot) {
        slopes_[knot] = (values_[knot + 1] - values_[knot]) / (times[knot + 1] - times[knot]);
    }
    of_slopes_ = HullTree(slopes_);
}

double TimeSeries::value(const Triple<double>& /*place*/, double time) const {
    const auto [knot, share] = moment_of(time);
    const double* const from = values_.data() + knot;
    return share > 0 ? interpolated(from[0], from[1], share) : *from;
}

Interval TimeSeries::range(const Interval& time) const {
    return of_values_.widened(Interval::between(value({}, time.low), value({}, time.high)),
                              moment_of(time.low).snapshot + 1, moment_of(time.high).snapshot + 1);
}

Interval TimeSeries::slope(const Interval& time) const {
    const Index first = moment_of(time.low).snapshot;
    return of_slopes_.widened(slopes_.data()[first], first,
                              std::lower_bound(times.begin(), times.end(), time.high) - times.begin());
}

// From each stop, it goes on as long as one line from there passes all knots closely enough.
std::vector<double> TimeSeries::stops(double error) const {
    std::vector<double> found;
    std::size_t last = 0;
    Interval slopes = Interval::whole();
    for (std::size_t knot = 1; knot < times.size(); ++knot) {
        const auto slope_to = [&](double offset) {
            return (values_[knot] + offset - values_[last]) / (times[knot] - times[last]);
        };
        const double slack = error + 1e-14 * std::abs(values_[knot]);
        if (is_stepwise && std::abs(values_[knot] - values_[last]) > slack) {
            // The stages of a step that ended on a jump would take the value that follows it.
            found.insert(found.end(), {std::max(times[knot] * (1 - 0x1p-47), times[knot - 1]), times[knot]});
            last = knot;
        } else if (!is_stepwise && !slopes.holds(slope_to(0))) {
            last = knot - 1;
            found.push_back(times[last]);
            slopes = Interval::whole();
        }
        slopes = is_stepwise ? slopes : slopes.clamped({slope_to(-slack), slope_to(slack)});
    }
    return found;
}

std::int64_t TimeSeries::checksum(double until) const {
    return extended_checksum(checksum_of_times(*this, until), values_.data(),
                             static_cast<std::size_t>(snapshots_until(*this, until)) * sizeof(double));
}

Index snapshots_until(const DataField& data, double time) {
    const auto [snapshot, share] = data.moment_of(time);
    return snapshot + (share > 0 ? 2 : 1);
}

std::int64_t checksum_of_times(const DataField& data, double until) {
    const auto count = data.times.empty() ? 0 : static_cast<std::size_t>(snapshots_until(data, until));
    return extended_checksum(data.is_stepwise ? 1 : 0, data.times.data(), count * sizeof(double));
}

}  // namespace fluxmarch
