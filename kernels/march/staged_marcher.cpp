#include "kernels/march/staged_marcher.hpp"

#include "kernels/march/relaxation.hpp"
#include "kernels/numerics/equations/equations.hpp"
#include "kernels/portable/scaled_copy.hpp"
#include "kernels/portable/subnormals.hpp"

namespace fluxmarch {

namespace {

// Of all species, in the first one's place.
struct KeepLargestRate {
    Grid grid;
    Real* rates;
    int fields;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        Real* const first = rates + grid.at(run.first);
        for (int field = 1; field < fields; ++field) {
            for_lanes(run, [&](int lane) { first[lane] = max(first[field * grid.size + lane], first[lane]); });
        }
    }
};

}  // namespace

StagedMarcher::StagedMarcher(const Problem& problem, const Sites& sites, Index boundary_accounts)
    : executor_(sites.executor),
      grid_(sites.grid),
      stages_(executor_, problem, problem.field_count() * grid_.size),
      law_(executor_, problem),
      coefficients_(problem, sites, problem.mesh ? problem.mesh->centres.front() : problem.box.centre({}), faults_),
      conversion_(problem.density.is_constant()
                      ? make_conversion(executor_, grid_, law_.setup())
                      : make_conversion(executor_, grid_, coefficients_.density().values, problem.field_count())),
      primitives_(executor_, "primitives", primitive_arrays(problem) * grid_.size),
      uniform_density_(problem.density.is_constant() ? problem.density.constant() : 1),
      field_count_(problem.field_count()),
      moving_fields_(problem.moving_field_count()),
      snapshot_(executor_, "snapshot", problem.keeps_snapshot ? field_count_ * grid_.size : 0),
      boundary_budget_(executor_, field_count_ * boundary_accounts),
      nonconservative_budget_(executor_, problem.equation.has_nonconservative_term ? field_count_ * grid_.size : 0),
      rate_meter_(problem),
      graph_(executor_, grid_.owned.cell_count()),
      steady_(problem.is_steady ? std::make_unique<Relaxation>(*this, problem) : nullptr) {
    for (int field = 0; field < field_count_; ++field) {
        sites.in_cells(problem.initial.data()[field], CellSite::value)
            ->fill_once({stages_.state() + field * grid_.size}, 0, faults_);
        source_changes_.push_back(problem.sources.data()[field].variables().change_in_time());
    }
    if (conversion_) {
        conversion_->to_conserved(stages_.state(), stages_.state());
    }
    stages_.copy_to_all_states(executor_, moving_fields_ * grid_.size, (field_count_ - moving_fields_) * grid_.size);
    for (const FieldSource& source : problem.exact) {
        exact_.push_back(sites.in_cells(source, CellSite::value));
    }
    if (problem.part) {
        halo_.emplace(executor_, grid_, field_count_, problem.part);
    }
}

int StagedMarcher::primitive_arrays(const Problem& problem) {
    const EquationInfo& equation = problem.equation;
    const bool converts = equation.has_primitive_form || equation.has_auxiliary || !problem.density.is_constant();
    return converts ? problem.field_count() + (equation.has_auxiliary ? 1 : 0) : 0;
}

double StagedMarcher::bytes_of_a_cell(const Problem& problem) {
    const int states = StageLoop::buffer_count(problem) + (problem.keeps_snapshot ? 1 : 0) +
                       (problem.is_steady ? Relaxation::grid_arrays : 0) +
                       (problem.equation.has_nonconservative_term ? NonconservativeBudget::grid_arrays : 0);
    const int arrays = states * problem.field_count() + primitive_arrays(problem) + Coefficients::grid_arrays(problem);
    const auto accounts = static_cast<double>(
        std::count_if(problem.sources.begin(), problem.sources.end(),
                      [](const FieldSource& source) { return source.variables().change_in_time(); }));
    // On average the runs of a row are at least half full.
    const auto lanes =
        static_cast<double>(min<Index>(run_width, problem.mesh ? run_width : problem.box.cells[0]) + 1) / 2;
    return static_cast<double>(sizeof(Real)) * arrays + FluxBudget::bytes_of_an_account * accounts / lanes;
}

void StagedMarcher::take_state(Real* state, bool is_converted) {
    q_ = conversion_ ? primitives_.data() : state;
    if (conversion_ && !is_converted) {
        conversion_->to_primitive(state, q_);
    }
}

void StagedMarcher::take_state(Real* state, const IndexRanges& cells) {
    take_state(state, true);
    convert(cells, state, q_);
}

