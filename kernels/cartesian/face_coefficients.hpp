// Owns the flow and the conductances on the faces of a box, and works them out from the coefficients in cells.
#pragma once

#include "kernels/cartesian/stretching.hpp"
#include "kernels/cartesian/strips.hpp"
#include "kernels/coefficients/coefficients.hpp"

namespace fluxmarch {

// Whether sweep_linear_rows can take its stages, once any Peclet weights are part of the conductances.
bool has_linear_rows(const Problem& problem);

class BoxFaces {
public:
    // The diffusivities must be set up.
    BoxFaces(const Executor& executor, const Problem& problem, const Grid& grid, Coefficients& coefficients,
             FaultLog& faults);

    // The arrays over the grid that they take.
    static int grid_arrays(const Problem& problem);

    // Enters the geometry, the flow and the conductances.
    void describe(Medium& medium) const;
    // The part of that which changes in time.
    void scale_flow(Medium& medium) const;
    // Those of a scalar law's field whose samples a sweep reads as they are.
    StripSamplings samplings(int field) const;
    const Point& unit_scale() const { return unit_scale_; }

    // For a marcher that keeps the speeds up to date by itself.
    void stop_refreshing_flow() {
        coefficients_.stop_sampling_flow();
        flow_changes_ = false;
    }

    // After the coefficients, which are at this time.
    void refresh(Instant time);

private:
    // Those of one group. It has no arrays where they are uniform.
    struct Conductances {
        Triple<DeviceArray<Real>> arrays;
        Triple<Real> uniform{};
        int fields = 0;
    };

    void set_up_flow(const Problem& problem, FaultLog& faults);
    void set_up_conductances(const Problem& problem);
    void update_speeds() const;
    void update_conductances(bool is_first) const;
    // As under Medium::diffusivity.
    bool leaves_out_conductances(int field) const {
        return sweep_takes_means_ && coefficients_.diffusivity_changes(field);
    }

    Executor executor_;
    Box box_;
    Coefficients& coefficients_;
    // It has the grid and the widths.
    Medium geometry_;
    Stretching stretching_;

    // The velocity across each axis's faces, or the stream function at the vertices and, where the box wraps, at
    // the faces' far ends.
    Triple<DeviceArray<Real>> velocity_;
    DeviceArray<double> stream_function_;
    Array<DeviceArray<double>, 2> far_ends_;
    Triple<DeviceArray<Real>> speed_;
    Triple<const Sampling*> speed_samplings_{};
    bool flow_changes_ = false;
    Instant flow_time_;
    // The scale of each axis's speed, at a factor of 1.
    Point unit_scale_{{1, 1, 1}};

    List<int> owners_;
    // By the first field of the group that owns them.
    List<Conductances> conductances_;
    bool takes_arithmetic_mean_;
    bool sweep_takes_means_;
};

}  // namespace fluxmarch
