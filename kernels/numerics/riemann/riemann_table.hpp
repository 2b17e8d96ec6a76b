#pragma once

#include "kernels/numerics/maths/table.hpp"
#include "kernels/numerics/riemann/engquist_osher.hpp"
#include "kernels/numerics/riemann/godunov.hpp"
#include "kernels/numerics/riemann/hllc.hpp"
#include "kernels/numerics/riemann/roe.hpp"
#include "kernels/numerics/riemann/rusanov.hpp"

namespace fluxmarch {

// The values of scheme.riemann. The first is the default.
using RiemannFluxes = Table<Godunov, Rusanov, EngquistOsher, Roe>;
using GasFluxes = Table<Hllc, Rusanov, Godunov>;

// Any row of the law's table, which saves a copy of each kernel for each flux.
struct ChosenRiemann {
    int row;

    template <class Law, class T, class = std::enable_if_t<std::is_floating_point_v<T>>>
    FLUXMARCH_INLINE T flux(Law law, T left, T right) const {
        if constexpr (Law::is_linear) {
            // They all agree on a linear law.
            return Godunov::flux(law, left, right);
        } else {
            return RiemannFluxes::visit(row, [&](auto riemann) { return riemann.flux(law, left, right); });
        }
    }

    template <class T, int Along>
    FLUXMARCH_INLINE GasConserved<T, Along> flux(Gas<T> law, const GasState<T, Along>& left,
                                                 const GasState<T, Along>& right) const {
        return GasFluxes::visit(row, [&](auto riemann) { return riemann.flux(law, left, right); });
    }
};

}  // namespace fluxmarch
