#include "kernels/march/staged_marcher.hpp"

#include "kernels/march/relaxation.hpp"
#include "kernels/portable/scaled_copy.hpp"
#include "kernels/state/conversion.hpp"

namespace fluxmarch {

StagedMarcher::StagedMarcher(const Executor& executor, const Problem& problem, const Grid& grid,
                             Index boundary_accounts)
    : executor_(executor),
      grid_(grid),
      stages_(executor, integrator_of(problem.integrator), problem.longest_integrator(),
              problem.field_count() * grid.size),
      uniform_density_(problem.density.is_constant() ? problem.density.constant : 1),
      field_count_(problem.field_count()),
      exact_count_(static_cast<int>(problem.exact.size())),
      system_(SystemChoice<Real>::of(problem)),
      snapshot_(executor, "snapshot", problem.keeps_snapshot ? field_count_ * grid.size : 0),
      boundary_budget_(executor, field_count_ * boundary_accounts),
      steady_(problem.is_steady ? std::make_unique<Relaxation>(*this, problem) : nullptr) {
    for (int field = 0; field < field_count_; ++field) {
        source_changes_.push_back(problem.source_changes(field));
    }
    if (problem.part) {
        halo_.emplace(executor, grid, field_count_, problem.part);
    }
}

double StagedMarcher::bytes_of_a_cell(const Problem& problem) {
    const int states = StageLoop::buffer_count(problem.longest_integrator()) + (problem.keeps_snapshot ? 1 : 0) +
                       (problem.is_steady ? Relaxation::grid_arrays : 0);
    const int fields = problem.field_count();
    int arrays = states * fields + static_cast<int>(problem.sources.size()) +
                 (problem.equation == EquationKind::gas ? fields + 1 : 0);
    int accounts = 0;
    for (int field = 0; field < fields; ++field) {
        const int products = problem.equation == EquationKind::vector_burgers ? 1 : 0;
        arrays += products;
        accounts += products + (problem.source_changes(field) ? 1 : 0);
    }
    // On average the runs of a row are at least half full.
    const auto lanes =
        static_cast<double>(min<Index>(run_width, problem.mesh ? run_width : problem.box.cells[0]) + 1) / 2;
    return static_cast<double>(sizeof(Real)) * arrays + FluxBudget::bytes_of_an_account * accounts / lanes;
}

void StagedMarcher::copy_initial_data(const CellData& data) {
    std::vector<Real> values(static_cast<std::size_t>(grid_.size));
    for (int field = 0; field < field_count_; ++field) {
        Index number = 0;
        grid_.all().for_each_cell([&](const Triple<Index>& cell) {
            values.data()[grid_.at(cell)] = static_cast<Real>(data(field, number++));
        });
        copy_bytes_to_device(stages_.state() + field * grid_.size, values.data(), values.size() * sizeof(Real));
    }
}

void StagedMarcher::open_accounts(const CellMeasures& measures, const Coefficient& source, const Real* products,
                                  const Rates& first_rates) {
    reader_.emplace(executor_, grid_, measures);
    for (int field = 0; field < field_count_; ++field) {
        const Coefficient own{source.values != nullptr ? source.values + field * grid_.size : nullptr, source.uniform};
        source_accounts_.emplace_back(executor_, *reader_, own, source_changes_[static_cast<std::size_t>(field)]);
    }
    for (int field = 0; field < field_count_ && products != nullptr; ++field) {
        source_accounts_.emplace_back(executor_, *reader_, Coefficient{products + field * grid_.size}, true);
    }
    rates_ = first_rates;
}

Rates StagedMarcher::rates() {
    if (!rates_) {
        rates_ = measure_rates(follows_sweep_);
    }
    return *rates_;
}

void StagedMarcher::step(const TimeStep& step) {
    const FlushedSubnormals mode(flushes_subnormals_);
    if (std::exchange(raises_order_, step.raises_order) != step.raises_order) {
        // Ranks exchange only between steps, so the stages that wait must be of steps of one length.
        take_waiting_stages();
    }
    before_step_ = {time_, rates_};
    stages_.step(time_, step, [&](StageUpdate update, const StageTiming& stage) {
        update.step = static_cast<Real>(static_cast<double>(update.step) / uniform_density_);
        auto account = source_accounts_.begin();
        for (int field = 0; field < field_count_; ++field) {
            account++->book(q() + field * grid_.size, stage);
        }
        take_stage(update, stage, boundary_budget_.budget_entry(stage.starts_step, stage.duration));
        for (; account != source_accounts_.end(); ++account) {
            account->book(q(), stage);
        }
    });
    time_ = step.new_time;
    rates_.reset();
    follows_sweep_ = true;
}

void StagedMarcher::take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& budget_entry) {
    if (halo_) {
        // What other ranks need comes first, and travels while the rest is swept.
        const Block& inner = halo_->part().inner;
        int swept = 0;
        grid_.owned.for_each_around(inner, [&](const Block& rim) { sweep(update, stage.ends_step, rim, ++swept); });
        halo_->send(update.result);
        if (!inner.is_empty()) {
            sweep(update, stage.ends_step, inner, 0);
        }
        halo_->receive();
    } else {
        sweep(update, stage.ends_step, grid_.owned, 0);
    }
    prepare(update.result, stage, budget_entry);
}

