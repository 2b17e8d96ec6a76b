// Owns an unstructured mesh and its coefficients on the device, and brings them to each stage's time.
#pragma once

#include "kernels/coefficients/regions.hpp"
#include "kernels/formula/flow_factor.hpp"
#include "kernels/unstructured/face_coefficients.hpp"
#include "kernels/unstructured/layout.hpp"

namespace fluxmarch {

// The regions that initial and exact values are means over: the cells, or the nodes of a dual mesh.
Regions value_regions(const Executor& executor, const Problem& problem, const Layout& layout);

// The coefficients are set up, and later refreshed, in the order of the functions here, since each stands on the last.
class MeshCoefficients {
public:
    MeshCoefficients(const Executor& executor, const Problem& problem, const Layout& layout, FaultLog& faults);

    // `state` is q where the density is uniform, and else density * q or a gas's conserved state.
    void take_state(Real* state);
    void make_conserved(Real* fields) const;
    void set_up_diffusion(const Problem& problem, const Layout& layout, FaultLog& faults);
    // `source_q` is the q that the source sees.
    void set_up_source(const Problem& problem, const Layout& layout, const Real* source_q, FaultLog& faults);
    // Twins and shares, which only some schemes need.
    void link_half_faces(const Layout& layout, bool with_shares);

    // Each cell's diffusivity, if faces take the harmonic mean, which is to say that it may jump there. Else null.
    const Real* layers() const { return fill_conductances_.is_arithmetic ? nullptr : diffusivity_.data(); }

    void refresh_given(double time);
    void refresh_diffusion(double time) const;
    void refresh_source(double time, const Real* source_q) const { source_.refresh(time, source_q); }
    void refresh_source_slope(double time, const Real* source_q) const { source_slope_.refresh(time, source_q); }
    void collect_faults(FaultLog& faults);

    MeshMedium medium;

private:
    // regions() is called only if the formula is no constant.
    template <class MakeRegions>
    Coefficient sample(RegionField& field, const Formula& formula, Index size, const MakeRegions& regions,
                       const Real* q, FaultLog& faults);
    void set_up_boundaries(const Problem& problem, const Layout& layout, FaultLog& faults);
    void set_up_flow(const Problem& problem, const Layout& layout, FaultLog& faults);
    void update_speeds(double time);

    Executor executor_;
    DeviceArray<Id> first_half_face_;
    DeviceArray<Id> neighbour_;
    DeviceArray<Real> inverse_volume_;
    DeviceArray<Id> twin_;
    DeviceArray<Real> share_;

    DeviceArray<BoundaryFace> boundary_faces_;
    DeviceArray<PatchNumber> patch_of_boundary_;
    DeviceArray<BoundaryKind> kind_of_patch_;
    DeviceArray<Real> boundary_flux_;
    RegionField boundary_value_;
    RegionField boundary_coefficient_;

    RegionField density_;
    DeviceArray<Real> q_;
    VectorArray areas_;
    DeviceArray<Real> products_;

    // What a flow is worked out from. It is kept only if the flow changes.
    struct Flow {
        Triple<RegionField> velocity;
        StreamFunction stream_function;
        RegionField boundary_density;
        DeviceArray<Id> face_of_half_face;
        DeviceArray<Id> ends;
        VectorArray areas;
        FillSpeeds kernel;

        std::array<const RegionField*, 4> fields() const {
            return {&velocity[0], &velocity[1], &velocity[2], &boundary_density};
        }
    };
    std::optional<Flow> flow_;
    DeviceArray<Real> speed_;
    FlowFactor flow_factor_;

    RegionField diffusivity_;
    RegionField boundary_diffusivity_;
    DeviceArray<Real> coupling_;
    DeviceArray<Real> conductance_;
    FillConductances fill_conductances_{};

    RegionField source_;
    RegionField source_slope_;
};

}  // namespace fluxmarch
