#include "kernels/cartesian/marcher.hpp"

#include "kernels/cartesian/face_coefficients.hpp"
#include "kernels/cartesian/rate_meter.hpp"
#include "kernels/cartesian/sites.hpp"
#include "kernels/cartesian/stage.hpp"
#include "kernels/march/staged_marcher.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

Grid grid_of(const Problem& problem) {
    return {problem.box, problem.boundaries.periodic, stencil_radius(problem.scheme), problem.part.get()};
}

// The numbers that one group's boundary fluxes take for each boundary face.
int stored_fluxes(const Problem& problem) {
    return stencil_radius(problem.scheme) * (problem.group_size() + problem.equation.extra_fluxes);
}

std::vector<std::uint8_t> foreign_boundaries(const Grid& grid, Index faces) {
    std::vector<std::uint8_t> is_foreign(static_cast<std::size_t>(faces));
    for (Index face = 0; face < faces; ++face) {
        is_foreign.data()[face] = grid.owned.holds(cell_behind(grid, face)) ? 0 : 1;
    }
    return is_foreign;
}

class CartesianMarcher final : public StagedMarcher {
public:
    CartesianMarcher(const Problem& problem, const BoxSites& sites)
        : StagedMarcher(problem, sites, sites.boundary_face_count),
          box_(problem.box),
          scheme_(problem.scheme),
          is_linear_(problem.equation.is_linear),
          faces_(executor_, problem, grid_, set_up_cells(problem, sites), faults_),
          media_(List<Medium>::filled(problem.group_count())),
          boundaries_(make_boundary_kernels(executor_, law_.setup(), scheme_)),
          sweep_(make_sweep(executor_, law_.setup(), scheme_, grid_)),
          fluxes_of_a_group_(sites.boundary_face_count * stored_fluxes(problem)),
          boundary_fluxes_(executor_, "boundary fluxes", media_.count() * fluxes_of_a_group_),
          rate_meter_(executor_, problem, law_.setup()) {
        for (int group = 0; group < media_.count(); ++group) {
            describe(media_[group], problem, group);
            faces_.describe(media_[group]);
        }
        if (executor_.fuses && problem.lets_stages_wait()) {
            queue_ = sweep_->make_queue(problem, media_.front(),
                                        {*boundaries_, conversion_.get(), halo_ ? &*halo_ : nullptr});
        }
        next_primitives_ = DeviceArray<Real>(executor_, "primitives", queue_ ? primitives_.size() : 0);
        prepare_boundaries(StageTiming::at(0), {});
        if (halo_) {
            is_foreign_boundary_ = {executor_, "foreign boundaries",
                                    foreign_boundaries(grid_, sites.boundary_face_count)};
        }
        const double mean_volume = box_.width(0) * box_.width(1) * box_.width(2);
        const auto cells = static_cast<double>(grid_.owned.cell_count());
        open_budgets(box_.is_stretched()
                         ? CellMeasures{media_.front().volumes, 1, box_.window(grid_.owned).measure(), nullptr}
                         : CellMeasures{nullptr, mean_volume, cells, nullptr},
                     rate_meter_.scan(media_));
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
    Coefficients& set_up_cells(const Problem& problem, const BoxSites& sites) {
        take_state(stages_.state());
        coefficients_.set_up_diffusivities(problem, sites, q(), faults_);
        coefficients_.set_up_sources(problem, sites, q(), faults_);
        return coefficients_;
    }

    const FieldGroup& group_of(int field) const override { return media_[field / media_.front().fields]; }

    Rates measure_rates(bool follows_sweep) override {
        if (!is_linear_) {
            catch_up();
        }
        if (rate_meter_.scans_each_step()) {
            coefficients_.refresh_source_slopes(time_, q());
        }
        return rate_meter_.measure(media_, follows_sweep, coefficients_.flow_factor());
    }

    BoundaryFluxes boundary_fluxes_of(const Medium& medium) const {
        return {shifted(boundary_fluxes_.data(), medium.first_field * fluxes_of_a_group_), grid_.radius,
                grid_.line_count()};
    }

    SweepPass sweep_pass(const Medium& medium, const StageUpdate& update, Real* peak, const Block& block) const {
        return {medium, boundary_fluxes_of(medium), update.from(medium.offset()), peak, block};
    }

    BoundaryPass boundary_pass(const Medium& medium, const StageTiming& stage, const BudgetEntry& entry) const {
        const Point width{{box_.width(0), box_.width(1), box_.width(2)}};
        return {medium,
                boundary_fluxes_of(medium),
                entry.from_account(medium.first_field * medium.boundaries.face_count),
                {{width[1] * width[2], width[0] * width[2], width[0] * width[1]}},
                static_cast<Real>(stage.duration / uniform_density_),
                stage.ends_step && grid_.has_boundaries() ? rate_meter_.boundary_rate_slot() : nullptr};
    }

    void prepare_boundaries(const StageTiming& stage, const BudgetEntry& entry) const {
        for (const Medium& medium : media_) {
            boundaries_->prepare(boundary_pass(medium, stage, entry));
        }
    }

    void sweep(const StageUpdate& update, bool ends_step, const Block& block, int number) override {
        for (const Medium& medium : media_) {
            sweep_->run(sweep_pass(medium, update, ends_step ? rate_meter_.peak_slot(number) : nullptr, block));
        }
    }

    void refresh(Real* state, double time, bool is_converted) {
        coefficients_.refresh_given(time);
        take_state(state, is_converted);
        coefficients_.refresh_diffusivities(time, q());
        faces_.refresh();
        coefficients_.refresh_sources(time, q());
        for (Medium& medium : media_) {
            medium.q = q() + medium.offset();
            faces_.scale_flow(medium);
        }
    }

    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) override {
        refresh(state, stage.result_time, false);
        prepare_boundaries(stage, entry);
    }