void StagedMarcher::catch_up() {
    const FlushedSubnormals mode(flushes_subnormals_);
    take_waiting_stages();
}

void StagedMarcher::wait() {
    catch_up();
    wait_for_device();
}

void StagedMarcher::undo_step() {
    catch_up();
    stages_.undo_step();
    boundary_budget_.undo_step();
    for (SourceBudget& account : source_accounts_) {
        account.undo_step();
    }
    return_to(before_step_);
}

std::vector<FieldChange> StagedMarcher::changes() {
    catch_up();
    std::vector<FieldChange> fields;
    for (Index offset = 0; offset < field_count_ * grid_.size; offset += grid_.size) {
        fields.push_back(
            reader_->change(q() + offset, stages_.state() + offset, stages_.state_before_step() + offset, density()));
    }
    return fields;
}

void StagedMarcher::save() {
    catch_up();
    saved_ = {time_, rates()};
    scaled_copy(executor_, snapshot_.size(), {stages_.state(), snapshot_.data(), 1});
}

void StagedMarcher::restore() {
    catch_up();
    scaled_copy(executor_, snapshot_.size(), {snapshot_.data(), stages_.state(), 1});
    empty_accounts();
    return_to(saved_);
}

void StagedMarcher::empty_accounts() {
    boundary_budget_.settle();
    for (SourceBudget& account : source_accounts_) {
        account.settle();
    }
}

RestartState StagedMarcher::restart_state() {
    RestartState restart{rates()};
    restart.flushes_subnormals = flushes_subnormals_;
    return restart;
}

void StagedMarcher::resume(double time, const std::optional<RestartState>& restart) {
    flushes_subnormals_ = restart && restart->flushes_subnormals;
    const FlushedSubnormals mode(flushes_subnormals_);
    empty_accounts();
    return_to({time, restart ? std::optional(restart->rates) : std::nullopt});
}

void StagedMarcher::return_to(const Moment& moment) {
    time_ = moment.time;
    rates_ = moment.rates;
    follows_sweep_ = false;
    if (halo_) {
        halo_->send(stages_.state());
        halo_->receive();
    }
    prepare(stages_.state(), StageTiming::at(time_), {});
}

std::vector<FieldStatistics> StagedMarcher::statistics() {
    catch_up();
    const double unit = reader_->measures().unit;
    std::vector<FieldStatistics> fields;
    for (int field = 0; field < field_count_; ++field) {
        const Settlement boundaries = boundary_budget_.settle(field, field_count_, is_foreign_boundary_.data());
        Settlement source = source_accounts_.data()[field].settle();
        if (system_.has_products()) {
            source.inflow.merge(source_accounts_.data()[field_count_ + field].settle().inflow);
        }
        const FieldSums sums = reader_->sums(q() + field * grid_.size, stages_.state() + field * grid_.size);
        fields.push_back(
            {sums.min, sums.max, sums.sum.value() * uniform_density_ * unit,
             sums.absolute_sum * uniform_density_ * unit, boundaries.inflow.value() + source.inflow.value() * unit,
             static_cast<double>(boundaries.supply) + static_cast<double>(source.supply) / uniform_density_});
    }
    // In very small units, a field of a fair size may still have subnormal fluxes.
    const double rate_of_a_cell = rates().total / static_cast<double>(product(grid_.cells));
    // The fields of a system are of one scale, though some may be zero.
    flushes_subnormals_ = std::any_of(fields.begin(), fields.end(), [&](const FieldStatistics& field) {
        return min(max(field.max, -field.min), field.absolute_total * rate_of_a_cell) > least_size_for_flushing;
    });
    return fields;
}

void StagedMarcher::sample_exact(int field, double time) {
    catch_up();
    fill_exact(field, stages_.scratch(), time);
}

std::vector<ErrorNorms> StagedMarcher::errors(double time) {
    std::vector<ErrorNorms> norms;
    for (int field = 0; field < exact_count_; ++field) {
        sample_exact(field, time);
        norms.push_back(reader_->errors(q() + field * grid_.size, stages_.scratch()));
    }
    return norms;
}

void StagedMarcher::read(int field, Index first, Index count, double* values) {
    catch_up();
    reader_->read(q() + field * grid_.size, first, count, values);
}

void StagedMarcher::write(int field, const double* values) {
    catch_up();
    flushes_subnormals_ = false;
    Real* const state = stages_.state() + field * grid_.size;
    reader_->write(values, 0, grid_.owned.cell_count(), system_.is_gas() ? q() + field * grid_.size : state);
    to_conserved(executor_, {grid_, system_, density()}, system_.is_gas() ? q() : state,
                 system_.is_gas() ? stages_.state() : state);
    return_to({time_, std::nullopt});
}

void StagedMarcher::read_state(int field, Index first, Index count, double* values) {
    catch_up();
    reader_->read(stages_.state() + field * grid_.size, first, count, values);
}

void StagedMarcher::write_state(int field, Index first, Index count, const double* values) {
    catch_up();
    reader_->write(values, first, count, stages_.state() + field * grid_.size);
}

void StagedMarcher::read_exact(Index first, Index count, double* values) {
    reader_->read(stages_.scratch(), first, count, values);
}

}  // namespace fluxmarch
