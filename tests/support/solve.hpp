// Runs cases that are written as text, on the target that the test program was started with.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/load.hpp"
#include "host/march/march.hpp"

namespace fluxmarch::test {

using Values = std::vector<double>;

// Takes cpu, cuda or reference, and says whether that can run here.
Availability choose_target(const std::string& name);
// Whether the target runs on the simulator, where tests take fewer cells, steps and seeds.
bool is_simulated();
BackendRequest target();
BackendRequest request_for(const std::string& name);

struct Solution {
    MarchResult result;
    // Each field follows the one before.
    Values initial;
    Values q;
    Values frame_times;
    Names warnings;
    // Whether the first field is a depth, with which the others fade.
    bool has_depth = false;

    const FieldResult& field() const { return result.fields.front(); }
    double l1() const { return field().errors.value().l1; }
    double linf() const { return field().errors.value().linf; }
    Values values_of(std::size_t field) const;
    // The largest of any field.
    double balance_error() const;
    bool warns_of(const std::string& words) const;
};

// Each override is KEY=VALUE. The text is called "case.toml" in messages.
Case load(const std::string& text, const Names& overrides = {});
Solution solve(const std::string& text, const Names& overrides = {}, const BackendRequest& request = target());

// Stops after a step, and goes on in a new simulation from what a checkpoint would hold.
Solution solve_with_restart(const std::string& text, const Names& overrides, Index step, const BackendRequest& first,
                            const BackendRequest& second);

// The ranks that the test program was started on.
Communicator& communicator();

// The message with which a case is refused or stopped as bad input, or "accepted".
std::string refusal(const std::string& text, const Names& overrides = {});
void check_contains(const std::string& text, const Names& parts);

std::string shipped(const std::string& name);
// The text of a case in tests/faults, each of which stands for a kind of silent error.
std::string fault_case(const std::string& name);
// A sine wave on a periodic line, without a length of time.
extern const std::string line_case;

Names operator+(Names first, const Names& second);

// The largest difference in any cell. NaN if there is one.
double distance(const Values& a, const Values& b);
// The same, with each field over its larger magnitude in the two runs. A velocity counts as far as it has a depth.
double relative_distance(const Solution& a, const Solution& b);

inline doctest::Approx near(double value, double relative) { return doctest::Approx(value).epsilon(relative).scale(0); }

}  // namespace fluxmarch::test
