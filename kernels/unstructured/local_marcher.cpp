#include "kernels/unstructured/local_marcher.hpp"

#include "kernels/unstructured/boundary_kernels.hpp"
#include "kernels/unstructured/local_kernels.hpp"
#include "kernels/unstructured/predictor.hpp"

namespace fluxmarch {
namespace {

bool has_any(const std::vector<FieldSource>& sources) {
    return !std::all_of(sources.begin(), sources.end(), std::mem_fn(&FieldSource::is_zero));
}

int arrays_of_fields(const Problem& problem) {
    return max(StagedMarcher::primitive_arrays(problem), problem.field_count());
}

}  // namespace

LocalMarcher::LocalMarcher(const Problem& problem, const MeshSites& sites, const Layout& layout, const List<Id>& held)
    : MeshMarcher(problem, sites, layout, held),
      class_count_(problem.step_classes->count()),
      predicts_(problem.predicts_local_steps),

      diffusivities_follow_fields_(variables_of(problem.diffusivities).has(Op::q)),
      coefficients_change_(problem.flow_factor || problem.flow_uses(Op::t) ||
                           (variables_of(problem.diffusivities) | variables_of(problem.diffusivity_tensor)).has(Op::t)),
      rates_change_(coefficients_change_ || problem.rates_or_waves_change()),
      rates_change_within_step_(!problem.equation.is_linear || diffusivities_follow_fields_ ||
                                problem.patches_change(&FieldCondition::coefficient) ||
                                variables_of(problem.source_slopes).change_in_time()),
      has_other_terms_(problem.diffuses() || has_any(problem.source_slopes)),
      bands_(problem, layout, held),
      mixed_(executor_, "mixed faces", bands_.mixed_half_faces),
      frozen_(executor_, "frozen fields", arrays_of_fields(problem) * grid_.size),
      swing_(executor_, "swing", midway_.size()),
      other_cfl_(executor_, "other cfl",
                 predicts_ && !problem.equation.is_system ? grid_.size * problem.field_count() : 0),
      sourced_(executor_, "sourced", predicts_ && has_any(problem.sources) ? frozen_.size() : 0),
      rates_on_device_(executor_, "class rates", class_count_) {}

double LocalMarcher::bytes_of_a_cell(const Problem& problem) {
    return problem.step_classes ? 4.0 * sizeof(Real) * arrays_of_fields(problem) + 4 * sizeof(MixedHalfFace) : 0;
}

void LocalMarcher::raise_rates(int step_class, const Selection& selection, Rates ClassRates::*kind) const {
    for (const MeshMedium& medium : media_) {
        rate_kernels_->raise(medium, selection.cells[0], &(rates_on_device_.data()[step_class].*kind));
    }
}

std::vector<ClassRates> LocalMarcher::class_rates() {
    if (class_rates_.empty()) {
        coefficients_.refresh_source_slopes(time_, source_q());
        for (int own = 0; own < class_count_; ++own) {
            raise_rates(own, bands_.between(StepClasses::rim_of(own), StepClasses::rim_of(own + 1)),
                        &ClassRates::present);
        }
        class_rates_.resize(static_cast<std::size_t>(class_count_));
        rates_on_device_.read(0, class_count_, class_rates_.data());
    }
    return class_rates_;
}

Rates LocalMarcher::measure_rates(bool /*follows_sweep*/) {
    Rates largest;
    for (const ClassRates& own : class_rates()) {
        largest.merge(own.present);
    }
    return largest;
}

void LocalMarcher::prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) {
    take_with_coefficients(state, stage, entry);
    if (centroid_q() != nullptr) {
        update_gradients(Terms::all, whole_mesh_);
    }
    if (rates_change_) {
        class_rates_.clear();
        if (!stage.ends_step) {
            rates_on_device_.clear(executor_);
        }
    }
}

void LocalMarcher::begin_step(const TimeStep& step) {
    step_ = step;
    bookings_.clear();
    levels_.clear();
    const std::uint8_t* const halvings = step.halvings.data();
    for (int own = 0; own < class_count_; ++own) {
        if (own == 0 || halvings[own] != halvings[own - 1]) {
            levels_.push_back(
                {own, own, std::ldexp(step.dt, -halvings[own]), Index{1} << (halvings[0] - halvings[own])});
        }
        ++levels_.back().end_class;
    }
    if (rates_change_) {
        rates_on_device_.clear(executor_);
    }
}

