#include "kernels/unstructured/marcher.hpp"

#include <numeric>

#include "kernels/march/staged_marcher.hpp"
#include "kernels/unstructured/bounded_skew.hpp"
#include "kernels/unstructured/face_coefficients.hpp"
#include "kernels/unstructured/gradients.hpp"
#include "kernels/unstructured/held_nodes.hpp"
#include "kernels/unstructured/mesh_rates.hpp"
#include "kernels/unstructured/predictor.hpp"
#include "kernels/unstructured/sweeps.hpp"

namespace fluxmarch {
namespace {

// The accounts of the held nodes follow those of the faces. A node counts for the first boundary that holds it.
int patch_of_account(const Problem& problem, const Layout& layout, const List<Id>& held, int field, Index account) {
    const FaceMesh& mesh = layout.mesh;
    const Index faces = mesh.boundary_faces.count();
    const Id cell = account < faces ? mesh.faces[mesh.boundary_faces[account]].left : held[account - faces];
    if (problem.part && cell >= problem.part->owned.cell_count()) {
        return BoundaryTotals::foreign;
    }
    const PatchNumber* const patches = problem.boundaries.patch_of_face.data();
    if (account < faces) {
        return patches[account];
    }
    int holder = BoundaryTotals::no_boundary;
    for_each_boundary_half_face(layout.half_faces_of[cell], layout.neighbours.data(), [&](Id half_face) {
        const PatchNumber patch = patches[~layout.neighbours[half_face]];
        holder = problem.patches[patch].data()[field].kind == BoundaryKind::dirichlet ? patch : holder;
    });
    return holder;
}

// A CPU converts in a loop of its own, which vectorises. A halo arrives unconverted.
bool converts_in_sweeps(const Problem& problem) {
    return thread_per_cell && problem.equation.is_system && !problem.part;
}

bool keeps_midway(const Problem& problem) { return problem.is_split() && problem.equation.has_nonconservative_term; }

Terms first_terms_of(const Problem& problem) {
    if (!problem.is_split()) {
        return Terms::all;
    }
    return problem.splitting().stages_of_a_half > 0 ? Terms::diffusion : Terms::convection;
}

class UnstructuredMarcher final : public StagedMarcher {
public:
    UnstructuredMarcher(const Problem& problem, const MeshSites& sites, const Layout& layout, const List<Id>& held)
        : StagedMarcher(problem, sites, sites.boundary_face_count + held.count()),
          scheme_(problem.scheme),
          first_terms_(first_terms_of(problem)),
          pressure_(problem.has_gravity() ? problem.equation.pressure : -1),
          accounts_of_a_field_(sites.boundary_face_count + held.count()),
          faces_(problem, sites, layout, coefficients_, faults_),
          media_(List<MeshMedium>::filled(problem.group_count())),
          sweeps_(make_mesh_sweeps(executor_, law_.setup(), scheme_)),
          diffusion_sweeps_(first_terms_ == Terms::diffusion
                                ? make_mesh_sweeps(executor_, law_of_diffusion(), Scheme{ConvectionKind::upwind})
                                : nullptr),
          rate_kernels_(make_mesh_rate_kernels(executor_, law_.setup())),
          held_(executor_, "held nodes", held),
          places_(executor_, "places", layout.mesh.places),
          volumes_(tabulate(executor_, "volumes", layout.mesh.cells.count(),
                            [&](Id cell) { return layout.mesh.volumes[cell]; })),
          bounded_skews_(media_.size()),
          next_primitives_(executor_, "primitives", converts_in_sweeps(problem) ? primitives_.size() : 0),
          midway_(executor_, "midway", keeps_midway(problem) ? problem.field_count() * grid_.size : 0),
          records_(executor_, "rates", lets_device_size_steps(problem) ? most_steps_ahead + 1 : 0),
          times_(executor_, "step times", records_.size()),
          sized_stages_(executor_, "sized stages", records_.size() * max_stages) {
        const Index owned_cells = grid_.owned.cell_count();
        const List<double>& volumes = layout.mesh.volumes;
        const CellMeasures measures{
            volumes_.data(), 1, std::accumulate(volumes.begin(), volumes.begin() + owned_cells, 0.0), places_.data()};
        sort_boundary_accounts(
            problem, [&](int field, Index account) { return patch_of_account(problem, layout, held, field, account); });
        describe_media(problem);
        inflows_.emplace(executor_, problem, media_.front());
        hold_and_take(stages_.state(), {}, 0);
        coefficients_.set_up_diffusivities(problem, sites, q(), faults_);
        faces_.set_up_conductances(problem, layout);
        set_up_gradients(problem, layout, measures);
        update_gradients(first_terms_);
        coefficients_.set_up_sources(problem, sites, source_q(), faults_);
        describe_media(problem);
        prepare_boundaries(first_terms_, {}, 0);
        open_budgets(measures, rate_kernels_->scan_all(media_));
    }