void StagedMarcher::convert(const IndexRanges& cells, const Real* conserved, Real* primitive) const {
    if (conversion_) {
        for_each_range(
            cells, [&](const IndexRange& range) { conversion_->to_primitive_of(range.row(), conserved, primitive); });
    }
}

void StagedMarcher::describe(FieldGroup& group, const Problem& problem, int number) const {
    group.first_field = number;
    group.fields = problem.group_size();
    group.moving_fields = group.fields - problem.equation.fixed_fields;
    for (int axis = 0; axis < 3; ++axis) {
        group.gravity[axis] = static_cast<Real>(problem.gravity[axis]);
    }
    group.field_stride = grid_.size;
    group.q = shifted(q_, group.offset());
    group.arrays = group.fields + (problem.equation.has_auxiliary ? 1 : 0);
    group.diffuses = problem.equation.is_system ? problem.diffuses() : !problem.diffusivities.data()[number].is_zero();
    group.is_split = problem.is_split();
    group.diffusion = Diffusion<Real>::of(problem.scheme);
    coefficients_.describe(group);
}

void StagedMarcher::restrict_to(Terms terms, FieldGroup& group) const {
    group.terms = terms;
    group.boundaries = coefficients_.boundaries_for(terms).from_field(group.first_field);
    if (terms == Terms::convection) {
        group.source = {};
    } else {
        group.gravity = {};
    }
}

LawSetup<Real> StagedMarcher::law_of_diffusion() const {
    return law_.setup().fields > 1 ? law_.setup()
                                   : LawSetup<Real>{Equations::row_of<DiffusionEquation>(), law_.setup().dimension};
}

void StagedMarcher::open_budgets(const CellMeasures& measures, const Rates& first_rates) {
    reader_.emplace(executor_, grid_, measures);
    for (int field = 0; field < field_count_; ++field) {
        const FieldGroup& group = group_of(field);
        const Coefficient source{shifted(group.source.values, (field - group.first_field) * grid_.size),
                                 group.source.uniform};
        source_budgets_.emplace_back(executor_, *reader_, source, source_changes_[static_cast<std::size_t>(field)]);
    }
    rates_ = rate_meter_.begin(first_rates);
}

std::optional<FormulaFault> StagedMarcher::take_fault() {
    give_up_steps_ahead();
    coefficients_.collect_faults(faults_);
    return faults_.take();
}

std::vector<double> StagedMarcher::take_flux_fault() {
    catch_up();
    return law_.take_flux_fault();
}

Rates StagedMarcher::rates() {
    if (!rates_) {
        rates_ = measure_rates(follows_sweep_);
    }
    return *rates_;
}

Rates StagedMarcher::metered_rates(const Real* source_q, const std::function<Rates()>& scan) {
    if (rate_meter_.scans_each_step()) {
        coefficients_.refresh_source_slopes(time_, source_q);
    }
    return rate_meter_.measure(coefficients_.flow_factor(), scan);
}

void StagedMarcher::step(const TimeStep& step) {
    const LaunchGraph::Scope may_wait(graph_);
    last_dt_ = step.dt;
    if (const std::optional<Rates> after = ahead_.confirm(step)) {
        for (std::size_t stage = 0; stage < stages_.stage_count(); ++stage) {
            book_sources(stages_.timing(stage, time_, step));
        }
        ahead_.note(step);
        before_step_ = {std::exchange(time_, step.new_time), std::exchange(rates_, after)};
        return;
    }
    give_up_steps_ahead();
    take_step(step);
    TimeStep last = step;
    last.following.count = sizes_steps() ? ahead_.allowed(step.following) : 0;
    if (last.following.count > 0) {
        const std::vector<Rates> rates = take_steps_by_rule(last);
        rates_ = rates.front();
        ahead_.expect(last, rates);
    }
}

void StagedMarcher::take_step(const TimeStep& step) {
    const FlushedSubnormals mode(flushes_subnormals_);
    if (std::exchange(raises_order_, step.raises_order) != step.raises_order) {
        // Ranks exchange only between steps, so the stages that wait must be of steps of one length.
        take_waiting_stages();
    }
    begin_step(step);
    before_step_ = {time_, rates_};
    reverses_axes_ = step.reverses_axes;
    stages_.step(time_, step, [&](const StageUpdate& update, const StageTiming& stage) {
        if (!update.part.is_sweep()) {
            book_sources(stage);
        }
        enter_stage(update, stage, time_ + stage.half_step);
    });
    time_ = step.new_time;
    rates_.reset();
    follows_sweep_ = true;
    ahead_.note(step);
}

