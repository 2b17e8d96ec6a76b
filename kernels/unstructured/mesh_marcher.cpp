#include "kernels/unstructured/mesh_marcher.hpp"

#include "kernels/unstructured/held_nodes.hpp"
#include "kernels/unstructured/predictor.hpp"

namespace fluxmarch {

void MeshMarcher::hold(const IndexRanges& nodes, Real* state, const BudgetEntry& entry, double source_duration) const {
    for (const MeshMedium& medium : media_) {
        for_each_index_in(executor_, "hold", nodes, 8,
                          HoldKernel{medium, held_.data(), state + medium.offset(), entry_of(medium, entry),
                                     over_density(source_duration, uniform_density_)});
    }
}

void MeshMarcher::show_fields(Real* fields) {
    for (MeshMedium& medium : media_) {
        medium.q = fields + medium.offset();
    }
}

void MeshMarcher::hold_and_take(Real* state, const BudgetEntry& entry, double source_duration) {
    hold(whole_mesh_.own.held_nodes, state, entry, source_duration);
    if (has_next_primitives_) {
        std::swap(primitives_, next_primitives_);
    }
    take_state(state, std::exchange(has_next_primitives_, false));
    show_fields(q());
}

void MeshMarcher::refresh_conductances(Instant time) const {
    coefficients_.refresh_diffusivities(time, q());
    faces_.refresh_conductances(whole_mesh_.own.cells);
    for (const std::optional<BoundedSkew>& bounded : bounded_skews_) {
        if (bounded) {
            bounded->follow_tensor();
        }
    }
}

void MeshMarcher::take_with_coefficients(Real* state, const StageTiming& stage, const BudgetEntry& entry) {
    coefficients_.refresh_given(stage.result_time);
    faces_.refresh_flow();
    hold_and_take(state, {entry.from, entry.to, entry.supply, stage.weight * uniform_density_},
                  stage.next == Terms::convection ? stage.half_step : 0);
    refresh_conductances(stage.result_time);
}

void MeshMarcher::update_gradients(Terms terms, const ActiveCells& active) const {
    for (const MeshMedium& medium : media_) {
        sweeps_->find_mirrors(medium, active.with_rim.faces);
    }
    if (gradients_) {
        gradients_->update(media_.front(), terms, active);
    }
    if (pressure_ >= 0 && terms != Terms::diffusion) {
        add_hydrostatic_pressure(executor_, law_.setup(),
                                 gradients_ ? gradients_->unlimit(media_.front(), pressure_, active)
                                            : HydrostaticPass{media_.front(), first_order_states_.data()},
                                 active.own.cells);
    }
    for (int group = 0; group < media_.count() && terms != Terms::convection; ++group) {
        if (const std::optional<BoundedSkew>& bounded = bounded_skews_[group]) {
            bounded->update(media_[group], active);
        }
    }
}

void MeshMarcher::gather(const List<MeshMedium>& media, const StageUpdate& update, const Block& cells) const {
    for (int group = 0; group < media.count();) {
        const MeshMedium& medium = media[group];
        const SpeciesBatch species = SpeciesBatch::from(&medium, media.count() - group);
        sweeps_for(update.part.terms)
            .sweep({medium,
                    {update.from(medium.offset()), sized_stage_, next_primitives_.data()},
                    cells,
                    species,
                    inflows_->view()});
        group += species.count;
    }
}

MeshMedium MeshMarcher::restricted(MeshMedium medium, Terms terms) const {
    if (terms != Terms::all) {
        restrict_to(terms, medium);
    }
    if (terms == Terms::convection) {
        medium.skew = nullptr;
    } else if (terms == Terms::diffusion) {
        medium.speed = medium.state = nullptr;
    }
    return medium;
}

void MeshMarcher::prepare_boundaries(Terms terms, const BudgetEntry& entry, double duration) const {
    for (const MeshMedium& medium : media_) {
        sweeps_for(terms).prepare_boundaries(
            restricted(medium, terms), whole_mesh_.own.faces[0],
            {entry_of(medium, entry), over_density(duration, uniform_density_), sized_stage_});
    }
}

void MeshMarcher::begin_convection(const StageUpdate& update, Instant midpoint) {
    coefficients_.refresh_given(midpoint);
    faces_.refresh_flow();
    for (const MeshMedium& medium : media_) {
        predict_states(
            executor_, law_.setup(),
            {medium, gradients_->states() + medium.first_field * medium.half_faces,
             shifted(gradients_->rooms(), medium.first_field * medium.cells), midway_.data(),
             update.state + medium.offset(), sized_stage_ != nullptr ? &sized_stage_->step : nullptr, update.step},
            whole_mesh_.own.cells);
    }
    prepare_boundaries(Terms::convection, {}, 0);
}

Rates MeshMarcher::measure_rates(bool /*follows_sweep*/) {
    return metered_rates(source_q(), [&] { return rate_kernels_->scan_all(media_); });
}

void MeshMarcher::sweep(const StageUpdate& update, bool /*ends_step*/, const Block& block, int /*number*/) {
    List<MeshMedium> media;
    for (const MeshMedium& whole : media_) {
        MeshMedium& medium = media.emplace_back(restricted(whole, update.part.terms));
        if (update.part.is_sweep()) {
            medium.conductance = nullptr;
            medium.midway = midway_.data();
        }
    }
    gather(media, update, block);
    has_next_primitives_ = !next_primitives_.empty();
}

void MeshMarcher::prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) {
    const Terms next = stage.next == Terms::all ? first_terms_ : stage.next;
    take_with_coefficients(state, stage, entry);
    update_gradients(next, whole_mesh_);
    if (next != Terms::convection) {
        coefficients_.refresh_sources(stage.result_time, source_q());
    }
    prepare_boundaries(next, entry, stage.duration);
    sized_stage_ = stage.ends_step ? nullptr : shifted(sized_stage_, 1);
}