void LocalMarcher::book_source(int field, const BookSource& booking) {
    bookings_.emplace_back(field, booking).second.budget_entry =
        carried_over(executor_, booking.budget_entry, Runs{booking.grid.cells}.work().count);
}

// Time may stand still, so this does not go by dt.
double LocalMarcher::time_at(double substeps) const {
    return time_ + std::ldexp(substeps, -step_.halvings.front()) * (step_.new_time - time_);
}

void LocalMarcher::take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) {
    const BudgetEntry budget =
        carried_over(executor_, entry, accounts_of_a_field_ * media_.count() * media_.front().fields);
    if (coefficients_change_) {
        const double middle = (time_ + step_.new_time) / 2;
        coefficients_.refresh_given(middle);
        faces_.refresh_flow();
        refresh_conductances(middle);
    }
    // The first substep advances all cells, and leaves the old state for a step that is taken back.
    StageUpdate own = update;
    for (Index substep = 0; substep < Index{1} << step_.halvings.front(); ++substep) {
        take_substep(substep, own, budget);
        own.state = own.result;
        own.nonconservative.from = own.nonconservative.to;
        if (halo_) {
            halo_->send(own.result);
            halo_->receive();
        }
    }
    prepare(update.result, stage, budget);
}

void LocalMarcher::take_substep(Index substep, const StageUpdate& update, const BudgetEntry& entry) {
    const auto first = levels_.begin();
    const auto end =
        std::find_if(first, levels_.end(), [=](const Level& level) { return substep % level.period != 0; });
    const int end_class = end[-1].end_class;
    const ActiveCells active{bands_.between(0, StepClasses::rim_of(end_class)),
                             bands_.between(0, StepClasses::core_of(end_class)), end_class};
    reconstruct(active, substep, update.result, entry);
    if (substep == 0 ? coefficients_change_ : rates_change_within_step_) {
        raise_peaks(active, time_at(static_cast<double>(substep)));
    } else if (substep == 0 && has_other_terms_) {
        coefficients_.refresh_source_slopes(time_, frozen_source_q());
    }
    std::for_each(first, end, [&](const Level& level) { predict(level, middle_of(level, substep), update.state); });
    if (end_class < class_count_) {
        swing_states(end_class, 2);
    }
    std::for_each(first, end, [&](const Level& level) { advance(level, middle_of(level, substep), update, entry); });
}

// All that a cell takes from its neighbours as they are now. The media are left with the frozen fields.
void LocalMarcher::reconstruct(const ActiveCells& active, Index substep, Real* state, const BudgetEntry& entry) {
    const double time = time_at(static_cast<double>(substep));
    coefficients_.refresh_boundary_data(active.with_rim.faces, time);
    if (substep > 0) {
        hold(active.with_rim.held_nodes, state, {entry.from, entry.to, entry.supply, uniform_density_});
        take_state(state, active.with_rim.cells);
    }
    show_fields(q());
    coefficients_.follow_fields(active.own.cells, active.with_rim.faces, (time_ + step_.new_time) / 2, time, q());
    if (diffusivities_follow_fields_) {
        faces_.refresh_conductances(active.with_rim.cells);
    }
    update_gradients(Terms::all, active);
    for_each_run_in(executor_, "freeze", active.own.cells, 1,
                    CopyFields{q(), frozen_.data(), static_cast<int>(frozen_.size() / grid_.size), grid_.size});
    show_fields(frozen_.data());
}

void LocalMarcher::raise_peaks(const ActiveCells& active, double time) const {
    coefficients_.refresh_source_slopes(active.with_rim.cells, time, frozen_source_q());
    for (int own = 0; own < min(active.end_class + 1, class_count_); ++own) {
        const int end = own < active.end_class ? StepClasses::rim_of(own + 1) : StepClasses::core_of(own);
        raise_rates(own, bands_.between(StepClasses::rim_of(own), end), &ClassRates::peak);
    }
}

