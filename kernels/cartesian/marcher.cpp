// The marcher of a box on a CPU.
#include "kernels/cartesian/marcher.hpp"

#include "kernels/cartesian/box_marcher.hpp"
#include "kernels/cartesian/face_rules.hpp"
#include "kernels/cartesian/fused_stages.hpp"
#include "kernels/cartesian/peak_rates.hpp"
#include "kernels/cartesian/rate_kernels.hpp"
#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/strip_stages.hpp"

namespace fluxmarch {
namespace {

class RowMarcher final : public BoxMarcher {
public:
    RowMarcher(const Problem& problem, const BoxSites& sites)
        : BoxMarcher(problem, sites),
          is_linear_(problem.equation.is_linear),
          is_split_(problem.is_split()),
          kernels_(is_split_ ? StageKernels{make_split_boundary_kernels(executor_, law_.setup(), scheme_),
                                            make_split_sweep(executor_, law_.setup(), scheme_, grid_)}
                             : kernels_of(law_.setup(), scheme_)),
          rate_kernels_(make_box_rate_kernels(executor_, law_.setup())),
          peak_rates_(executor_, problem) {
        for (const Medium& medium : media_) {
            passes_.push_back(boundary_pass(medium));
            weighted_.push_back(weighted_conductances(problem, medium));
        }
        kernels_.boundaries->fold(problem, media_);
        if (problem.splitting().stages_of_a_half > 0) {
            diffusion_kernels_ = kernels_of(law_of_diffusion(), Scheme{ConvectionKind::upwind});
            diffusion_kernels_.boundaries->fold(problem, restricted_media(Terms::diffusion));
        }
        if (executor_.fusion != Fusion::never && problem.lets_stages_wait()) {
            queue_ = make_fused_stages(executor_, problem, for_sweep(media_.front()), *kernels_.sweep,
                                       {conversion_.get(), halo_ ? &*halo_ : nullptr});
        }
        next_primitives_ = DeviceArray<Real>(executor_, "primitives", queue_ ? primitives_.size() : 0);
        prepare_sides(StageTiming::at(0), {});
        open(rate_kernels_->scan_all(media_));
        if (Strips::serve(problem)) {
            List<StripSamplings> groups;
            for (const Medium& medium : media_) {
                groups.push_back(samplings(medium.first_field));
            }
            strips_.emplace(executor_, grid_, groups, *kernels_.sweep, *rate_kernels_);
        }
    }

private:
    using FaceArrays = Triple<DeviceArray<Real>>;

    StageKernels kernels_of(const LawSetup<Real>& law, const Scheme& scheme) const {
        return {make_boundary_kernels(executor_, law, scheme), make_sweep(executor_, law, scheme, grid_)};
    }

    const StageKernels& kernels_for(StagePart part) const {
        return part.terms == Terms::diffusion ? diffusion_kernels_ : kernels_;
    }

    // Empty unless the Peclet weights can be worked out once, and are not the same everywhere.
    FaceArrays weighted_conductances(const Problem& problem, const Medium& medium) const {
        FaceArrays arrays;
        for (int axis = 0;
             axis < grid_.dimension && problem.has_steady_peclet_weights() && medium.diffuses && !medium.is_uniform();
             ++axis) {
            arrays[axis] = {executor_, "conductance", grid_.size};
            fill_faces(executor_, "conductance", grid_, axis,
                       WeightedConductance{medium.speed[axis], medium.conductance[axis], medium.diffusion},
                       arrays[axis].data(), faces_of(grid_.all(), axis));
        }
        return arrays;
    }

    Medium for_sweep(Medium medium) const {
        const FaceArrays& arrays = weighted_[medium.first_field];
        for (int axis = 0; axis < 3 && !arrays[axis].empty(); ++axis) {
            medium.conductance[axis] = {arrays[axis].data()};
            medium.diffusion.peclet_weighting = PecletWeighting::none;
        }
        return medium;
    }

    Rates measure_rates(bool follows_sweep) override {
        if (!is_linear_) {
            catch_up();
        }
        if (follows_sweep && peak_rates_.apply()) {
            return peak_rates_.rates(media_.front());
        }
        return metered_rates(q(), [&] { return strips_ ? strips_->scan(media_) : rate_kernels_->scan_all(media_); });
    }

    SweepPass sweep_pass(const Medium& medium, const StageUpdate& update, Real* peak, const Block& block) const {
        const Medium part = restricted(medium, update.part.terms);
        return {part, boundary_fluxes(part), update.from(medium.offset()), peak, block};
    }

    BoundaryPass stage_pass(const Medium& medium, const StageTiming& stage, const BudgetEntry& entry,
                            const StageUpdate& update) const {
        BoundaryPass pass = passes_[medium.first_field];
        pass.medium = restricted(medium, update.part.terms);
        pass.fluxes = boundary_fluxes(pass.medium);
        pass.part = update.part;
        pass.step = update.step;
        pass.budget = boundary_entry(stage, entry.from_account(medium.first_field * pass.accounts_of_a_field));
        pass.boundary_rate = stage.ends_step && grid_.has_boundaries() ? peak_rates_.boundary_rate_slot() : nullptr;
        return pass;
    }