    bool sizes_steps() const override { return !records_.empty(); }

private:
    const FieldGroup& group_of(int field) const override { return media_[field / media_.front().fields]; }

    const Real* source_q() const {
        return gradients_ && gradients_->centroid_q() != nullptr ? gradients_->centroid_q() : q();
    }

    // With all that has been set up so far.
    void describe_media(const Problem& problem) {
        for (int group = 0; group < media_.count(); ++group) {
            MeshMedium& medium = media_[group];
            describe(medium, problem, group);
            faces_.describe(medium);
            const Index first_face = group * medium.boundaries.face_count;
            medium.boundary_flux = shifted(boundary_fluxes_.data(), first_face);
            medium.mirrors = shifted(mirrors_.data(), first_face);
            medium.copies_in = shifted(copies_in_.data(), first_face);
            medium.state = first_order_states_.data();
            if (gradients_) {
                medium.state = shifted(gradients_->states(), group * medium.half_faces);
                medium.skew = shifted(gradients_->skews(), group * medium.half_faces);
            }
            if (const std::optional<BoundedSkew>& bounded = bounded_skews_[group]) {
                medium.skew = bounded->skews();
                medium.skew_gain = bounded->gains();
            }
        }
    }

    // And the other arrays that a stage fills.
    void set_up_gradients(const Problem& problem, const Layout& layout, const CellMeasures& measures) {
        const Gradients::Needs needs = Gradients::needs_of(problem);
        const bool limits_skew = scheme_.limits_skew && problem.diffuses();
        const bool needs_shares =
            limits_skew || scheme_.convection == ConvectionKind::nodal || scheme_.convection == ConvectionKind::sensor;
        if (needs.any() || needs_shares) {
            faces_.link_half_faces(layout, needs_shares);
        }
        if (needs.any()) {
            gradients_.emplace(executor_, problem, layout, needs, initial_ranges(problem, measures));
        }
        first_order_states_ = {
            executor_, "face states",
            pressure_ >= 0 && !needs.states ? Index{layout.neighbours.count()} * problem.field_count() : 0};
        const Index faces = layout.mesh.boundary_faces.count();
        const Index of_scalars = problem.equation.is_system ? 0 : problem.field_count() * faces;
        boundary_fluxes_ = {executor_, "boundary fluxes",
                            (problem.field_count() + problem.equation.extra_fluxes) * faces};
        mirrors_ = {executor_, "mirrors", needs.any() || limits_skew ? of_scalars : 0};
        copies_in_ = {executor_, "blind inlets", scheme_.anchors_inlets ? of_scalars : 0};
        describe_media(problem);
        for (int group = 0; group < media_.count(); ++group) {
            if (limits_skew && media_[group].diffuses) {
                bounded_skews_[group].emplace(
                    executor_, problem, layout, media_[group],
                    BoundedSkew::Material{faces_.layers(group), coefficients_.diffusivity_tensor(),
                                          faces_.conductances(group)});
            }
        }
        describe_media(problem);
    }

    std::vector<double> initial_ranges(const Problem& problem, const CellMeasures& measures) const {
        const FieldReader reader(executor_, Grid::row_of(grid_.cells[0]), measures);
        std::vector<double> ranges;
        for (int field = 0; field < problem.field_count(); ++field) {
            const FieldSums sums = reader.sums(q() + field * grid_.size, q()).get();
            const auto largest = [&](Real own) {
                return halo_ ? static_cast<Real>(halo_->part().exchange->largest(static_cast<double>(own))) : own;
            };
            const Real highest = largest(sums.max);
            ranges.push_back(static_cast<double>(highest + largest(-sums.min)));
        }
        return ranges;
    }

    BudgetEntry entry_of(const MeshMedium& medium, const BudgetEntry& entry) const {
        return entry.from_account(medium.first_field * accounts_of_a_field_);
    }

    void hold_and_take(Real* state, const BudgetEntry& entry, double source_duration) {
        for (const MeshMedium& medium : media_) {
            if (!held_.empty()) {
                for_each_index(executor_, "hold", {held_.size(), 8},
                               HoldKernel{medium, held_.data(), state + medium.offset(), entry_of(medium, entry),
                                          over_density(source_duration, uniform_density_)});
            }
        }
        if (has_next_primitives_) {
            std::swap(primitives_, next_primitives_);
        }
        take_state(state, std::exchange(has_next_primitives_, false));
        for (MeshMedium& medium : media_) {
            medium.q = q() + medium.offset();
        }
    }

