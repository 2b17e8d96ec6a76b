#include "kernels/cartesian/marcher.hpp"

#include "kernels/cartesian/coefficients.hpp"
#include "kernels/cartesian/rate_meter.hpp"
#include "kernels/cartesian/source_account.hpp"
#include "kernels/portable/scaled_copy.hpp"

namespace fluxmarch {
namespace {

Grid grid_of(const Problem& problem) { return {problem.box, problem.boundaries.periodic, reach_of(problem)}; }

Index wall_lines(const Grid& grid) { return grid.has_walls() ? grid.line_count() : 0; }

// Between calls the right-hand side is always ready for the present state: coefficients, ghost cells, wall fluxes.
class CartesianMarcher final : public Marcher {
public:
    CartesianMarcher(const Executor& executor, const Problem& problem)
        : executor_(executor),
          box_(problem.box),
          grid_(grid_of(problem)),
          field_count_(problem.field_count()),
          stages_(executor, integrator_of(problem.integrator), state_size()),
          snapshot_(executor, "snapshot", problem.keeps_snapshot ? state_size() : 0),
          coefficients_(executor, problem, grid_, fill_initial_state(problem), faults_),
          sweeps_((problem.equation == EquationKind::burgers ? make_burgers_sweeps : make_advection_sweeps)(
              executor, problem.scheme, grid_)),
          wall_flux_values_(executor, "wall fluxes", wall_lines(grid_) * 2 * reach_of(problem)),
          wall_fluxes_{wall_flux_values_.data(), reach_of(problem), grid_.line_count()},
          wall_ledger_(executor, wall_lines(grid_)),
          reader_(executor, grid_),
          source_account_(executor, problem, medium(), reader_),
          rate_meter_(executor, problem) {
        for (const Formula& formula : problem.exact) {
            exact_.emplace_back(executor, formula, box_, Lattice::cells(box_), grid_.placing());
        }
        sweeps_->prepare_walls({medium(), wall_fluxes_, {}, {}, 0, nullptr});
        rates_ = rate_meter_.scan(medium());
    }

    Rates rates() override {
        if (!rates_) {
            if (rate_meter_.scans_each_step()) {
                coefficients_.refresh_source_slope(time_);
            }
            rates_ = rate_meter_.measure(medium());
        }
        return *rates_;
    }

    void step(double dt, double new_time) override {
        before_step_ = {time_, rates()};
        stages_.step(time_, dt, new_time,
                     [&](const StageUpdate& update, const StageTiming& stage) { advance(update, stage); });
        time_ = new_time;
        rates_.reset();
    }

    void undo_step() override {
        stages_.undo_step();
        wall_ledger_.undo_step();
        source_account_.undo_step();
        return_to(before_step_);
    }

    void save() override {
        saved_ = {time_, rates()};
        scaled_copy(executor_, snapshot_.size(), {stages_.state(), snapshot_.data(), 1});
    }

    void restore() override {
        scaled_copy(executor_, snapshot_.size(), {snapshot_.data(), stages_.state(), 1});
        wall_ledger_.settle();
        source_account_.settle();
        return_to(saved_);
    }

    std::vector<FieldStatistics> statistics() override {
        const Settlement walls = wall_ledger_.settle();
        const Settlement source = source_account_.settle();
        const double density = coefficients_.uniform_density();
        const double volume = box_.cell_volume();
        std::vector<FieldStatistics> fields;
        for (int field = 0; field < field_count_; ++field) {
            const FieldSums sums = reader_.sums(q_of(field), stages_.state() + field * grid_.size);
            fields.push_back({sums.min, sums.max, sums.sum.value() * density * volume,
                              sums.absolute_sum * density * volume,
                              walls.inflow.value() + source.inflow.value() * volume,
                              static_cast<double>(walls.supply) + static_cast<double>(source.supply) / density});
        }
        return fields;
    }

