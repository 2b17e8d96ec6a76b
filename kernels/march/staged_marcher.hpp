// What the marchers of all meshes share: the stages, the primitive fields, the coefficients, the snapshot, the budgets
// and the reading of results. Once it has caught up, the right-hand side is ready for the present state.
#pragma once

#include "kernels/coefficients/coefficients.hpp"
#include "kernels/formula/device_law.hpp"
#include "kernels/march/rate_meter.hpp"
#include "kernels/march/steps_ahead.hpp"
#include "kernels/portable/launch_graph.hpp"
#include "kernels/portable/ranges.hpp"
#include "kernels/state/boundary_totals.hpp"
#include "kernels/state/conversion.hpp"
#include "kernels/state/halo.hpp"
#include "kernels/state/nonconservative_budget.hpp"
#include "kernels/state/source_budget.hpp"

namespace fluxmarch {

class StagedMarcher : public Marcher {
public:
    Rates rates() final;
    void step(const TimeStep& step) final;
    std::vector<FieldChange> changes() final;
    void undo_step() final;
    void save() final;
    void restore() final;
    std::vector<FieldStatistics> statistics() final;
    std::vector<double> boundary_rates(double dt) final;
    std::vector<ErrorNorms> errors(double time) final;
    std::optional<FormulaFault> take_fault() final;
    std::vector<double> take_flux_fault() final;
    void read(int field, Index first, Index count, double* values) final;
    void write(int field, const double* values) final;
    void sample_exact(int field, double time) final;
    void read_exact(Index first, Index count, double* values) final;
    Index sample_rates() final;
    void read_state(int field, Index first, Index count, double* values) final;
    void write_state(int field, Index first, Index count, const double* values) final;
    RestartState restart_state() final;
    void resume(double time, const std::optional<RestartState>& restart) final;
    void wait() final;
    SteadyView& steady() final { return *steady_; }

    // Of the arrays that this class keeps, for each place in the grid.
    static double bytes_of_a_cell(const Problem& problem);
    // 0 where the conserved variables serve as the primitive ones.
    static int primitive_arrays(const Problem& problem);

protected:
    // Leaves the initial state in the stages. Each field has `boundary_accounts` accounts of what boundaries bring in.
    StagedMarcher(const Problem& problem, const Sites& sites, Index boundary_accounts);

    // Makes q() the primitive form of a state. A sweep may have left that in primitives_ already.
    void take_state(Real* state, bool is_converted = false);
    // The same for some cells, whose neighbours stay as they are.
    void take_state(Real* state, const IndexRanges& cells);
    void convert(const IndexRanges& cells, const Real* conserved, Real* primitive) const;
    // All but the conductances.
    void describe(FieldGroup& group, const Problem& problem, int number) const;
    // Leaves a group with the sources and the given fluxes that one part of a split step takes.
    void restrict_to(Terms terms, FieldGroup& group) const;
    // For the stages of diffusion, which take it with upwind. A scalar law gives way to the one at rest, which is
    // faster.
    LawSetup<Real> law_of_diffusion() const;
    // To be called once.
    void sort_boundary_accounts(const Problem& problem, const BoundaryTotals::PatchOfAccount& patch_of) {
        boundary_totals_.emplace(executor_, boundary_budget_, field_count_, static_cast<int>(problem.patches.size()),
                                 patch_of);
    }
    // To be called once, when the right-hand side is ready for the initial state.
    void open_budgets(const CellMeasures& measures, const Rates& first_rates);
    void catch_up();
    // Calls scan() only if the rates cannot be had otherwise. Sources are given the fields `source_q`.
    Rates metered_rates(const Real* source_q, const std::function<Rates()>& scan);

