#include "kernels/cartesian/marcher.hpp"

#include "kernels/cartesian/coefficients.hpp"
#include "kernels/cartesian/rate_meter.hpp"
#include "kernels/cartesian/stage.hpp"
#include "kernels/march/staged_marcher.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

Grid grid_of(const Problem& problem) {
    return {problem.box, problem.boundaries.periodic, stencil_radius(problem.scheme), problem.part.get()};
}

// The faces at each end of a line that the boundary kernel computes.
int boundary_layers(const Problem& problem) { return problem.is_system() ? 1 : stencil_radius(problem.scheme); }

Index boundary_lines(const Grid& grid) { return grid.has_boundaries() ? grid.line_count() : 0; }

std::vector<std::uint8_t> foreign_boundaries(const Grid& grid) {
    std::vector<std::uint8_t> is_foreign(static_cast<std::size_t>(2 * boundary_lines(grid)));
    for (Index face = 0; face < 2 * boundary_lines(grid); ++face) {
        Line line = line_of(grid, face % grid.line_count());
        line.first_cell[line.axis] = face / grid.line_count() * (grid.cells[line.axis] - 1);
        is_foreign.data()[face] = grid.owned.holds(line.first_cell) ? 0 : 1;
    }
    return is_foreign;
}

class CartesianMarcher final : public StagedMarcher {
public:
    CartesianMarcher(const Executor& executor, const Problem& problem)
        : StagedMarcher(executor, problem, grid_of(problem), 2 * boundary_lines(grid_of(problem))),
          box_(problem.box),
          equation_(problem.equation),
          scheme_(problem.scheme),
          coefficients_(executor, problem, grid_, stencil_radius(problem.scheme), fill_initial_state(problem), faults_),
          sweep_(make_sweep(scheme_)),
          boundary_flux_values_(executor, "boundary fluxes",
                                boundary_lines(grid_) * 2 * boundary_layers(problem) * medium().system.fluxes()),
          boundary_fluxes_{boundary_flux_values_.data(), boundary_layers(problem), grid_.line_count()},
          rate_meter_(executor, problem),
          queue_(executor.fuses && problem.lets_stages_wait()
                     ? sweep_->make_queue(problem, medium(), halo_ ? &*halo_ : nullptr)
                     : nullptr) {
        for (const Formula& formula : problem.exact) {
            exact_.emplace_back(executor, formula, box_, Lattice::cells(box_), LatticeLayout::on(grid_));
        }
        prepare_boundaries(executor_, equation_, scheme_, {medium(), boundary_fluxes_});
        const double mean_volume = box_.width(0) * box_.width(1) * box_.width(2);
        const auto cells = static_cast<double>(grid_.owned.cell_count());
        if (halo_) {
            is_foreign_boundary_ = {executor, "foreign boundaries", foreign_boundaries(grid_)};
        }
        open_accounts(box_.is_stretched()
                          ? CellMeasures{medium().volumes, 1, box_.window(grid_.owned).measure(), nullptr}
                          : CellMeasures{nullptr, mean_volume, cells, nullptr},
                      medium().source, medium().products, rate_meter_.scan(medium()));
    }

    std::optional<FormulaFault> take_fault() override {
        coefficients_.collect_faults(faults_);
        return faults_.take();
    }

    RestartState restart_state() override {
        RestartState restart = StagedMarcher::restart_state();
        rate_meter_.restart_state(restart);
        return restart;
    }

    void resume(double time, const std::optional<RestartState>& restart) override {
        rate_meter_.resume(restart.value_or(RestartState{}));
        StagedMarcher::resume(time, restart);
    }

private:
    const Medium& medium() const { return coefficients_.medium(); }
    Real* q() const override { return medium().q; }
    const Real* density() const override { return medium().density.values; }
    Coefficient source_slope() const override { return medium().source_slope; }

    std::unique_ptr<Sweep> make_sweep(const Scheme& scheme) const {
        if (medium().system.fields > 1) {
            return make_system_sweep(executor_, scheme, medium());
        }
        return (equation_ == EquationKind::burgers ? make_burgers_sweep : make_advection_sweep)(executor_, scheme,
                                                                                                grid_);
    }

    Real* fill_initial_state(const Problem& problem) {
        if (problem.initial_data) {
            copy_initial_data(problem.initial_data);
            return stages_.state();
        }
        Real* target = stages_.state();
        for (const Formula& formula : problem.initial) {
            fill_once(Sampling(executor_, formula, box_, Lattice::cells(box_), LatticeLayout::on(grid_)), target, 0,
                      faults_);
            target += grid_.size;
        }
        return stages_.state();
    }