void StagedMarcher::take_unit_step(const TimeStep& like, const StepTimes* times) {
    const Array<double, max_stages> fractions = stages_.result_fractions();
    // Stages of one time share an instant, and with it their samples.
    const auto instant_at = [&](double fraction) {
        const auto first_alike = std::find(fractions.items, fractions.items + max_stages, fraction);
        return times != nullptr ? Instant::on_device(times->of_results.items + (first_alike - fractions.items)) : time_;
    };
    reverses_axes_ = !reverses_axes_;
    stages_.step(0, {1, 1, like.stages, like.raises_order, {}, reverses_axes_},
                 [&](const StageUpdate& update, StageTiming stage) {
                     stage.result_time = instant_at(stage.result_time.value());
                     enter_stage(update, stage, instant_at(0.5));
                 });
}

void StagedMarcher::book_sources(const StageTiming& stage) {
    for (int field = 0; field < field_count_; ++field) {
        if (const std::optional<BookSource> booking = source_budgets_[field].enter(q_ + field * grid_.size, stage)) {
            book_source(field, *booking);
        }
    }
}

void StagedMarcher::book_source(int /*field*/, const BookSource& booking) {
    for_each_run(executor_, "book source", booking.grid.cells, booking);
}

void StagedMarcher::enter_stage(StageUpdate update, const StageTiming& stage, Instant midpoint) {
    update.step = over_density(static_cast<double>(update.step), uniform_density_);
    update.nonconservative = nonconservative_budget_.entry(stage);
    if (update.part.is_first_sweep()) {
        begin_convection(update, midpoint);
    }
    take_stage(update, stage, boundary_budget_.entry(stage.starts_step, stage.duration));
}

void StagedMarcher::give_up_steps_ahead() {
    if (!ahead_.is_ahead()) {
        return;
    }
    const Moment before = before_step_;
    const std::optional<Rates> rates = rates_;
    const std::vector<TimeStep> steps = ahead_.give_up();
    // Those steps may have met a formula's faults at times that the run never reaches.
    FaultLog discarded;
    coefficients_.collect_faults(discarded);
    restore();
    for (const TimeStep& step : steps) {
        take_step(step);
    }
    before_step_ = before;
    rates_ = rates;
}

void StagedMarcher::take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) {
    sweep_owned(update.result, [&](const Block& block, int number) { sweep(update, stage.ends_step, block, number); });
    prepare(update.result, stage, entry);
}

void StagedMarcher::catch_up() {
    give_up_steps_ahead();
    const FlushedSubnormals mode(flushes_subnormals_);
    take_waiting_stages();
}

void StagedMarcher::wait() {
    catch_up();
    wait_for_device();
}

void StagedMarcher::undo_step() {
    catch_up();
    ahead_.note_undo();
    stages_.undo_step();
    boundary_budget_.undo_step();
    for (SourceBudget& budget : source_budgets_) {
        budget.undo_step();
    }
    nonconservative_budget_.undo_step();
    return_to(before_step_);
}

std::vector<FieldChange> StagedMarcher::changes() {
    catch_up();
    std::vector<FieldChange> fields = changes_found_by_sweep();
    for (Index offset = static_cast<Index>(fields.size()) * grid_.size; offset < moving_fields_ * grid_.size;
         offset += grid_.size) {
        fields.push_back(reader_->change(q() + offset, stages_.state() + offset, stages_.state_before_step() + offset,
                                         coefficients_.density().values));
    }
    return fields;
}

void StagedMarcher::save() {
    catch_up();
    saved_ = {time_, rates()};
    scaled_copy(executor_, snapshot_.size(), {stages_.state(), snapshot_.data(), 1});
    ahead_.start_from_snapshot();
}

void StagedMarcher::restore() {
    catch_up();
    scaled_copy(executor_, snapshot_.size(), {snapshot_.data(), stages_.state(), 1});
    empty_budgets();
    return_to(saved_);
    ahead_.start_from_snapshot();
}

void StagedMarcher::empty_budgets() {
    boundary_totals_->settle(boundary_budget_);
    for (SourceBudget& budget : source_budgets_) {
        budget.settle();
    }
    nonconservative_budget_.clear();
}

RestartState StagedMarcher::restart_state() {
    RestartState restart{rates()};
    restart.flushes_subnormals = flushes_subnormals_;
    rate_meter_.restart_state(restart);
    return restart;
}

