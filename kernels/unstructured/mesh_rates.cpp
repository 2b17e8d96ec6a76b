#include "kernels/unstructured/mesh_rates.hpp"

#include "kernels/equations/advection.hpp"
#include "kernels/equations/burgers.hpp"

namespace fluxmarch {
namespace {

template <class Law>
struct RateKernel {
    MeshMedium medium;

    FLUXMARCH_INLINE CellRates operator()(Index cell) const {
        if (medium.is_held(static_cast<Id>(cell))) {
            return {};
        }
        const Real own = medium.q[cell];
        Real convective = 0;
        Real conductances = 0;
        Real stiffness = 0;
        for (Id half = medium.first_half[cell]; half < medium.first_half[cell + 1]; ++half) {
            const Law law{medium.speed_of(half)};
            const Id neighbour = medium.neighbour[half];
            if (neighbour >= 0) {
                convective += law.outward_rate(own, medium.q[neighbour]);
                conductances += magnitude(medium.conductance_of(half));
                stiffness += magnitude(medium.conductance_of(half));
                continue;
            }
            const Wall wall = medium.wall(~neighbour);
            convective += law.outward_rate(own, wall.outside(law, own));
            conductances += medium.is_dual ? Real(0) : Real(0.5) * wall.conductance;
            stiffness += medium.is_dual ? wall.openness() * wall.conductance : wall.stiffness();
        }
        const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
        return {
            (convective + stiffness) * per_mass + source_stiffness(medium.source_slope[cell]) / medium.density[cell],
            convective * per_mass, Real(0.5) * conductances * per_mass,
            convective > 0 ? 2 * convective / conductances : Real(0)};
    }
};

template <class Law>
struct FillMeshRates {
    RateKernel<Law> rates_of;
    Real* rates;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        rates[cell] = rates_of.medium.is_held(static_cast<Id>(cell)) ? Real(-1) : rates_of(cell).total;
    }
};

}  // namespace

Rates scan_mesh_rates(const Reduction<CellRates>& reduction, EquationKind equation, const MeshMedium& medium) {
    const Work work{medium.cells, 4};
    return completed(equation == EquationKind::burgers
                         ? reduction.over_indices("rates", work, RateKernel<Burgers<Real>>{medium})
                         : reduction.over_indices("rates", work, RateKernel<Advection<Real>>{medium}),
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
