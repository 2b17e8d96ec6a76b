// The form in which a case is studied: small enough for many long runs, and the same at every step.
#pragma once

#include "host/fourier/von_neumann.hpp"
#include "host/simulation/simulation.hpp"

namespace fluxmarch {

struct StudyCase {
    // Marched in time, with data that do not depend on t.
    Case description;
    // How many times higher the case's own rates are, on its finer cells.
    Rates finer{1, 1, 1, 1};
    BackendRequest backend;
    // How it differs from the case, as sentences.
    Names notes;

    Rates rates_of_case(const Rates& own) const {
        return {own.total * finer.total, own.convective * finer.convective, own.diffusive * finer.diffusive,
                own.cell_peclet};
    }
};

// `effort` scales the most cells that it keeps. Throws InputError.
StudyCase make_study_case(const Case& original, const BackendRequest& backend, double effort = 1);

// The case's scheme and integrator on a periodic line, where a step of 1 has these numbers.
StudyCase line_with(const Case& description, const AxisNumbers& numbers, const BackendRequest& backend);

// Ready to be marched again and again from time 0, to which Marcher::restore goes back.
Simulation set_up_for_trials(const Case& description, const BackendRequest& backend);

}  // namespace fluxmarch