void StagedMarcher::resume(double time, const std::optional<RestartState>& restart) {
    rate_meter_.resume(restart.value_or(RestartState{}));
    flushes_subnormals_ = restart && restart->flushes_subnormals;
    const FlushedSubnormals mode(flushes_subnormals_);
    ahead_.lose_snapshot();
    empty_budgets();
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
    ahead_.lose_snapshot();
    const double unit = reader_->measures().unit;
    struct Reductions {
        Pending<Settlement> source;
        Pending<FieldSums> nonconservative;
        Pending<FieldSums> field;
    };
    boundary_totals_->settle(boundary_budget_);
    std::vector<Reductions> started;
    started.reserve(static_cast<std::size_t>(moving_fields_));
    for (int field = 0; field < moving_fields_; ++field) {
        const Index offset = field * grid_.size;
        started.push_back({source_budgets_[field].settle(), nonconservative_budget_.sums(*reader_, offset),
                           reader_->sums(q() + offset, stages_.state() + offset)});
    }
    const std::vector<BoundaryTotals::OfField> totals = boundary_totals_->read(last_dt_);
    std::vector<FieldStatistics> fields;
    for (const Reductions& one : started) {
        const auto& [boundaries, patches] = totals[fields.size()];
        Settlement source = one.source.get();
        source.inflow.merge(one.nonconservative.get().sum);
        const FieldSums sums = one.field.get();
        fields.push_back({sums.min, sums.max, sums.sum.value() * uniform_density_ * unit,
                          sums.absolute_sum * uniform_density_ * unit,
                          boundaries.inflow.value() + source.inflow.value() * unit,
                          boundaries.supply + source.supply / uniform_density_, patches});
    }
    nonconservative_budget_.clear();
    // In very small units, a field of a fair size may still have subnormal fluxes.
    const double rate_of_a_cell = rates().total / static_cast<double>(product(grid_.cells));
    const auto size_of = [&](const FieldStatistics& field) {
        return min(max(field.max, -field.min), field.absolute_total * rate_of_a_cell);
    };
    const auto is_large = [&](const FieldStatistics& field) { return size_of(field) > least_size_for_flushing; };
    // The fields of a system are of one scale, though some may be zero. Those of separate groups need not be.
    flushes_subnormals_ = group_of(0).fields > 1 ? std::any_of(fields.begin(), fields.end(), is_large)
                                                 : std::all_of(fields.begin(), fields.end(), is_large);
    return fields;
}

std::vector<double> StagedMarcher::boundary_rates(double dt) {
    catch_up();
    coefficients_.collect_faults(faults_);
    // Time stands still, since data need not reach beyond it.
    take_step({dt, time_, 2, raises_order_, {}, reverses_axes_});
    catch_up();
    empty_budgets();
    std::vector<BoundaryTotals::OfField> totals = boundary_totals_->read(dt);
    totals.resize(static_cast<std::size_t>(moving_fields_));
    undo_step();
    FaultLog discarded;
    coefficients_.collect_faults(discarded);
    std::vector<double> rates;
    for (const BoundaryTotals::OfField& field : totals) {
        for (const BoundaryFlow& flow : field.patches) {
            rates.push_back(flow.amount / dt);
        }
    }
    return rates;
}

void StagedMarcher::sample_exact(int field, double time) {
    catch_up();
    exact_.data()[field]->fill_once({stages_.scratch()}, time, faults_);
}

Index StagedMarcher::sample_rates() {
    catch_up();
    Real* const rates = stages_.scratch();
    fill_rates(rates);
    if (group_of(0).fields < field_count_) {
        for_each_run(executor_, "largest rates", grid_.cells, KeepLargestRate{grid_, rates, field_count_});
    }
    const double least = share_of_largest_rate * static_cast<double>(reader_->sums(rates, rates).get().max);
    constexpr Index longest_copy = 1 << 16;
    for (Index first = 0; first < grid_.owned.cell_count(); first += longest_copy) {
        List<double> values = List<double>::filled(min(longest_copy, grid_.owned.cell_count() - first));
        reader_->read(rates, first, values.count(), values.data());
        if (const auto found = std::find_if(values.begin(), values.end(), [=](double rate) { return rate >= least; });
            found != values.end()) {
            return first + (found - values.begin());
        }
    }
    return 0;
}

std::vector<ErrorNorms> StagedMarcher::errors(double time) {
    std::vector<ErrorNorms> norms;
    for (int field = 0; field < static_cast<int>(exact_.size()); ++field) {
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
    ahead_.lose_snapshot();
    reader_->write(values, 0, grid_.owned.cell_count(), q_ + field * grid_.size);
    if (conversion_) {
        conversion_->to_conserved(q_, stages_.state());
    }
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
