// The runs of a sweep: every combination of some values of some keys.
#pragma once

#include "host/text/words.hpp"

namespace fluxmarch {

struct Variation {
    std::string key;
    // Each as after --set KEY=.
    Names values;

    // From KEY=A,B,C or KEY=FROM:TO:COUNT. Throws InputError.
    static Variation parse(const std::string& text);

    // Empty unless every value is a number.
    std::vector<double> numbers() const;
};

// For each run, the place of its value in each variation. The last varies fastest. Throws InputError.
std::vector<std::vector<std::size_t>> combinations_of(const std::vector<Variation>& variations);

}  // namespace fluxmarch