    void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) override {
        if (!queue_) {
            StagedMarcher::take_stage(update, stage, entry);
            return;
        }
        if (queue_->is_full()) {
            queue_->run();
        }
        Real* const peak = stage.ends_step ? rate_meter_.peak_slot(0) : nullptr;
        for (const Medium& medium : media_) {
            queue_->push(boundary_pass(medium, stage, entry), sweep_pass(medium, update, peak, grid_.owned),
                         next_primitives_.data());
        }
        std::swap(primitives_, next_primitives_);
        refresh(update.result, stage.result_time, true);
        last_queued_ = {stage, update.result};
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
        if (grid_.has_boundaries() && rate_meter_.boundary_rate_slot() != nullptr) {
            prepare_boundaries(last_queued_.timing, {});
        }
    }

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slopes(time_, q());
        rate_meter_.fill(media_, rates);
    }

    void sweep_two_point(Real* fields, const StageUpdate& update) override {
        const Scheme part = two_point_part(scheme_);
        const std::unique_ptr<BoundaryKernels> boundaries = make_boundary_kernels(executor_, law_.setup(), part);
        const std::unique_ptr<Sweep> sweep = make_sweep(executor_, law_.setup(), part, grid_);
        for (Medium frozen : media_) {
            frozen.q = fields + frozen.offset();
            frozen.diffusion = Diffusion<Real>::of(part);
            frozen.boundaries.eases_outlets = eases_outlets(part);
            boundaries->prepare({frozen, boundary_fluxes_of(frozen)});
            sweep->run(sweep_pass(frozen, update, nullptr, grid_.owned));
        }
        prepare_boundaries(StageTiming::at(0), {});
    }

    struct QueuedStage {
        StageTiming timing;
        const Real* result;
    };

    Box box_;
    Scheme scheme_;
    bool is_linear_;
    BoxFaces faces_;
    // One for each group.
    List<Medium> media_;
    std::unique_ptr<BoundaryKernels> boundaries_;
    std::unique_ptr<Sweep> sweep_;
    Index fluxes_of_a_group_;
    DeviceArray<Real> boundary_fluxes_;
    RateMeter rate_meter_;
    std::unique_ptr<StageQueue> queue_;
    // A fused stage writes these while its neighbours still read the others.
    DeviceArray<Real> next_primitives_;
    QueuedStage last_queued_{};
};

}  // namespace

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<CartesianMarcher>(problem, BoxSites(executor, grid_of(problem), problem));
}

double cartesian_bytes(const Problem& problem) {
    constexpr double small_arrays = 16 << 20;
    constexpr double real = sizeof(Real);
    const Grid grid = grid_of(problem);
    const int of_queue = thread_per_cell
                             ? 0
                             : (problem.patches_change(&FieldCondition::value) ? problem.field_count() : 0) +
                                   (problem.lets_stages_wait() ? StagedMarcher::primitive_arrays(problem) : 0);
    const double per_cell =
        StagedMarcher::bytes_of_a_cell(problem) + real * (BoxFaces::grid_arrays(problem) + of_queue);
    const double per_face =
        real * (Coefficients::boundary_arrays(problem) + problem.group_count() * stored_fluxes(problem)) +
        sizeof(PatchNumber) + problem.field_count() * FluxBudget::bytes_of_an_account;
    const Index faces = grid.has_boundaries() ? 2 * grid.line_count() : 0;
    return per_cell * static_cast<double>(grid.size) + per_face * static_cast<double>(faces) +
           Halo::bytes(problem.part.get(), problem.field_count()) + small_arrays;
}

}  // namespace fluxmarch
