#pragma once

#include "host/reference/fields.hpp"
#include "kernels/numerics/integrators/integrators.hpp"

namespace fluxmarch::reference {

struct ButcherTableau {
    std::vector<Values> a;
    Values b;
};

inline ButcherTableau tableau_of(IntegratorKind kind) {
    switch (kind) {
    case IntegratorKind::euler:
        return {{{}}, {1}};
    case IntegratorKind::ssprk2:
        return {{{}, {1}}, {0.5, 0.5}};
    case IntegratorKind::ssprk3:
        return {{{}, {1}, {0.25, 0.25}}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};
    default:
        return {{{}, {0.5}, {0, 0.5}, {0, 0, 1}}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};
    }
}

}  // namespace fluxmarch::reference
