#pragma once

#include <algorithm>
#include <vector>

#include "kernels/numerics/formula/operations.hpp"
#include "kernels/numerics/maths/vectors.hpp"

// Values that a formula takes from outside, as from a file. The driver works them out, on the host. A cell or a face
// has one value of each, that at its centre.

namespace fluxmarch {

class DataField {
public:
    using Places = std::vector<Triple<double>>;

    // So far on the way from a snapshot to the next.
    struct Moment {
        Index snapshot = 0;
        double share = 0;
    };

    DataField() = default;
    DataField(const DataField&) = delete;
    DataField& operator=(const DataField&) = delete;
    virtual ~DataField() = default;

    // Op::t, Op::data or both.
    Variables variables;
    // Those of its snapshots, which rise. Without them it is steady, or has to be worked out at each time.
    std::vector<double> times;
    bool is_stepwise = false;

    // The first and the last snapshot hold beyond their times.
    Moment moment_of(double time) const {
        const auto next = std::upper_bound(times.begin(), times.end(), time);
        if (next == times.begin()) {
            return {};
        }
        return {next - times.begin() - 1,
                next == times.end() || is_stepwise ? 0 : (time - next[-1]) / (*next - next[-1])};
    }

    virtual double value(const Triple<double>& place, double time) const = 0;

    void sample(const Places& places, double time, double* values) const {
        std::transform(places.begin(), places.end(), values,
                       [&](const Triple<double>& place) { return value(place, time); });
    }
};

// It keeps a constant to the last bit.
FLUXMARCH_INLINE double interpolated(double from, double to, double share) { return from + share * (to - from); }

}  // namespace fluxmarch
