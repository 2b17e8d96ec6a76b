// Owns an unstructured mesh on the device, with the flow and the conductances on its half-faces.
#pragma once

#include "kernels/portable/ranges.hpp"
#include "kernels/unstructured/face_rules.hpp"
#include "kernels/unstructured/layout.hpp"
#include "kernels/unstructured/sites.hpp"

namespace fluxmarch {

class MeshFaces {
public:
    MeshFaces(const Problem& problem, const MeshSites& sites, const Layout& layout, Coefficients& coefficients,
              FaultLog& faults);

    static bool has_speeds(const Problem& problem);

    // Once the diffusivities are set up.
    void set_up_conductances(const Problem& problem, const Layout& layout);
    // Twins and shares, which only some schemes need.
    void link_half_faces(const Layout& layout, bool with_shares);

    // Enters what has been set up so far.
    void describe(MeshMedium& medium) const;
    // Each cell's diffusivity, if faces take the harmonic mean, which is to say that it may jump there. Else null.
    const Real* layers(int field) const {
        return takes_arithmetic_mean_ ? nullptr : coefficients_.diffusivity(owners_[field]).in_cells.values;
    }

    Real* conductances(int field) const { return conductances_[owners_[field]].values.data(); }

    // Each after its coefficients.
    void refresh_flow();
    void refresh_conductances(const IndexRanges& cells) const { fill_conductances(cells, false); }

private:
    // What a flow is worked out from. It is kept only if the flow changes.
    struct Flow {
        Triple<DeviceArray<Real>> velocity;
        DeviceArray<double> stream_function;
        DeviceArray<Id> face_of_half_face;
        DeviceArray<Id> ends;
        VectorArray areas;
        FillSpeeds kernel;
    };

    // Those of one group.
    struct Conductances {
        DeviceArray<Real> values;
        // The fields whose conductances are worked out from the couplings.
        int filled_fields = 0;
    };

    void set_up_flow(const Problem& problem, const MeshSites& sites, const Layout& layout, FaultLog& faults);
    void fill_conductances(const IndexRanges& cells, bool is_first) const;

    Executor executor_;
    Coefficients& coefficients_;
    // It has all that the groups share.
    MeshMedium geometry_;
    DeviceLists half_faces_of_;
    DeviceArray<Id> neighbour_;
    DeviceArray<Real> inverse_volume_;
    DeviceArray<BoundaryFace> boundary_faces_;
    DeviceArray<bool> touches_boundary_;
    DeviceArray<Id> twin_;
    DeviceArray<Real> share_;
    VectorArray areas_;
    DeviceArray<Real> falls_;
    std::optional<Flow> flow_;
    DeviceArray<Real> speed_;

    List<int> owners_;
    bool takes_arithmetic_mean_;
    DeviceArray<Real> coupling_;
    // By the first field of the group that owns them.
    List<Conductances> conductances_;
};

}  // namespace fluxmarch
