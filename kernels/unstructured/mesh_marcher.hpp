// Marches an unstructured mesh, stage by stage.
#pragma once

#include "kernels/march/staged_marcher.hpp"
#include "kernels/unstructured/bounded_skew.hpp"
#include "kernels/unstructured/face_coefficients.hpp"
#include "kernels/unstructured/gradients.hpp"
#include "kernels/unstructured/mesh_rates.hpp"
#include "kernels/unstructured/sweeps.hpp"

namespace fluxmarch {

class MeshMarcher : public StagedMarcher {
public:
    // `held` are the nodes that hold a value.
    MeshMarcher(const Problem& problem, const MeshSites& sites, const Layout& layout, const List<Id>& held);

    // A CPU converts in a loop of its own, which vectorises. A halo arrives unconverted.
    static bool converts_in_sweeps(const Problem& problem) {
        return thread_per_cell && problem.equation.is_system && !problem.part && !problem.step_classes;
    }

    bool sizes_steps() const override { return !records_.empty(); }

protected:
    // Null unless sources take the fields at the centroids of a dual mesh.
    const Real* centroid_q() const { return gradients_ ? gradients_->centroid_q() : nullptr; }
    const Real* source_q() const { return centroid_q() != nullptr ? centroid_q() : q(); }

    BudgetEntry entry_of(const MeshMedium& medium, const BudgetEntry& entry) const {
        return entry.from_account(medium.first_field * accounts_of_a_field_);
    }

    // Gives these nodes their values, and books that. `source_duration` is as in HoldKernel.
    void hold(const IndexRanges& nodes, Real* state, const BudgetEntry& entry, double source_duration = 0) const;
    // Lets the media read these primitive fields.
    void show_fields(Real* fields);
    // All that the rates of a state need: its primitive form, the flow, the boundary data and the conductances.
    void take_with_coefficients(Real* state, const StageTiming& stage, const BudgetEntry& entry);
    void refresh_conductances(Instant time) const;
    void update_gradients(Terms terms, const ActiveCells& active) const;
    void gather(const List<MeshMedium>& media, const StageUpdate& update, const Block& cells) const;

    ActiveCells whole_mesh_;
    Index accounts_of_a_field_;
    MeshFaces faces_;
    // One for each group.
    List<MeshMedium> media_;
    std::unique_ptr<MeshSweeps> sweeps_;
    std::unique_ptr<MeshRateKernels> rate_kernels_;
    std::optional<Gradients> gradients_;
    // As in MeshPrediction.
    DeviceArray<Real> midway_;

private:
    // mesh_setup.cpp
    // With all that has been set up so far.
    void describe_media(const Problem& problem);
    // And the other arrays that a stage fills.
    void set_up_gradients(const Problem& problem, const Layout& layout, const CellMeasures& measures);
    std::vector<double> initial_ranges(const Problem& problem, const CellMeasures& measures) const;

    // mesh_marcher.cpp
    const FieldGroup& group_of(int field) const override { return media_[field / media_.front().fields]; }
    const MeshSweeps& sweeps_for(Terms terms) const {
        return *(terms == Terms::diffusion ? diffusion_sweeps_ : sweeps_);
    }
    void hold_and_take(Real* state, const BudgetEntry& entry, double source_duration);
    // For a stage of these terms. Under convection the conductances remain, since boundary values depend on them.
    MeshMedium restricted(MeshMedium medium, Terms terms) const;
    void prepare_boundaries(Terms terms, const BudgetEntry& entry, double duration) const;
    void begin_convection(const StageUpdate& update, Instant midpoint) override;
    Rates measure_rates(bool follows_sweep) override;
    void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) override;
    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) override;
    std::vector<Rates> take_steps_by_rule(const TimeStep& last) override;
    void fill_rates(Real* rates) override;
    void sweep_two_point(Real* fields, const StageUpdate& update) override;

    Scheme scheme_;
    // Those of a step's first stage.
    Terms first_terms_;
    // Negative without gravity.
    int pressure_;
    // For the halves of a split step.
    std::unique_ptr<MeshSweeps> diffusion_sweeps_;
    std::optional<InflowList> inflows_;
    DeviceArray<Id> held_;
    DeviceArray<Id> places_;
    DeviceArray<Real> volumes_;
    DeviceArray<Real> boundary_fluxes_;
    DeviceArray<Mirror<Real>> mirrors_;
    DeviceArray<bool> copies_in_;
    // Under gravity even upwind has states at its faces.
    DeviceArray<Real> first_order_states_;
    List<std::optional<BoundedSkew>> bounded_skews_;
    // A sweep reads the primitive fields of neighbours, and so cannot write its own in place.
    DeviceArray<Real> next_primitives_;
    bool has_next_primitives_ = false;
    // For the steps that the device sizes, and the stage of them that is under way.
    DeviceArray<Rates> records_;
    DeviceArray<StepTimes> times_;
    DeviceArray<SizedStage> sized_stages_;
    const SizedStage* sized_stage_ = nullptr;
};

}  // namespace fluxmarch