    void update_gradients(Terms terms) const {
        for (const MeshMedium& medium : media_) {
            sweeps_->find_mirrors(medium);
        }
        if (gradients_) {
            gradients_->update(media_.front(), terms);
        }
        if (pressure_ >= 0 && terms != Terms::diffusion) {
            add_hydrostatic_pressure(executor_, law_.setup(),
                                     gradients_ ? gradients_->unlimit(media_.front(), pressure_)
                                                : HydrostaticPass{media_.front(), first_order_states_.data()});
        }
        for (int group = 0; group < media_.count() && terms != Terms::convection; ++group) {
            if (const std::optional<BoundedSkew>& bounded = bounded_skews_[group]) {
                bounded->update(media_[group]);
            }
        }
    }

    const MeshSweeps& sweeps_for(Terms terms) const {
        return *(terms == Terms::diffusion ? diffusion_sweeps_ : sweeps_);
    }

    // For a stage of these terms. Under convection the conductances remain, since boundary values depend on them.
    MeshMedium restricted(MeshMedium medium, Terms terms) const {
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

    void prepare_boundaries(Terms terms, const BudgetEntry& entry, double duration) const {
        for (const MeshMedium& medium : media_) {
            sweeps_for(terms).prepare_boundaries(
                restricted(medium, terms),
                {entry_of(medium, entry), over_density(duration, uniform_density_), sized_stage_});
        }
    }

    void begin_convection(const StageUpdate& update, Instant midpoint) override {
        coefficients_.refresh_given(midpoint);
        faces_.refresh_flow();
        for (const MeshMedium& medium : media_) {
            predict_states(
                executor_, law_.setup(),
                {medium, gradients_->states() + medium.first_field * medium.half_faces,
                 shifted(gradients_->rooms(), medium.first_field * medium.cells), midway_.data(),
                 update.state + medium.offset(), sized_stage_ != nullptr ? &sized_stage_->step : nullptr, update.step});
        }
        prepare_boundaries(Terms::convection, {}, 0);
    }

    Rates measure_rates(bool /*follows_sweep*/) override {
        return metered_rates(source_q(), [&] { return rate_kernels_->scan_all(media_); });
    }

    void sweep(const StageUpdate& update, bool /*ends_step*/, const Block& block, int /*number*/) override {
        List<MeshMedium> media;
        for (const MeshMedium& whole : media_) {
            MeshMedium& medium = media.emplace_back(restricted(whole, update.part.terms));
            if (update.part.is_sweep()) {
                medium.conductance = nullptr;
                medium.midway = midway_.data();
            }
        }
        for (int group = 0; group < media_.count();) {
            const MeshMedium& medium = media[group];
            const SpeciesBatch species = SpeciesBatch::from(&medium, media_.count() - group);
            sweeps_for(update.part.terms)
                .sweep({medium,
                        {update.from(medium.offset()), sized_stage_, next_primitives_.data()},
                        block,
                        species,
                        inflows_->view()});
            group += species.count;
        }
        has_next_primitives_ = !next_primitives_.empty();
    }

    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& entry) override {
        const Terms next = stage.next == Terms::all ? first_terms_ : stage.next;
        coefficients_.refresh_given(stage.result_time);
        faces_.refresh_flow();
        hold_and_take(state, {entry.from, entry.to, entry.supply, stage.weight * uniform_density_},
                      stage.next == Terms::convection ? stage.half_step : 0);
        coefficients_.refresh_diffusivities(stage.result_time, q());
        faces_.refresh_conductances();
        for (const std::optional<BoundedSkew>& bounded : bounded_skews_) {
            if (bounded) {
                bounded->follow_tensor();
            }
        }
        update_gradients(next);
        if (next != Terms::convection) {
            coefficients_.refresh_sources(stage.result_time, source_q());
        }
        prepare_boundaries(next, entry, stage.duration);
        sized_stage_ = stage.ends_step ? nullptr : shifted(sized_stage_, 1);
    }

    std::vector<Rates> take_steps_by_rule(const TimeStep& last) override {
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

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slopes(time_, source_q());
        rate_kernels_->fill_all(media_, rates);
    }

