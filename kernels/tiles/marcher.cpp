// The marcher of a box on a GPU.
#include "kernels/cartesian/marcher.hpp"

#include "kernels/cartesian/box_marcher.hpp"
#include "kernels/cartesian/each_cell_rates.hpp"
#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/portable/scaled_copy.hpp"
#include "kernels/tiles/product_sources.hpp"
#include "kernels/tiles/tile_queue.hpp"

namespace fluxmarch {
namespace {

constexpr int most_waiting_stages = 8 * TileLaunch::most_stages;

// The stages that may wait with copies of the boundaries' values, which may take as much memory as one state.
int copies_of_boundary_values(const Problem& problem, const Grid& grid) {
    const bool is_needed = grid.has_boundaries() && problem.patches_change(&FieldCondition::value) && !problem.part;
    const auto copies = static_cast<int>(min<Index>(TileLaunch::most_stages, grid.size / (2 * grid.line_count())));
    return is_needed && problem.lets_stages_wait() && copies > 1 ? copies : 0;
}

// Enough for the smallest tiles.
Index source_accounts(const Grid& grid) {
    return Index{warps_of_a_column_tile} *
           product(TileCuts(grid.all(), column_tile_extent(grid.dimension, ChosenMethod<Real>::radius)).count);
}

class TileMarcher final : public BoxMarcher {
public:
    TileMarcher(const Problem& problem, const BoxSites& sites, std::optional<ProductSources> sources)
        : BoxMarcher(problem, sites, sources ? source_accounts(sites.grid) : 0),
          sources_(std::move(sources)),
          samples_flow_(ProductFlow::serves(problem)),
          has_flow_factor_(problem.flow_factor.has_value()),
          values_change_(grid_.has_boundaries() && problem.patches_change(&FieldCondition::value)),
          lets_stages_wait_(problem.lets_stages_wait() || samples_flow_),
          conducts_by_fields_(variables_of(problem.diffusivities).has(Op::q) || problem.boundaries_follow_fields()),
          needs_primitives_(problem.is_steady || conducts_by_fields_ || variables_of(problem.sources).change_in_time()),
          sizes_steps_(!sources_ && lets_device_size_steps(problem)),
          values_of_a_stage_(problem.field_count() * sites.boundary_face_count),
          waiting_values_(
              executor_, "waiting boundaries",
              executor_.fusion != Fusion::never ? copies_of_boundary_values(problem, grid_) * values_of_a_stage_ : 0),
          records_(executor_, "rates", 2 * most_steps_ahead),
          times_(executor_, "step times", most_steps_ahead + 1),
          queue_(problem.splitting().sweeps > 0 ? queue_of(make_split_sweep(law_.setup(), scheme_, grid_.dimension),
                                                           restricted_media(Terms::convection), unit_flow_scale())
                                                : queue_for(law_.setup(), scheme_, media_)) {
        if (problem.splitting().stages_of_a_half > 0) {
            diffusion_queue_.emplace(
                queue_for(law_of_diffusion(), Scheme{ConvectionKind::upwind}, restricted_media(Terms::diffusion)));
        }
        if (samples_flow_) {
            stop_refreshing_flow();
            queue_.sample_flow(executor_, problem, grid_);
        }
        open(scan(grid_.owned, nullptr));
    }

    bool sizes_steps() const override { return sizes_steps_; }

private:
    TileQueue queue_for(const LawSetup<Real>& law, const Scheme& scheme, const List<Medium>& media) const {
        const bool flows = media.front().terms != Terms::diffusion;
        std::unique_ptr<TileSweep> sweep = make_folded_sweep(executor_, law, scheme, media, flows && has_flow_factor_);
        sweep = sweep ? std::move(sweep) : make_plain_sweep(law, scheme, media);
        sweep = sweep ? std::move(sweep) : make_general_sweep(law, scheme, grid_.dimension);
        return queue_of(std::move(sweep), media, flows ? unit_flow_scale() : Point{});
    }

