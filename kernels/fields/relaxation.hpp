// A marcher's side of the search for a steady state. The sweeps of a transient march give it the residual.
#pragma once

#include "kernels/fields/staged_marcher.hpp"

namespace fluxmarch {

class Relaxation final : public SteadyView {
public:
    static constexpr int grid_arrays = 3;

    Relaxation(StagedMarcher& marcher, const Problem& problem);

    Residual measure() override;
    void relax(double cfl) override;
    void read(CellQuantity quantity, double* values) override;
    void apply_two_point_scheme(double* values) override;

private:
    // The update that leaves the right-hand side itself in `residuals_`.
    StageUpdate bare_update() const;
    void evaluate();

    StagedMarcher& marcher_;
    bool rates_change_;
    bool has_rates_ = false;
    Real least_rate_ = 0;
    DeviceArray<Real> zeros_;
    DeviceArray<Real> residuals_;
    DeviceArray<Real> rates_;
};

}  // namespace fluxmarch