std::vector<Rates> MeshMarcher::take_steps_by_rule(const TimeStep& last) {
    const int count = last.following.count;
    RecordRates finish;
    finish.uniform_density = uniform_density_;
    for (std::size_t stage = 0; stage < stages_.stage_count(); ++stage) {
        const StageTiming unit = stages_.timing(stage, 0, {1, 1});
        finish.unit_steps[static_cast<int>(stage)] = unit.step;
        finish.unit_durations[static_cast<int>(stage)] = unit.duration;
    }
    for (int step = 0; step <= count; ++step) {
        SizedStage* const stages = step < count ? sized_stages_.data() + Index{step} * max_stages : nullptr;
        finish.record = records_.data() + step;
        finish.clock = {last.following, times_.data(), stages_.result_fractions(), step};
        for (const MeshMedium& medium : media_) {
            finish.is_first_group = &medium == &media_.front();
            finish.diffuses = medium.diffuses;
            finish.stages = &medium == &media_.back() ? stages : nullptr;
            rate_kernels_->record(medium, finish);
        }
        sized_stage_ = stages;
        if (stages != nullptr) {
            take_unit_step(last, times_.data() + step);
        }
    }
    List<Rates> rates = List<Rates>::filled(count + 1);
    records_.read(0, rates.count(), rates.data());
    return std::move(rates);
}

void MeshMarcher::fill_rates(Real* rates) {
    coefficients_.refresh_source_slopes(time_, source_q());
    rate_kernels_->fill_all(media_, rates);
}

void MeshMarcher::sweep_two_point(Real* fields, const StageUpdate& update) {
    const std::unique_ptr<MeshSweeps> part = make_mesh_sweeps(executor_, law_.setup(), two_point_part(scheme_));
    for (MeshMedium frozen : media_) {
        frozen.q = fields + frozen.offset();
        frozen.skew = nullptr;
        part->prepare_boundaries(frozen, whole_mesh_.own.faces[0], {});
        part->sweep(
            {frozen, {update.from(frozen.offset())}, Block::row(0, frozen.cells), SpeciesBatch::from(&frozen, 1)});
    }
    prepare_boundaries(Terms::all, {}, 0);
}

}  // namespace fluxmarch
