#include "kernels/unstructured/mesh_rates.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/portable/reduction.hpp"

namespace fluxmarch {
namespace {

// Leaves each cell's total rate in `rates`, if that is given.
template <class Law>
struct RateKernel {
    MeshMedium medium;
    Law law;
    Real* rates;

    FLUXMARCH_INLINE CellRates operator()(Index cell) const {
        const bool is_held = medium.holds_nodes && medium.is_held(cell);
        CellRates largest;
        if (!is_held) {
            const Real convective = convective_sum(cell);
            for (int field = 0; field < (medium.conductance != nullptr ? law.field_count() : 1); ++field) {
                largest.merge(with_diffusion(cell, field, convective));
            }
        }
        if (rates != nullptr) {
            rates[cell] = is_held ? Real(-1) : largest.total;
        }
        return largest;
    }

private:
    FLUXMARCH_INLINE Real convective_sum(Index cell) const {
        const Index stride = medium.field_stride;
        const auto own = law.state_at(medium.q + cell, stride);
        const Real auxiliary = law.auxiliary_at(medium.q + cell, stride);
        Real sum = 0;
        for (const Id half_face : medium.half_faces_of[cell]) {
            const FaceOf<Law> face = medium.face_law(law, half_face);
            const Id neighbour = medium.neighbour[half_face];
            const auto other = neighbour >= 0 ? law.state_at(medium.q + neighbour, stride)
                                              : state_outside(face, MeshConditions{medium, ~neighbour}, own);
            const Real beyond = neighbour >= 0 ? law.auxiliary_at(medium.q + neighbour, stride) : law.auxiliary(other);
            sum += face.outward_rate({own, other}, {auxiliary, beyond});
        }
        return checked_rate(law, own, auxiliary, sum);
    }

    FLUXMARCH_INLINE CellRates with_diffusion(Index cell, int field, Real convective) const {
        Real conductances = 0;
        Real stiffness = 0;
        Real corrections = 0;
        for (const Id half_face : medium.conductance != nullptr ? medium.half_faces_of[cell] : ListPlaces{}) {
            const Id neighbour = medium.neighbour[half_face];
            const Real gain = medium.skew_gain != nullptr ? medium.skew_gain[half_face] : Real(0);
            const Real conductance = medium.conductance_of(half_face, field);
            if (neighbour >= 0) {
                conductances += magnitude(conductance);
                stiffness += magnitude(conductance);
                corrections += gain * conductance;
                continue;
            }
            const FaceCondition<Real> condition = MeshConditions{medium, ~neighbour}(field);
            conductances += medium.holds_nodes ? Real(0) : Real(0.5) * conductance;
            stiffness += medium.holds_nodes ? condition.openness() * conductance : condition.stiffness();
            corrections += gain * condition.openness() * conductance;
        }
        const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
        return {(convective + stiffness + corrections) * per_mass +
                    source_stiffness(medium.source_slope[cell]) / medium.density[cell],
                convective * per_mass, Real(0.5) * (conductances + corrections) * per_mass,
                convective > 0 ? 2 * convective / conductances : Real(0)};
    }
};

template <class Law>
class MeshRates final : public MeshRateKernels {
public:
    MeshRates(const Executor& executor, const Law& law) : law_(law), reduction_(executor) {}

    CellRates scan(const MeshMedium& medium) const override {
        return launch(medium, medium.owned_cells, nullptr, {}).get();
    }
    void fill(const MeshMedium& medium, Real* rates) const override { launch(medium, medium.cells, rates, {}); }
    void record(const MeshMedium& medium, const RecordRates& finish) const override {
        launch(medium, medium.owned_cells, nullptr, finish);
    }

private:
    Pending<CellRates> launch(const MeshMedium& medium, Index cells, Real* rates, const RecordRates& finish) const {
        return reduction_.over_indices("rates", {cells, Law::follows_flow ? 4 : 16},
                                       RateKernel<Law>{medium, law_, rates}, finish);
    }

    Law law_;
    Reduction<CellRates> reduction_;
};

}  // namespace

std::unique_ptr<MeshRateKernels> make_mesh_rate_kernels(const Executor& executor, const LawSetup<Real>& law) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<MeshRateKernels> {
        return std::make_unique<MeshRates<decltype(its_law)>>(executor, its_law);
    });
}

}  // namespace fluxmarch
