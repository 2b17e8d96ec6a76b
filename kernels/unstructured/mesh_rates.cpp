#include "kernels/unstructured/mesh_rates.hpp"

#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"
#include "kernels/unstructured/system_halves.hpp"

namespace fluxmarch {
namespace {

// What one half-face of a face adds to its cell's convective rate.
template <class Law>
struct ScalarWaves {
    FLUXMARCH_INLINE Real rate(const MeshMedium& medium, Index cell, Id half_face) const {
        const Law law{medium.speed_of(half_face)};
        const Id neighbour = medium.neighbour[half_face];
        const Real own = medium.q[cell];
        return law.outward_rate(own,
                                neighbour >= 0 ? medium.q[neighbour] : medium.boundary(~neighbour).outside(law, own));
    }
};

template <class System>
struct SystemWaves {
    using Halves = SystemHalves<System>;

    System system;

    FLUXMARCH_INLINE Real rate(const MeshMedium& medium, Index cell, Id half_face) const {
        const auto face = Halves::outward(medium, half_face);
        const auto speed = [&](const typename System::Fields& state) {
            return magnitude(face.frame.across(state, System::first_velocity)) + system.sound_speed(state);
        };
        const Id neighbour = medium.neighbour[half_face];
        const auto own = Halves::of_cell(medium, cell);
        const auto other = neighbour >= 0 ? Halves::of_cell(medium, neighbour)
                                          : Halves::boundary_at(medium, ~neighbour, face).outside(own);
        const bool is_physical = !System::has_sound || (own[0] > 0 && system.sound_speed(own) > 0);
        return is_physical ? Real(0.5) * face.area * max(speed(other), speed(own)) : infinity;
    }
};

template <class Waves>
struct RateKernel {
    MeshMedium medium;
    Waves waves{};

    FLUXMARCH_INLINE CellRates operator()(Index cell) const {
        if (medium.is_held(static_cast<Id>(cell))) {
            return {};
        }
        Real convective = 0;
        Real conductances = 0;
        Real stiffness = 0;
        Real corrections = 0;
        for (Id half_face = medium.first_half_face[cell]; half_face < medium.first_half_face[cell + 1]; ++half_face) {
            const Id neighbour = medium.neighbour[half_face];
            convective += waves.rate(medium, cell, half_face);
            const Real gain = medium.skew_gain != nullptr ? medium.skew_gain[half_face] : Real(0);
            if (neighbour >= 0) {
                conductances += magnitude(medium.conductance_of(half_face));
                stiffness += magnitude(medium.conductance_of(half_face));
                corrections += gain * medium.conductance_of(half_face);
                continue;
            }
            const FaceCondition boundary = medium.boundary(~neighbour);
            conductances += medium.is_dual ? Real(0) : Real(0.5) * boundary.conductance;
            stiffness += medium.is_dual ? boundary.openness() * boundary.conductance : boundary.stiffness();
            corrections += gain * boundary.openness() * boundary.conductance;
        }
        const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
        return {(convective + stiffness + corrections) * per_mass +
                    source_stiffness(medium.source_slope[cell]) / medium.density[cell],
                convective * per_mass, Real(0.5) * (conductances + corrections) * per_mass,
                convective > 0 ? 2 * convective / conductances : Real(0)};
    }
};

template <class Law>
struct FillMeshRates {
    RateKernel<ScalarWaves<Law>> rates_of;
    Real* rates;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        rates[cell] = rates_of.medium.is_held(static_cast<Id>(cell)) ? Real(-1) : rates_of(cell).total;
    }
};

}  // namespace

Rates scan_system_rates(const Reduction<CellRates>& reduction, const MeshMedium& medium) {
    const CellRates rates = medium.system.visit([&](auto system) {
        return reduction.over_indices("rates", {medium.owned_cells, 16},
                                      RateKernel<SystemWaves<decltype(system)>>{medium, {system}});
    });
    return with_peclet_number(rates, medium.conductance != nullptr);
}

Rates scan_mesh_rates(const Reduction<CellRates>& reduction, EquationKind equation, const MeshMedium& medium) {
    const Work work{medium.owned_cells, 4};
    return with_peclet_number(
        equation == EquationKind::burgers
            ? reduction.over_indices("rates", work, RateKernel<ScalarWaves<Burgers<Real>>>{medium})
            : reduction.over_indices("rates", work, RateKernel<ScalarWaves<Advection<Real>>>{medium}),
        medium.conductance != nullptr);
}

void fill_mesh_rates(const Executor& executor, EquationKind equation, const MeshMedium& medium, Real* rates) {
    const Work work{medium.cells, 4};
    if (equation == EquationKind::burgers) {
        for_each_index(executor, "cell rates", work, FillMeshRates<Burgers<Real>>{{medium}, rates});
    } else {
        for_each_index(executor, "cell rates", work, FillMeshRates<Advection<Real>>{{medium}, rates});
    }
}

}  // namespace fluxmarch