    TileQueue queue_of(std::unique_ptr<TileSweep> sweep, const List<Medium>& media, const Point& flow_scale) const {
        std::vector<BoundaryPass> groups;
        for (const Medium& medium : media) {
            groups.push_back(boundary_pass(medium));
        }
        return {executor_,
                std::move(sweep),
                groups,
                {nullptr, 0, uniform_density_, flow_scale, sources_ ? sources_->tables() : nullptr}};
    }

    // Only one queue has stages that wait, so that they run in order.
    TileQueue& turn_to(Terms terms) {
        TileQueue& wanted = terms == Terms::diffusion ? *diffusion_queue_ : queue_;
        if (&wanted != waiting_) {
            run_queue(grid_.owned);
            waiting_ = &wanted;
        }
        return wanted;
    }

    // With the coefficients as they are now.
    TileStage stage_of(Real* conserved, const StageUpdate& update) const {
        return {conserved, coefficients_.flow_factor(), media_.front().boundaries.value, update, {}};
    }

    // Records must start at zero, and many are cleared at once. Returns the first one's number.
    Index take_records(int count) {
        if (records_in_use_ + count > records_.size()) {
            fill_with_zeros(executor_, records_.data(), static_cast<std::size_t>(records_.size()) * sizeof(RateRecord));
            records_in_use_ = 0;
        }
        return std::exchange(records_in_use_, records_in_use_ + count);
    }

    void push_rate_pass(Index record, Real* of_cells) {
        TileStage pass = stage_of(state_, {nullptr, of_cells});
        pass.record = records_.data() + record;
        turn_to(Terms::all).push(pass);
    }

    Rates scan(const Block& cells, Real* of_cells) {
        const Index record = take_records(1);
        push_rate_pass(record, of_cells);
        run_queue(cells);
        return records_.read(record).rates();
    }

    void run_queue(const Block& cells) {
        if (sources_) {
            sources_->tabulate();
        }
        waiting_->run(cells);
        waiting_copies_ = 0;
    }

    Rates measure_rates(bool /*follows_sweep*/) override {
        return metered_rates(q(), [&] { return scan(grid_.owned, nullptr); });
    }

    void sweep(const StageUpdate& update, bool /*ends_step*/, const Block& block, int /*number*/) override {
        queue_.push(stage_of(state_, update));
        run_queue(block);
    }

    // The sweeps convert for themselves, so the primitive fields wait until something else needs them.
    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& /*entry*/) override {
        if (!std::exchange(state_time_, stage.result_time).is_same_as(stage.result_time) && samples_flow_) {
            TileStage pass;
            pass.time = state_time_;
            queue_.push(pass);
        }
        is_converted_ = needs_primitives_ && (stage.next != Terms::convection || conducts_by_fields_);
        refresh(state, stage.result_time, !is_converted_, stage.next);
    }

    void begin_convection(const StageUpdate& /*update*/, Instant midpoint) override {
        if (data_change()) {
            StageTiming midway = StageTiming::at(0);
            midway.result_time = midpoint;
            midway.next = Terms::convection;
            prepare(state_, midway, {});
        }
    }

    void take_stage(const StageUpdate& update, const StageTiming& stage, const BudgetEntry& entry) override {
        TileQueue& queue = turn_to(update.part.terms);
        TileStage queued = stage_of(state_, update);
        queued.budget = boundary_entry(stage, entry);
        queued.record = sizing_record_;
        queued.step = stage.step;
        if (halo_) {
            sweep_owned(update.result, [&](const Block& block, int /*number*/) {
                queue.push(queued);
                run_queue(block);
            });
        } else {
            wait_or_run(queued);
        }
        prepare(update.result, stage, entry);
    }

    // The coefficients are about to move on.
    void wait_or_run(TileStage stage) {
        bool has_room = lets_stages_wait_ && !values_change_;
        if (!waiting_values_.empty()) {
            Real* const copy = waiting_values_.data() + waiting_copies_++ * values_of_a_stage_;
            scaled_copy(executor_, values_of_a_stage_, {stage.boundary_values, copy, 1});
            stage.boundary_values = copy;
            has_room = waiting_copies_ * values_of_a_stage_ < waiting_values_.size();
        }
        if (sources_) {
            sources_->add_stage(state_time_);
            has_room = has_room && !sources_->is_full();
        }
        waiting_->push(stage);
        if (!has_room || waiting_->size() >= most_waiting_stages) {
            run_queue(grid_.owned);
        }
    }

