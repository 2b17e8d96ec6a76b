// What can be wrong with the formulas of a law at a state.
#pragma once

#include <optional>

#include "host/custom/state_samples.hpp"

namespace fluxmarch {

// Each check gives a whole message, which names the formula's line and the state. `when` is as "at t = 0.5".
class FluxChecks {
public:
    using Complaint = std::optional<std::string>;

    explicit FluxChecks(const Case& description);

    // A formula without a finite value, or a negative wave_speed. `as_written` floors no root.
    Complaint of_values(const FieldState& state, const std::string& when, bool as_written = false) const;
    // For a scalar law: a pole, a gap or a jump between two values, or a value beyond the knots.
    Complaint of_range(const Interval& values, const std::string& when) const;
    Complaint of_wave_speed(const FieldState& state, const std::string& when) const {
        return of_eigenvalues(state, when, false);
    }
    // The same, and waves whose speed is not real.
    Complaint of_waves(const FieldState& state, const std::string& when) const {
        return of_eigenvalues(state, when, true);
    }
    // For a system: a wave between two states that is faster than wave_speed there, or far faster than it is at both.
    Complaint of_waves_between(const FieldState& one, const FieldState& other, const std::string& when) const;
    static constexpr int states_between = 7;
    // Where the formulas are finite in double precision, but were not in the kernels.
    std::string of_overflow(const FieldState& state, const std::string& when) const;

    // The work of of_waves, in updates of one field in one cell.
    double cost_of_waves() const;

private:
    struct Slope {
        std::size_t field;
        std::size_t by_field;
        int axis;
        Expression expression;
    };

    Complaint of_eigenvalues(const FieldState& state, const std::string& when, bool wants_real) const;
    std::string state_text(const FieldState& state, const std::string& when) const;

    const Case& case_;
    const Equation& equation_;
    std::vector<Point> directions_;
    std::vector<Triple<Expression>> marched_;
    // Those that are not 0.
    std::vector<Slope> slopes_;
};

}  // namespace fluxmarch
