// What the marchers of all meshes share: the stages, the snapshot, the accounts and the reading of results.
// Once it has caught up, the right-hand side is ready for the present state.
#pragma once

#include "kernels/formula/faults.hpp"
#include "kernels/state/conversion.hpp"
#include "kernels/state/halo.hpp"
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
    std::vector<ErrorNorms> errors(double time) final;
    void read(int field, Index first, Index count, double* values) final;
    void write(int field, const double* values) final;
    void sample_exact(int field, double time) final;
    void read_exact(Index first, Index count, double* values) final;
    void read_state(int field, Index first, Index count, double* values) final;
    void write_state(int field, Index first, Index count, const double* values) final;
    RestartState restart_state() override;
    void resume(double time, const std::optional<RestartState>& restart) override;
    void wait() final;
    SteadyView& steady() final { return *steady_; }

    // Of the arrays that this class keeps, for each place in the grid.
    static double bytes_of_a_cell(const Problem& problem);

protected:
    // There are `boundary_accounts` accounts of what the boundaries bring in, for each field.
    StagedMarcher(const Executor& executor, const Problem& problem, const Grid& grid, Index boundary_accounts);

    void copy_initial_data(const CellData& data);
    // To be called once, when the right-hand side is ready for the initial state. A sweep leaves in `products`, if
    // there are any, the part of each rate of change that is not conservative.
    void open_accounts(const CellMeasures& measures, const Coefficient& source, const Real* products,
                       const Rates& first_rates);

    // The fields as they are shown.
    virtual Real* q() const = 0;
    // A sweep may have found the wave speeds of the state that it made.
    virtual Rates measure_rates(bool follows_sweep) = 0;
    // A stage may sweep several blocks, which are numbered from 0.
    virtual void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) = 0;
    // Makes the right-hand side ready for a state, and books the boundaries' fluxes of the stage that led to it.
    virtual void prepare(Real* state, const StageTiming& stage, const BudgetEntry& budget_entry) = 0;
    // Sweeps and prepares, now or later.
    virtual void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& budget_entry);
    virtual void take_waiting_stages() {}
    void catch_up();
    virtual void fill_exact(int field, Real* target, double time) = 0;

    // For steady problems: each cell's rate, and the source's slope that went into it.
    virtual void fill_rates(Real* rates) = 0;
    virtual Coefficient source_slope() const = 0;
    // Null where it is uniform.
    virtual const Real* density() const = 0;
    // Sweeps another field with two_point_part of the scheme, and leaves the right-hand side as it was.
    virtual void sweep_two_point(Real* field, const StageUpdate& update) = 0;

    Executor executor_;
    Grid grid_;
    FaultLog faults_;
    StageLoop stages_;
    // The density that the marched quantity leaves out. Where the density varies, density * q is marched.
    double uniform_density_;
    double time_ = 0;
    // On several ranks: the halo, and which of the boundaries' accounts belong to it.
    std::optional<Halo> halo_;
    DeviceArray<std::uint8_t> is_foreign_boundary_;

private:
    friend class Relaxation;

    struct Moment {
        double time = 0;
        std::optional<Rates> rates;
    };

    void return_to(const Moment& moment);
    void empty_accounts();

    int field_count_;
    int exact_count_;
    SystemChoice<Real> system_;
    std::vector<bool> source_changes_;
    DeviceArray<Real> snapshot_;
    FluxBudget boundary_budget_;
    std::optional<FieldReader> reader_;
    // One for each field, and then one for each of its products.
    std::vector<SourceBudget> source_accounts_;
    std::optional<Rates> rates_;
    bool follows_sweep_ = false;
    bool raises_order_ = false;
    bool flushes_subnormals_ = false;
    Moment before_step_;
    Moment saved_;
    std::unique_ptr<SteadyView> steady_;
};

}  // namespace fluxmarch
