// Checks a law that is written as formulas against the states of a run. It does nothing for any other law.
#pragma once

#include "host/custom/flux_checks.hpp"

namespace fluxmarch {

class FluxWatch {
public:
    using Complaint = FluxChecks::Complaint;

    // The marcher must be at its first state.
    FluxWatch(const Case& description, Marcher& marcher);

    // Throws InputError.
    void review_start(Marcher& marcher) const;
    // It reads the fields only now and then.
    Complaint review(Marcher& marcher, const FieldStatistics& first_field, Index step, double time, bool is_last);

    // For a run that has failed, at the state where it did. Whether a formula is to blame, and no blow-up.
    Complaint blame_values(Marcher& marcher, double time) const;
    // The same at its last good state. A wave_speed that is too small comes before any other complaint.
    Complaint blame_waves(Marcher& marcher, double time, const Complaint& of_values) const;

private:
    std::vector<FieldState> states(Marcher& marcher, double time, Index count) const;
    Complaint check_values(const std::vector<FieldState>& states, const std::string& when, bool as_written) const;
    Complaint check_waves(const std::vector<FieldState>& states, const std::string& when) const;
    std::string moment_text(double time) const;
    Index affordable_states(double work) const;

    const Case& case_;
    std::optional<FluxChecks> checks_;
    // Of the initial values, and at least 1.
    double first_magnitude_ = 1;
    Index next_look_ = 0;
};

}  // namespace fluxmarch
