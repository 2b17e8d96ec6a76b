#pragma once

#include "host/formula/data.hpp"

namespace fluxmarch {

// Numbers in time.
class TimeSeries final : public Data {
public:
    TimeSeries(std::vector<double> its_times, std::vector<double> values, bool holds_values);

    double value(const Triple<double>& place, double time) const override;
    Interval range(const Interval& time) const override;
    Interval slope(const Interval& time) const override;
    std::vector<double> stops(double error) const override;
    std::int64_t checksum(double until) const override;

private:
    // Gives the hull of any stretch of some numbers, in logarithmic time.
    class HullTree {
    public:
        explicit HullTree(const std::vector<double>& leaves);
        // It takes in those from `first` up to `end`.
        Interval widened(Interval range, Index first, Index end) const;

    private:
        std::vector<Interval> nodes_;
    };

    std::vector<double> values_;
    HullTree of_values_;
    std::vector<double> slopes_;
    HullTree of_slopes_;
};

// How many snapshots decide the values up to a time.
Index snapshots_until(const DataField& data, double time);
// Of those times, and of the way between them.
std::int64_t checksum_of_times(const DataField& data, double until);

}  // namespace fluxmarch
