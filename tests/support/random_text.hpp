// A seeded case of any kind of law.
#pragma once

#include "tests/support/random_case.hpp"
#include "tests/support/random_custom.hpp"
#include "tests/support/random_system.hpp"

namespace fluxmarch::test {

inline std::string random_text(unsigned seed) {
    if (seed % 4 < 2) {
        return case_that_moves(seed, seed % 4 == 1);
    }
    return seed % 4 == 2 ? RandomSystem(seed).text()
                         : (seed % 8 == 3 ? random_species(seed) : RandomCustom(seed).text());
}

}  // namespace fluxmarch::test