    void prepare_boundaries(const StageTiming& stage, const BudgetEntry& entry, const StageUpdate& update = {}) const {
        for (const Medium& medium : media_) {
            kernels_for(update.part).boundaries->prepare(stage_pass(medium, stage, entry, update));
        }
    }

    // For a new state. The boundary fluxes of a split step wait for its dt.
    void prepare_sides(const StageTiming& stage, const BudgetEntry& entry) const {
        if (!is_split_) {
            prepare_boundaries(stage, entry);
            return;
        }
        for (const Medium& medium : media_) {
            wrap_ghosts(executor_, medium);
        }
    }

    void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) override {
        for (const Medium& medium : media_) {
            if (strips_) {
                strips_->sweep(sweep_pass(for_sweep(medium), update, nullptr, block), ends_step);
                continue;
            }
            kernels_for(update.part)
                .sweep->run(
                    sweep_pass(for_sweep(medium), update, ends_step ? peak_rates_.peak_slot(number) : nullptr, block));
        }
    }

    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) override {
        refresh(state, stage.result_time, false, stage.next);
        prepare_sides(stage, entry);
    }

    void begin_convection(const StageUpdate& /*update*/, Instant midpoint) override {
        if (data_change()) {
            refresh(state_, midpoint, !coefficients_.density_changes(), Terms::convection);
        }
        if (coefficients_.density_changes()) {
            prepare_sides({}, {});
        }
    }

    void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) override {
        if (strips_ && stage.starts_step) {
            strips_->begin_step(update.state);
        }
        if (!queue_) {
            if (is_split_) {
                prepare_boundaries(stage, entry, update);
            }
            StagedMarcher::take_stage(update, stage, entry);
            return;
        }
        if (queue_->is_full()) {
            queue_->run();
        }
        Real* const peak = stage.ends_step ? peak_rates_.peak_slot(0) : nullptr;
        for (const Medium& medium : media_) {
            queue_->push(kernels_for(update.part), stage_pass(medium, stage, entry, update),
                         sweep_pass(for_sweep(medium), update, peak, grid_.owned), next_primitives_.data());
        }
        std::swap(primitives_, next_primitives_);
        refresh(update.result, stage.result_time, true);
        last_queued_ = {stage, update.result};
    }

    void book_source(int field, const BookSource& booking) override {
        strips_ ? strips_->book_with_sweep(field, booking) : StagedMarcher::book_source(field, booking);
    }

    std::vector<FieldChange> changes_found_by_sweep() override {
        return strips_ ? strips_->changes() : std::vector<FieldChange>{};
    }

    void take_waiting_stages() override {
        if (!queue_ || queue_->is_empty()) {
            return;
        }
        queue_->run();
        if (halo_) {
            halo_->receive();
        }
        if (halo_ && conversion_) {
            grid_.all().for_each_around(grid_.owned, [&](const Block& block) {
                conversion_->to_primitive_in(block, last_queued_.result, q());
            });
        }
        // Queued stages find their own boundary fluxes, so this is only for the rate.
        if (grid_.has_boundaries() && peak_rates_.apply()) {
            prepare_boundaries(last_queued_.timing, {});
        }
    }

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slopes(time_, q());
        rate_kernels_->fill_all(media_, rates);
    }

    void sweep_two_point(Real* fields, const StageUpdate& update) override {
        const auto [boundaries, sweep] = kernels_of(law_.setup(), two_point_part(scheme_));
        for (const Medium& medium : media_) {
            Medium frozen = with_two_points(medium);
            frozen.q = fields + frozen.offset();
            boundaries->prepare(boundary_pass(frozen));
            sweep->run(sweep_pass(frozen, update, nullptr, grid_.owned));
        }
        prepare_boundaries(StageTiming::at(0), {});
    }

    struct QueuedStage {
        StageTiming timing;
        const Real* result;
    };

    bool is_linear_;
    bool is_split_;
    // For each group, the part that no stage changes.
    List<BoundaryPass> passes_;
    List<FaceArrays> weighted_;
    StageKernels kernels_;
    // For the halves of a split step.
    StageKernels diffusion_kernels_;
    std::unique_ptr<BoxRateKernels> rate_kernels_;
    PeakRates peak_rates_;
    std::optional<StripStages> strips_;
    std::unique_ptr<StageQueue> queue_;
    // A fused stage writes these while its neighbours still read the others.
    DeviceArray<Real> next_primitives_;
    QueuedStage last_queued_{};
};

}  // namespace

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<RowMarcher>(problem, BoxSites(executor, grid_of(problem), problem));
}

double cartesian_bytes(const Problem& problem) {
    const int weights = problem.has_steady_peclet_weights() ? problem.box.dimension * problem.field_count() : 0;
    return BoxMarcher::bytes(problem, weights + Strips::window_arrays(problem) +
                                          (problem.patches_change(&FieldCondition::value) ? problem.field_count() : 0) +
                                          (problem.lets_stages_wait() ? StagedMarcher::primitive_arrays(problem) : 0));
}

}  // namespace fluxmarch
