#pragma once

#include <cstdint>
#include <memory>

#include "host/formula/interval.hpp"
#include "kernels/numerics/formula/data_field.hpp"

namespace fluxmarch {

// What the driver knows of data in a formula, beyond their values.
class Data : public DataField {
public:
    // Whether it is 0 but in the cell of a point source.
    bool is_point = false;

    bool is_series() const { return !variables.has(Op::data); }

    // Over all places, and these times.
    virtual Interval range(const Interval& time) const = 0;
    // In t, between its snapshots.
    virtual Interval slope(const Interval& /*time*/) const { return 0; }
    // Of a series: the times at which steps must end, if it is to stay within `error` of a straight line over each.
    virtual std::vector<double> stops(double /*error*/) const { return {}; }
    // Of a series of fields: a series of numbers that changes as fast. Looking at it reads no file.
    virtual std::shared_ptr<const Data> stand_in() const { return nullptr; }
    // Of all that decides its values up to a time.
    virtual std::int64_t checksum(double /*until*/) const { return 0; }
};

}  // namespace fluxmarch