// Leaves a level with its sources, and with the states at its faces, in the middle of its step.
void LocalMarcher::predict(const Level& level, double middle, const Real* state) {
    const IndexRanges cells =
        bands_.between(StepClasses::rim_of(level.first_class), StepClasses::rim_of(level.end_class)).cells;
    const Real step = over_density(level.dt, uniform_density_);
    for (auto medium = media_.begin(); medium != media_.end() && predicts_; ++medium) {
        const Index first = medium->offset();
        Real* const room = shifted(gradients_->rooms(), medium->first_field * medium->cells);
        Real* const other_cfl = shifted(other_cfl_.data(), first);
        if (has_other_terms_ && room != nullptr && other_cfl != nullptr) {
            for_each_index_in(executor_, "other terms", cells, 4,
                              LeaveRoomForOtherTerms{*medium, static_cast<Real>(level.dt), other_cfl, room});
        }
        predict_states(executor_, law_.setup(),
                       {*medium, gradients_->states() + medium->first_field * medium->half_faces, room,
                        midway_.data() + first, state + first, nullptr, step, swing_.data() + first, other_cfl},
                       cells);
    }
    coefficients_.refresh_sources(cells, Variables::only(Op::t) | Variables::only(Op::q), middle, frozen_source_q());
    if (!sourced_.empty()) {
        predict_with_sources(cells, step, state);
        coefficients_.refresh_sources(cells, Variables::only(Op::q), middle, sourced_.data());
    }
    swing_states(level.first_class, -1);
    for (auto [field, booking] : bookings_) {
        booking.q = frozen_.data() + field * grid_.size;
        booking.budget_entry.duration = level.dt;
        booking.duration = static_cast<Real>(level.dt);
        for_each_run_in(executor_, "book source", {cells[0]}, 1, booking);
    }
}

void LocalMarcher::predict_with_sources(const IndexRanges& cells, Real step, const Real* state) const {
    for (const MeshMedium& medium : media_) {
        for_each_run_in(executor_, "half of sources", cells, 1,
                        AddHalfOfSources{state + medium.offset(), medium.source, sourced_.data() + medium.offset(),
                                         medium.fields, grid_.size, step});
    }
    convert(cells, sourced_.data(), sourced_.data());
    for (const MeshMedium& medium : media_) {
        const Index first = medium.offset();
        for_each_index_in(executor_, "predict sources", cells, medium.fields,
                          PredictWithSources{medium, sourced_.data() + first, frozen_source_q() + first,
                                             gradients_->states() + medium.first_field * medium.half_faces,
                                             midway_.data() + first, swing_.data() + first});
    }
}

void LocalMarcher::swing_states(int step_class, Real quarters) const {
    if (predicts_) {
        for_each_index_in(
            executor_, "swing", bands_.mixed_of(step_class), 1,
            SwingStates{mixed_.data(), swing_.data(), gradients_->states(),
                        static_cast<int>(swing_.size() / grid_.size), grid_.size, media_.front().half_faces, quarters});
    }
}

// By one step of a level: its own cells but for its rim, and the rim of the next level.
void LocalMarcher::advance(const Level& level, double middle, StageUpdate update, BudgetEntry entry) const {
    const Selection advanced =
        bands_.between(StepClasses::core_of(level.first_class), StepClasses::core_of(level.end_class));
    update.step = over_density(level.dt, uniform_density_);
    update.nonconservative.duration = static_cast<Real>(level.dt);
    entry.duration = level.dt;
    coefficients_.refresh_boundary_data({advanced.faces[0]}, middle);
    List<MeshMedium> media = media_;
    for (MeshMedium& medium : media) {
        medium.midway = midway_.data();
        sweeps_->prepare_boundaries(medium, advanced.faces[0], {});
        for_each_index_in(executor_, "book boundaries", {advanced.faces[0]}, 4,
                          BookBoundaries{medium, {entry_of(medium, entry), update.step}});
    }
    for_each_range({advanced.cells[0]}, [&](const IndexRange& cells) { gather(media, update, cells.row()); });
}

}  // namespace fluxmarch