    void take_waiting_stages() override {
        run_queue(grid_.owned);
        if (!std::exchange(is_converted_, true)) {
            take_state(state_);
        }
    }

    std::vector<Rates> take_steps_by_rule(const TimeStep& last) override {
        const StepRule& rule = last.following;
        const bool launches_need_times = !lets_stages_wait_ || values_change_;
        const Index first = take_records(rule.count + 1);
        queue_.set_clock({records_.data() + first, {rule, times_.data(), stages_.result_fractions()}});
        push_rate_pass(first, nullptr);
        for (int step = 0; step < rule.count; ++step) {
            sizing_record_ = records_.data() + first + step;
            if (launches_need_times) {
                run_queue(grid_.owned);
            }
            take_unit_step(last, launches_need_times || samples_flow_ ? times_.data() + step : nullptr);
            push_rate_pass(first + step + 1, nullptr);
        }
        sizing_record_ = nullptr;
        run_queue(grid_.owned);
        queue_.set_clock({});
        List<RateRecord> records = List<RateRecord>::filled(rule.count + 1);
        records_.read(first, records.count(), records.data());
        std::vector<Rates> rates;
        std::transform(records.begin(), records.end(), std::back_inserter(rates), std::mem_fn(&RateRecord::rates));
        return rates;
    }

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slopes(time_, q());
        with_law(law_.setup(), [&]([[maybe_unused]] auto law) {
            if constexpr (decltype(law)::is_scalar) {
                push_rate_pass(take_records(1), rates);
                run_queue(grid_.owned);
            } else {
                // The tiles of a system have no registers to spare for this. A GPU reads the conserved state.
                Medium medium = media_.front();
                medium.q = state_;
                for_each_index(executor_, "cell rates", {grid_.owned.cell_count(), 8},
                               EachCellRates<decltype(law)>{medium, law, rates});
            }
        });
    }

    void sweep_two_point(Real* fields, const StageUpdate& update) override {
        if (!two_point_queue_) {
            List<Medium> media;
            for (const Medium& medium : media_) {
                media.push_back(with_two_points(medium));
                // The fields are primitive already.
                media.back().density.values = nullptr;
            }
            two_point_queue_.emplace(queue_for(law_.setup(), two_point_part(scheme_), media));
        }
        two_point_queue_->push(stage_of(fields, update));
        two_point_queue_->run(grid_.owned);
    }

    std::optional<ProductSources> sources_;
    bool samples_flow_;
    bool has_flow_factor_;
    bool values_change_;
    bool lets_stages_wait_;
    bool conducts_by_fields_;
    bool needs_primitives_;
    bool sizes_steps_;
    Index values_of_a_stage_;
    DeviceArray<Real> waiting_values_;
    Index waiting_copies_ = 0;
    DeviceArray<RateRecord> records_;
    Index records_in_use_ = 0;
    // While steps are taken by a rule, the rates that size the present one.
    RateRecord* sizing_record_ = nullptr;
    DeviceArray<StepTimes> times_;
    TileQueue queue_;
    std::optional<TileQueue> two_point_queue_;
    // For the halves of a split step.
    std::optional<TileQueue> diffusion_queue_;
    TileQueue* waiting_ = &queue_;
    // The time of the present state, and whether q() is its primitive form.
    Instant state_time_;
    bool is_converted_ = true;
};

}  // namespace

std::unique_ptr<Marcher> make_cartesian_marcher(const Executor& executor, const Problem& problem) {
    const Grid grid = grid_of(problem);
    if (const std::optional<Problem> rest = ProductSources::leaving_them_out(problem, grid)) {
        return std::make_unique<TileMarcher>(*rest, BoxSites(executor, grid, *rest),
                                             ProductSources(executor, problem, grid));
    }
    return std::make_unique<TileMarcher>(problem, BoxSites(executor, grid, problem), std::nullopt);
}

double cartesian_bytes(const Problem& problem) {
    return BoxMarcher::bytes(problem, problem.patches_change(&FieldCondition::value) ? problem.field_count() : 0);
}

}  // namespace fluxmarch