    void fill_exact(int field, Real* target, double time) override {
        fill_once(exact_[static_cast<std::size_t>(field)], target, time, faults_);
    }

    Rates measure_rates(bool follows_sweep) override {
        if (equation_ == EquationKind::burgers) {
            catch_up();
        }
        if (rate_meter_.scans_each_step()) {
            coefficients_.refresh_source_slope(time_);
        }
        return rate_meter_.measure(medium(), follows_sweep, coefficients_.flow_factor());
    }

    SweepPass sweep_pass(const StageUpdate& update, bool ends_step, const Block& block, int number) const {
        return {medium(), boundary_fluxes_, update, ends_step ? rate_meter_.peak_slot(number) : nullptr, block};
    }

    BoundaryPass boundary_pass(const StageTiming& stage, const BudgetEntry& budget_entry) const {
        const Point width{{box_.width(0), box_.width(1), box_.width(2)}};
        return {medium(),
                boundary_fluxes_,
                budget_entry,
                {{width[1] * width[2], width[0] * width[2], width[0] * width[1]}},
                static_cast<Real>(stage.duration / uniform_density_),
                stage.ends_step && grid_.has_boundaries() ? rate_meter_.boundary_rate_slot() : nullptr};
    }

    void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) override {
        sweep_->run(sweep_pass(update, ends_step, block, number));
    }

    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& budget_entry) override {
        coefficients_.refresh(state, stage.result_time);
        prepare_boundaries(executor_, equation_, scheme_, boundary_pass(stage, budget_entry));
    }

    void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& budget_entry) override {
        if (!queue_) {
            StagedMarcher::take_stage(update, stage, budget_entry);
            return;
        }
        if (queue_->is_full()) {
            queue_->run();
        }
        queue_->push(boundary_pass(stage, budget_entry), sweep_pass(update, stage.ends_step, grid_.owned, 0));
        coefficients_.refresh(update.result, stage.result_time);
        last_queued_ = stage;
    }

    void take_waiting_stages() override {
        if (queue_ && !queue_->is_empty()) {
            queue_->run();
            if (halo_) {
                halo_->receive();
            }
            prepare_boundaries(executor_, equation_, scheme_, boundary_pass(last_queued_, {}));
        }
    }

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slope(time_);
        rate_meter_.fill(medium(), rates);
    }

    void sweep_two_point(Real* field, const StageUpdate& update) override {
        const Scheme part = two_point_part(scheme_);
        Medium frozen = medium();
        frozen.q = field;
        frozen.diffusion = Diffusion<Real>::of(part, equation_);
        frozen.boundaries.eases_outlets = eases_outlets(part);
        prepare_boundaries(executor_, equation_, part, {frozen, boundary_fluxes_});
        make_sweep(part)->run({frozen, boundary_fluxes_, update, nullptr});
        prepare_boundaries(executor_, equation_, scheme_, {medium(), boundary_fluxes_});
    }

    Box box_;
    EquationKind equation_;
    Scheme scheme_;
    Coefficients coefficients_;
    std::unique_ptr<Sweep> sweep_;
    DeviceArray<Real> boundary_flux_values_;
    BoundaryFluxes boundary_fluxes_;
    RateMeter rate_meter_;
    std::unique_ptr<StageQueue> queue_;
    StageTiming last_queued_{};
    std::vector<Sampling> exact_;
};

}  // namespace

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<CartesianMarcher>(executor, problem);
}

double cartesian_bytes(const Problem& problem) {
    constexpr double small_arrays = 16 << 20;
    constexpr double real = sizeof(Real);
    const Grid grid = grid_of(problem);
    const int queued_boundaries = !thread_per_cell && problem.patches_change(&Patch::value) ? 1 : 0;
    const double per_cell =
        StagedMarcher::bytes_of_a_cell(problem) + real * (Coefficients::grid_arrays(problem) + queued_boundaries);
    const double per_line = 2 * (real * (Coefficients::boundary_arrays(problem) +
                                         boundary_layers(problem) * SystemChoice<Real>::of(problem).fluxes()) +
                                 sizeof(PatchNumber)) +
                            2 * problem.field_count() * FluxBudget::bytes_of_an_account;
    return per_cell * static_cast<double>(grid.size) + per_line * static_cast<double>(boundary_lines(grid)) +
           Halo::bytes(problem.part.get(), problem.field_count()) + small_arrays;
}

}  // namespace fluxmarch