    // Calls sweep_block(block, number) for blocks that cover the owned cells. What other ranks need comes first, and
    // travels while the rest is swept.
    template <class SweepBlock>
    void sweep_owned(Real* result, const SweepBlock& sweep_block) {
        if (!halo_) {
            sweep_block(grid_.owned, 0);
            return;
        }
        const Block& inner = halo_->part().inner;
        int swept = 0;
        grid_.owned.for_each_around(inner, [&](const Block& rim) { sweep_block(rim, ++swept); });
        halo_->send(result);
        if (!inner.is_empty()) {
            sweep_block(inner, 0);
        }
        halo_->receive();
    }

    // The first of all primitive fields.
    Real* q() const { return q_; }

    virtual const FieldGroup& group_of(int field) const = 0;
    // A sweep may have found the wave speeds of the state that it made.
    virtual Rates measure_rates(bool follows_sweep) = 0;
    // A stage may sweep several blocks, which are numbered from 0.
    virtual void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) = 0;
    // Makes the right-hand side ready for a state, and books the boundary fluxes of the stage that led to it.
    virtual void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) = 0;
    // Before the first sweep of a split step: brings the flow and the boundary data to the middle of the step.
    virtual void begin_convection(const StageUpdate& update, Instant midpoint) = 0;
    // It comes before all else of a step.
    virtual void begin_step(const TimeStep& /*step*/) {}
    // Sweeps and prepares, now or later.
    virtual void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry);
    virtual void take_waiting_stages() {}
    // It comes before its stage, which may be left to do it.
    virtual void book_source(int field, const BookSource& booking);
    // Those of the step that was just made, or none.
    virtual std::vector<FieldChange> changes_found_by_sweep() { return {}; }
    // If it sizes_steps: takes those that follow `last`, and gives the rates before each and at the end.
    virtual std::vector<Rates> take_steps_by_rule(const TimeStep& /*last*/) { return {}; }
    // For such a step: its stages with a dt of 1. `times` is on the device, and null if nothing depends on t.
    void take_unit_step(const TimeStep& like, const StepTimes* times);

    // Each cell's rate, at the first field of each group.
    virtual void fill_rates(Real* rates) = 0;
    // Sweeps other fields with two_point_part of the scheme, and leaves the right-hand side as it was.
    virtual void sweep_two_point(Real* fields, const StageUpdate& update) = 0;

    Executor executor_;
    Grid grid_;
    FaultLog faults_;
    StageLoop stages_;
    DeviceLaw law_;
    Coefficients coefficients_;
    // Both are empty where the conserved variables serve as the primitive ones.
    std::unique_ptr<Conversion> conversion_;
    DeviceArray<Real> primitives_;
    // The density that the conserved variable leaves out. Where the density varies, density * q is conserved.
    double uniform_density_;
    double time_ = 0;
    // On several ranks.
    std::optional<Halo> halo_;

private:
    friend class Relaxation;

    struct Moment {
        double time = 0;
        std::optional<Rates> rates;
    };

    void take_step(const TimeStep& step);
    void book_sources(const StageTiming& stage);
    void enter_stage(StageUpdate update, const StageTiming& stage, Instant midpoint);
    void give_up_steps_ahead();
    void return_to(const Moment& moment);
    void empty_budgets();

    int field_count_;
    int moving_fields_;
    Real* q_ = nullptr;
    Sites::Samplings exact_;
    std::vector<bool> source_changes_;
    DeviceArray<Real> snapshot_;
    FluxBudget boundary_budget_;
    std::optional<BoundaryTotals> boundary_totals_;
    NonconservativeBudget nonconservative_budget_;
    std::optional<FieldReader> reader_;
    List<SourceBudget> source_budgets_;
    std::optional<Rates> rates_;
    bool follows_sweep_ = false;
    bool raises_order_ = false;
    // Of the last step.
    bool reverses_axes_ = false;
    double last_dt_ = 1;
    bool flushes_subnormals_ = false;
    Moment before_step_;
    Moment saved_;
    RateMeter rate_meter_;
    StepsAhead ahead_;
    LaunchGraph graph_;
    std::unique_ptr<SteadyView> steady_;
};

}  // namespace fluxmarch
