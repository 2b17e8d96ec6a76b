// What the marchers of a box share on a CPU and on a GPU: the coefficients on faces, and each group's medium.
#pragma once

#include "kernels/cartesian/face_coefficients.hpp"
#include "kernels/cartesian/sites.hpp"
#include "kernels/cartesian/stage.hpp"
#include "kernels/march/staged_marcher.hpp"

namespace fluxmarch {

Grid grid_of(const Problem& problem);

class BoxMarcher : public StagedMarcher {
public:
    // `more_arrays` over the grid are those of the stages that wait.
    static double bytes(const Problem& problem, int more_arrays);

protected:
    // Each field has `more_accounts` after those of its boundaries.
    BoxMarcher(const Problem& problem, const BoxSites& sites, Index more_accounts = 0);

    // To be called once, when the right-hand side is ready for the initial state.
    void open(const Rates& first_rates);
    // Brings the coefficients and the media to a state.
    void refresh(Real* state, Instant time, bool is_converted, Terms next = Terms::all);

    const FieldGroup& group_of(int field) const final { return media_[field / media_.front().fields]; }
    BoundaryFluxes boundary_fluxes(const Medium& medium) const;
    BoundaryPass boundary_pass(const Medium& medium) const;
    BoundaryEntry boundary_entry(const StageTiming& stage, const BudgetEntry& entry) const {
        return {entry, over_density(stage.duration, uniform_density_)};
    }
    bool data_change() const { return data_change_; }
    const Point& unit_flow_scale() const { return faces_.unit_scale(); }
    StripSamplings samplings(int field) const { return faces_.samplings(field); }
    void stop_refreshing_flow() { faces_.stop_refreshing_flow(); }
    // For one part of a split step. Diffusion has no flow, and a stencil radius of 1.
    Medium restricted(Medium medium, Terms terms) const;
    List<Medium> restricted_media(Terms terms) const;
    // The medium of two_point_part of the scheme.
    Medium with_two_points(Medium medium) const;

    Scheme scheme_;
    // One for each group.
    List<Medium> media_;
    // That which the next stage starts from.
    Real* state_;

private:
    Coefficients& set_up_cells(const Problem& problem, const BoxSites& sites);

    Box box_;
    // Whether any that convection reads depend on t.
    bool data_change_;
    Index accounts_of_a_field_;
    BoxFaces faces_;
    Index fluxes_of_a_group_;
    DeviceArray<Real> boundary_fluxes_;
};

}  // namespace fluxmarch
