// Holds the whole course of one run against another's.
#pragma once

#include "tests/support/solve.hpp"

namespace fluxmarch::test {

// Over all that each field's balance holds.
inline double distance_of_boundary_totals(const Solution& a, const Solution& b) {
    double largest = 0;
    for (std::size_t field = 0; field < a.result.fields.size(); ++field) {
        const FieldResult& own = a.result.fields[field];
        for (std::size_t patch = 0; patch < own.boundaries.size(); ++patch) {
            const double amount = own.boundaries[patch].amount;
            const double gap = std::abs(amount - b.result.fields[field].boundaries.at(patch).amount);
            largest = max(largest, gap == 0 ? 0 : gap / std::max(own.scale_of_total, std::abs(amount)));
        }
    }
    return largest;
}

// With a tolerance of 0, the fields and the history must have the same bits.
inline void check_same_history(const Solution& expected, const Solution& found, double tolerance) {
    CHECK(found.result.status == expected.result.status);
    CHECK(found.result.clock.steps == expected.result.clock.steps);
    CHECK(relative_distance(expected, found) <= tolerance);
    CHECK(distance_of_boundary_totals(expected, found) <= std::max(tolerance, 1e-13));
    CHECK(found.balance_error() <= expected.balance_error() + 1e-12);
    REQUIRE(found.result.history.size() == expected.result.history.size());
    double largest = 0;
    const auto compare = [&](double one, double other, double scale) {
        const double difference = one == other ? 0 : std::abs(one - other) / scale;
        largest = difference <= largest ? largest : difference;
    };
    for (std::size_t row = 0; row < found.result.history.size(); ++row) {
        const Sample& sample = found.result.history[row];
        const Sample& wanted = expected.result.history[row];
        compare(sample.time, wanted.time, wanted.time);
        for (std::size_t field = 0; field < sample.fields.size(); ++field) {
            compare(sample.fields[field].min, wanted.fields[field].min, expected.result.fields[field].magnitude);
            compare(sample.fields[field].max, wanted.fields[field].max, expected.result.fields[field].magnitude);
            compare(sample.fields[field].total, wanted.fields[field].total,
                    wanted.fields[field].absolute_total + wanted.fields[0].absolute_total);
        }
        for (std::size_t entry = 0; entry < sample.boundary_rates.size() && row > 0; ++entry) {
            const double gap = std::abs(sample.boundary_rates[entry] - wanted.boundary_rates.at(entry)) * wanted.dt;
            CHECK(gap <=
                  std::max(tolerance, 1e-13) * (expected.result.fields[entry % sample.fields.size()].scale_of_total +
                                                std::abs(wanted.boundary_rates[entry]) * wanted.dt));
        }
        for (std::size_t probe = 0; probe < sample.probes.size(); ++probe) {
            compare(sample.probes[probe], wanted.probes[probe], 1);
        }
    }
    CHECK(largest <= tolerance);
}

}  // namespace fluxmarch::test