    void sweep_two_point(Real* fields, const StageUpdate& update) override {
        const std::unique_ptr<MeshSweeps> part = make_mesh_sweeps(executor_, law_.setup(), two_point_part(scheme_));
        for (MeshMedium frozen : media_) {
            frozen.q = fields + frozen.offset();
            frozen.skew = nullptr;
            part->prepare_boundaries(frozen, {});
            part->sweep(
                {frozen, {update.from(frozen.offset())}, Block::row(0, frozen.cells), SpeciesBatch::from(&frozen, 1)});
        }
        prepare_boundaries(Terms::all, {}, 0);
    }

    Scheme scheme_;
    // Those of a step's first stage.
    Terms first_terms_;
    // Negative without gravity.
    int pressure_;
    Index accounts_of_a_field_;
    MeshFaces faces_;
    // One for each group.
    List<MeshMedium> media_;
    std::unique_ptr<MeshSweeps> sweeps_;
    // For the halves of a split step.
    std::unique_ptr<MeshSweeps> diffusion_sweeps_;
    std::unique_ptr<MeshRateKernels> rate_kernels_;
    std::optional<InflowList> inflows_;
    DeviceArray<Id> held_;
    DeviceArray<Id> places_;
    DeviceArray<Real> volumes_;
    DeviceArray<Real> boundary_fluxes_;
    DeviceArray<Mirror<Real>> mirrors_;
    DeviceArray<bool> copies_in_;
    std::optional<Gradients> gradients_;
    // Under gravity even upwind has states at its faces.
    DeviceArray<Real> first_order_states_;
    List<std::optional<BoundedSkew>> bounded_skews_;
    // A sweep reads the primitive fields of neighbours, and so cannot write its own in place.
    DeviceArray<Real> next_primitives_;
    bool has_next_primitives_ = false;
    // As in MeshPrediction.
    DeviceArray<Real> midway_;
    // For the steps that the device sizes, and the stage of them that is under way.
    DeviceArray<Rates> records_;
    DeviceArray<StepTimes> times_;
    DeviceArray<SizedStage> sized_stages_;
    const SizedStage* sized_stage_ = nullptr;
};

}  // namespace

std::unique_ptr<Marcher> make_unstructured_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<UnstructuredMarcher>(problem, MeshSites(executor, problem), Layout(*problem.mesh),
                                                 held_nodes(problem));
}

// An upper bound.
double unstructured_bytes(const Problem& problem) {
    constexpr double real = sizeof(Real);
    constexpr double id = sizeof(Id);
    const FaceMesh& mesh = *problem.mesh;
    const double vector = real * mesh.dimension;
    // A GPU's slices have gaps, and its clusters repeat some corners.
    const double half_faces = thread_per_cell ? Layout::lists_of(mesh).size() : 2.0 * mesh.faces.count();
    const double corners =
        thread_per_cell ? 1.5 * ListLayout::of_starts(mesh.cells.first).size() : mesh.cells.corners.count();
    const double cells = mesh.cells.count();
    const double vertices = mesh.vertices.count();
    const double fields = problem.field_count();
    // A coefficient that changes keeps the places at which it is sampled.
    const double of_sampling = 2 * (sizeof(double) + real) * mesh.dimension * (vertices + cells) + 2 * id * corners;
    const double of_any_case =
        (StagedMarcher::bytes_of_a_cell(problem) + 6 * id +
         (4 + fields * (problem.is_split() ? 2 : 1) + (problem.equation.is_quadratic ? 1 : 0)) * real +
         (converts_in_sweeps(problem) ? StagedMarcher::primitive_arrays(problem) * real : 0) +
         InflowList::slots_for(problem) * (id + real)) *
            cells +
        (3 * id + 3 * fields * real) * half_faces + of_sampling;
    const double of_flow = (real + 2 * vector) * half_faces;
    const double of_gradients =
        2 * (id + vector) * corners + (id + 3 * real + 2 * vector) * half_faces + 2 * vector * cells +
        (2 * id + 7 * real * Gradients::fields_at_once(mesh.dimension, problem.field_count())) * vertices +
        fields * BoundaryFits::bytes_of_a_face * mesh.boundary_faces.count();
    const double of_bounded_skew =
        6 * id * corners + (id + 5 * real + 4 * vector) * half_faces + 2 * real * cells + (32 + 2 * real) * vertices;
    return of_any_case + (MeshFaces::has_speeds(problem) || problem.equation.convects ? of_flow : 0) +
           (Gradients::needs_of(problem).any() || problem.has_gravity() ? of_gradients : 0) +
           (problem.scheme.limits_skew ? fields * of_bounded_skew : 0) +
           Halo::bytes(problem.part.get(), problem.field_count()) + (16 << 20);
}

}  // namespace fluxmarch
