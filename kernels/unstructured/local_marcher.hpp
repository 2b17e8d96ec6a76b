// Local time steps. To all else a step is one stage of euler's, within which each class of cells takes its own.
//
// A cell freezes its fields, its states at the faces and its source when its own step begins, so the flux through a
// face changes only when the finer of its cells begins one. The rim of a level gathers all its faces with each step of
// the finer level. Both cells of a face therefore sum the same fluxes, and the rim has a state in the middle of its
// step for the finer cells' gradients.
#pragma once

#include "kernels/unstructured/bands.hpp"
#include "kernels/unstructured/mesh_marcher.hpp"

namespace fluxmarch {

class LocalMarcher final : public MeshMarcher {
public:
    LocalMarcher(const Problem& problem, const MeshSites& sites, const Layout& layout, const List<Id>& held);

    // Beyond those of a global step, or 0 without local ones.
    static double bytes_of_a_cell(const Problem& problem);

    std::vector<ClassRates> class_rates() override;

private:
    // Classes that halve the step alike.
    struct Level {
        int first_class;
        int end_class;
        double dt;
        // In substeps, which are the steps of the finest level.
        Index period;
    };

    void begin_step(const TimeStep& step) override;
    void book_source(int field, const BookSource& booking) override;
    void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) override;
    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) override;
    Rates measure_rates(bool follows_sweep) override;

    // After so many substeps.
    double time_at(double substeps) const;
    double middle_of(const Level& level, Index substep) const {
        return time_at(static_cast<double>(substep) + static_cast<double>(level.period) / 2);
    }
    const Real* frozen_source_q() const { return centroid_q() != nullptr ? centroid_q() : frozen_.data(); }

    void take_substep(Index substep, const StageUpdate& update, const BudgetEntry& entry);
    void reconstruct(const ActiveCells& active, Index substep, Real* state, const BudgetEntry& entry);
    void raise_rates(int step_class, const Selection& selection, Rates ClassRates::*kind) const;
    void raise_peaks(const ActiveCells& active, double time) const;
    void predict(const Level& level, double middle, const Real* state);
    void predict_with_sources(const IndexRanges& cells, Real step, const Real* state) const;
    void swing_states(int step_class, Real quarters) const;
    void advance(const Level& level, double middle, StageUpdate update, BudgetEntry entry) const;

    int class_count_;
    bool predicts_;

    bool diffusivities_follow_fields_;
    // Whether the flow or a diffusivity depends on t.
    bool coefficients_change_;
    // Whether the rates can change at all, and whether they can while those stand still.
    bool rates_change_;
    bool rates_change_within_step_;
    bool has_other_terms_;
    Bands bands_;
    DeviceArray<MixedHalfFace> mixed_;
    // The primitive fields of each cell when its own step began.
    DeviceArray<Real> frozen_;
    // As in MeshPrediction and PredictWithSources.
    DeviceArray<Real> swing_;
    DeviceArray<Real> other_cfl_;
    DeviceArray<Real> sourced_;
    DeviceArray<ClassRates> rates_on_device_;
    // Empty while they are not known.
    std::vector<ClassRates> class_rates_;

    // Of the step that is under way. Its levels run from the finest to the coarsest.
    TimeStep step_;
    List<Level> levels_;
    // Of the sources that change.
    List<std::pair<int, BookSource>> bookings_;
};

}  // namespace fluxmarch