    std::vector<ErrorNorms> errors(double time) override {
        std::vector<ErrorNorms> norms;
        for (const Sampling& exact : exact_) {
            exact.fill_exactly(stages_.scratch(), time, nullptr);
            faults_.note(exact.take_fault());
            norms.push_back(reader_.errors(q_of(static_cast<int>(norms.size())), stages_.scratch()));
        }
        return norms;
    }

    std::optional<FormulaFault> take_fault() override {
        coefficients_.collect_faults(faults_);
        return faults_.take();
    }

    void read(int field, Index first, Index count, double* values) override {
        reader_.read(q_of(field), first, count, values);
    }

    void wait() override { wait_for_device(); }

private:
    struct Moment {
        double time = 0;
        Rates rates;
    };

    const Medium& medium() const { return coefficients_.medium(); }
    Index state_size() const { return field_count_ * grid_.size; }
    const Real* q_of(int field) const { return medium().q + field * grid_.size; }

    Real* fill_initial_state(const Problem& problem) {
        Real* target = stages_.state();
        for (const Formula& formula : problem.initial) {
            const Sampling sampling(executor_, formula, box_, Lattice::cells(box_), grid_.placing());
            sampling.fill_exactly(target, 0, nullptr);
            faults_.note(sampling.take_fault());
            target += grid_.size;
        }
        return stages_.state();
    }

    void advance(StageUpdate update, const StageTiming& stage) {
        const double density = coefficients_.uniform_density();
        update.step = static_cast<Real>(static_cast<double>(update.step) / density);
        sweeps_->sweep({medium(), wall_fluxes_, update, stage.ends_step ? rate_meter_.peak_slot() : nullptr});
        source_account_.book(medium(), stage);

        coefficients_.refresh(update.result, stage.result_time);
        const double volume = box_.cell_volume();
        sweeps_->prepare_walls({medium(),
                                wall_fluxes_,
                                wall_ledger_.booking(stage.starts_step, stage.duration),
                                {{volume / box_.width(0), volume / box_.width(1), volume / box_.width(2)}},
                                static_cast<Real>(stage.duration / density),
                                stage.ends_step && grid_.has_walls() ? rate_meter_.wall_rate_slot() : nullptr});
    }

    void return_to(const Moment& moment) {
        time_ = moment.time;
        rates_ = moment.rates;
        coefficients_.refresh(stages_.state(), time_);
        sweeps_->prepare_walls({medium(), wall_fluxes_, {}, {}, 0, nullptr});
    }

    Executor executor_;
    Box box_;
    Grid grid_;
    int field_count_;
    FaultLog faults_;
    StageLoop stages_;
    DeviceArray<Real> snapshot_;
    Coefficients coefficients_;
    std::unique_ptr<Sweeps> sweeps_;
    DeviceArray<Real> wall_flux_values_;
    WallFluxes wall_fluxes_;
    Ledger wall_ledger_;
    FieldReader reader_;
    SourceAccount source_account_;
    RateMeter rate_meter_;
    std::vector<Sampling> exact_;

    double time_ = 0;
    std::optional<Rates> rates_;
    Moment before_step_;
    Moment saved_;
};

}  // namespace

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<CartesianMarcher>(executor, problem);
}

double cartesian_bytes(const Problem& problem) {
    constexpr double small_arrays = 16 << 20;
    constexpr double real = sizeof(Real);
    const Grid grid = grid_of(problem);
    const int states = StageLoop::buffer_count(integrator_of(problem.integrator)) + (problem.keeps_snapshot ? 1 : 0);
    const double per_cell = real * (states * problem.field_count() + Coefficients::grid_arrays(problem)) +
                            (SourceAccount::needs_ledger(problem) ? Ledger::bytes_of_an_account : 0);
    const double per_line =
        2 * (real * (Coefficients::wall_arrays(problem) + reach_of(problem)) + sizeof(PatchNumber)) +
        Ledger::bytes_of_an_account;
    return per_cell * static_cast<double>(grid.size) + per_line * static_cast<double>(wall_lines(grid)) + small_arrays;
}

}  // namespace fluxmarch
