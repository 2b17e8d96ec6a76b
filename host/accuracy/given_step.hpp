// A given dt is never changed, so the run says if it was too long for the data.
#pragma once

#include "host/accuracy/forcing_term.hpp"

namespace fluxmarch {

// Warns if steps of `dt` up to `end` miss the term's integral by far more than the tolerance.
void review_given_step(const TimeSettings& time, double end, ForcingTerm& term, Warnings& warnings);

}  // namespace fluxmarch
