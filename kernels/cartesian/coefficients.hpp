// Owns a problem's coefficients and boundary data on the device, and brings them to each stage's time.
// A constant stays a number, and a formula without t or q is evaluated once.
#pragma once

#include "kernels/cartesian/medium.hpp"
#include "kernels/cartesian/sampling.hpp"
#include "kernels/cartesian/stretching.hpp"
#include "kernels/formula/flow_factor.hpp"
#include "kernels/state/conversion.hpp"

namespace fluxmarch {

class Coefficients {
public:
    // `state` comes in as q and leaves as what is marched: density * q where the density varies, or a gas's conserved
    // state.
    Coefficients(const Executor& executor, const Problem& problem, const Grid& grid, int radius, Real* state,
                 FaultLog& faults);

    // The arrays over the grid, and over its boundary faces, that a problem's coefficients take.
    static int grid_arrays(const Problem& problem);
    static int boundary_arrays(const Problem& problem);

    void refresh(Real* state, double time);
    void refresh_source_slope(double time) const { source_slope_.refresh(time, medium_.q); }
    void collect_faults(FaultLog& faults);

    const Medium& medium() const { return medium_; }
    double flow_factor() const { return flow_factor_.value(); }

private:
    Coefficient sample_cells(SampledField& field, const char* label, const Formula& formula, const Lattice& lattice,
                             FaultLog& faults);
    void sample_boundaries(SampledField& field, const Formula& formula, const Lattice& lattice,
                           std::optional<std::size_t> patch, const Problem& problem, FaultLog& faults,
                           int target_field = 0);
    void set_up_boundaries(const Problem& problem, FaultLog& faults);
    void set_up_density(const Problem& problem, FaultLog& faults);
    void set_up_system(const Problem& problem);
    void set_up_source(const Problem& problem, FaultLog& faults);
    void set_up_flow(const Problem& problem, FaultLog& faults);
    void set_up_diffusion(const Problem& problem, FaultLog& faults);
    Conversion conversion() const { return {medium_.grid, medium_.system, density_.data()}; }
    void scale_flow(double time);
    void update_speeds() const;
    void update_conductances() const;

    Executor executor_;
    Box box_;
    Medium medium_;
    Stretching stretching_;

    DeviceArray<PatchNumber> patch_of_face_;
    DeviceArray<BoundaryKind> kind_of_patch_;
    SampledField boundary_value_;
    SampledField boundary_coefficient_;

    SampledField density_;
    SampledField boundary_density_;
    DeviceArray<Real> q_;
    DeviceArray<Real> products_;

    // The velocity across each axis's faces, or the stream function at the vertices and, where the box wraps, at
    // the faces' far ends.
    Triple<SampledField> velocity_;
    StreamFunction stream_function_;
    Array<StreamFunction, 2> far_ends_;
    Triple<DeviceArray<Real>> speed_;
    bool flow_changes_ = false;
    FlowFactor flow_factor_;
    // The scale of each axis's speed, at a factor of 1.
    Point unit_scale_{{1, 1, 1}};

    SampledField diffusivity_;
    // The diffusivity at a boundary's value, where it depends on q.
    SampledField boundary_diffusivity_;
    Triple<DeviceArray<Real>> conductance_;
    bool takes_arithmetic_mean_ = false;

    SampledField source_;
    SampledField source_slope_;
};

}  // namespace fluxmarch
