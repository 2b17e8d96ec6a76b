// A marcher's side of the search for a steady state. The sweeps of a transient march give it the residual.
#pragma once

#include "kernels/march/staged_marcher.hpp"

namespace fluxmarch {

struct CellExtremes {
    Real local_residual = 0;
    Real lowest = infinity;
    Real highest = -infinity;
    // The largest rate of a cell whose fluxes are stiffer than its source.
    Real rate_by_fluxes = 0;

    FLUXMARCH_INLINE void merge(const CellExtremes& other) {
        local_residual = max(other.local_residual, local_residual);
        lowest = min(other.lowest, lowest);
        highest = max(other.highest, highest);
        rate_by_fluxes = max(other.rate_by_fluxes, rate_by_fluxes);
    }
};

class Relaxation final : public SteadyView {
public:
    static constexpr int grid_arrays = 3;

    Relaxation(StagedMarcher& marcher, const Problem& problem);

    std::vector<Residual> measure() override;
    void relax(double cfl, const std::vector<Poles>& poles) override;
    void read(CellQuantity quantity, double* values) override;
    void apply_two_point_scheme(double* values) override;

private:
    // The update that leaves the right-hand side itself in `residuals_`.
    StageUpdate bare_update() const;
    void evaluate();
    Residual measure_field(int field);

    StagedMarcher& marcher_;
    bool rates_change_;
    bool has_rates_ = false;
    // By field.
    List<Real> least_rates_;
    DeviceArray<Real> zeros_;
    DeviceArray<Real> residuals_;
    DeviceArray<Real> rates_;
    Reduction<CellExtremes> extremes_;
};

}  // namespace fluxmarch
