// The rates that limit the step on an unstructured mesh.
#pragma once

#include "kernels/portable/ranges.hpp"
#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/sized_steps.hpp"

namespace fluxmarch {

// Of one field, from the sum of what convection carries through the faces.
FLUXMARCH_INLINE CellRates rates_of_cell(const MeshMedium& medium, Index cell, int field, Real convective) {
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
        stiffness += medium.holds_nodes ? condition.felt_share() * conductance : condition.stiffness();
        corrections += gain * condition.openness() * conductance;
    }
    const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
    return {(convective + stiffness + corrections) * per_mass +
                source_stiffness(medium.source_slope[cell]) / medium.density[cell],
            convective * per_mass, Real(0.5) * (conductances + corrections) * per_mass,
            convective > 0 ? 2 * convective / conductances : Real(0)};
}

class MeshRateKernels : public RateKernels<MeshMedium> {
public:
    // As scan, with no wait for the device.
    virtual void record(const MeshMedium& medium, const RecordRates& finish) const = 0;
    // The same for some cells, into a record on the device that may hold larger rates.
    virtual void raise(const MeshMedium& medium, const IndexRange& cells, Rates* record) const = 0;
};

std::unique_ptr<MeshRateKernels> make_mesh_rate_kernels(const Executor& executor, const LawSetup<Real>& law);

}  // namespace fluxmarch
