#include "kernels/coefficients/coefficients.hpp"

#include <numeric>

#include "kernels/coefficients/subdivision.hpp"
#include "kernels/numerics/boundaries/half_cell.hpp"

namespace fluxmarch {
namespace {

bool has_boundary_coefficients(const Problem& problem) {
    return problem.any_condition([](const FieldCondition& condition) {
        return condition.kind == BoundaryKind::robin || condition.follows_fields();
    });
}

bool needs_boundary_density(const Problem& problem) {
    return problem.equation.flow == FlowKind::velocity && !problem.density.is_constant();
}

bool has_source_arrays(const Problem& problem, int group) {
    return problem.equation.is_system
               ? !std::all_of(problem.sources.begin(), problem.sources.end(), std::mem_fn(&FieldSource::is_zero))
               : !problem.sources.data()[group].is_constant();
}

// Data are kept in double precision, and those that change with two snapshots.
int data_arrays(const Problem& problem) {
    int arrays = 0;
    const std::vector<FieldSource> of_flow{problem.velocity[0], problem.velocity[1], problem.velocity[2],
                                           problem.stream_function.value_or(0.0), problem.density};
    const auto& spread =
        problem.subdivision.spread_sources.empty() ? problem.sources : problem.subdivision.spread_sources;
    for (const auto* sources : {&of_flow, &problem.diffusivities, &problem.diffusivity_tensor, &spread,
                                &problem.source_slopes, &problem.exact}) {
        for (const FieldSource& source : *sources) {
            const Formula formula = source.variables().has(Op::data) ? source.formula() : Formula{};
            for (const auto& field : formula.data) {
                arrays += (field->variables.has(Op::t) ? 3 : 1) * (std::is_same_v<Real, double> ? 1 : 2);
            }
        }
    }
    return arrays;
}

// Each field's value at each boundary face, as far as diffusion sees one, and else that of the cell.
struct FillBoundaryState {
    BoundaryData boundaries;
    const Index* cells;
    const Real* q;
    Index field_stride;
    Real* state;

    FLUXMARCH_INLINE void operator()(Index at) const {
        const Index face = at % boundaries.face_count;
        const auto field = static_cast<int>(at / boundaries.face_count);
        state[at] = diffuses_from_value(boundaries.kind(face, field)) ? boundaries.value[at]
                                                                      : q[field * field_stride + cells[face]];
    }
};

}  // namespace

List<int> conductance_owners(const Problem& problem) {
    const auto can_share = [&](int one, int other) {
        const auto has_one_kind = [&](const Patch& patch) {
            return patch.data()[one].kind == patch.data()[other].kind;
        };
        return problem.diffusivities.data()[one].is_same_as(problem.diffusivities.data()[other]) &&
               (!problem.diffusivities.data()[one].variables().has(Op::q) ||
                std::all_of(problem.patches.begin(), problem.patches.end(), has_one_kind));
    };
    List<int> owners = List<int>::filled(problem.field_count());
    for (int field = 0; field < owners.count(); ++field) {
        while (owners[field] < field && !can_share(owners[field], field)) {
            ++owners[field];
        }
    }
    if (problem.equation.is_system && *std::max_element(owners.begin(), owners.end()) > 0) {
        std::iota(owners.begin(), owners.end(), 0);
    }
    return owners;
}

int Coefficients::grid_arrays(const Problem& problem) {
    const List<int> owners = conductance_owners(problem);
    int arrays = (problem.density.is_constant() ? 0 : 1) + static_cast<int>(problem.diffusivity_tensor.size()) +
                 data_arrays(problem);
    for (int field = 0; field < problem.field_count(); ++field) {
        arrays += owners[field] == field && !problem.diffusivities.data()[field].is_constant() ? 1 : 0;
    }
    for (int group = 0; group < problem.group_count(); ++group) {
        arrays += (has_source_arrays(problem, group) ? problem.group_size() : 0) +
                  (problem.source_slopes.data()[group].is_constant() ? 0 : 1);
    }
    return arrays;
}

int Coefficients::boundary_arrays(const Problem& problem) {
    const int of_a_field =
        1 + (has_boundary_coefficients(problem) ? 1 : 0) + (variables_of(problem.diffusivities).has(Op::q) ? 4 : 0);
    return problem.field_count() * of_a_field + (needs_boundary_density(problem) ? 1 : 0);
}

Coefficients::Coefficients(const Problem& problem, const Sites& sites, const Point& place, FaultLog& faults)
    : executor_(sites.executor),
      field_stride_(sites.grid.size),
      dimension_(problem.box.dimension),
      flow_factor_(problem, place) {
    if (sites.boundary_face_count > 0) {
        set_up_boundaries(problem, sites, faults);
    }
    density_ = sample_cells(sites, problem.density, CellSite::centre, nullptr, faults);
    if (sites.boundary_face_count > 0 && needs_boundary_density(problem)) {
        // The density may fall to zero at a boundary, as a radius does on an axis.
        Formula formula = problem.density.formula();
        formula.sign = Sign::not_negative;
        boundary_density_ = SampledField(executor_, "boundary density", sites.boundary_face_count);
        for (std::size_t patch = 0; patch < problem.patches.size(); ++patch) {
            sample_patch(boundary_density_, 0, sites, formula, BoundarySite::face_centre, patch, faults);
        }
    }
    flow_factor_.refresh(0);
}

Coefficients::CellField Coefficients::sample_cells(const Sites& sites, const FieldSource& source, CellSite site,
                                                   const Real* q, FaultLog& faults) {
    CellField sampled{{}, static_cast<Real>(source.constant())};
    if (!source.is_constant()) {
        sampled.field = SampledField(sites.executor, "coefficient", sites.grid.size);
        sampled.field.add(sites.in_cells(source, site), q, faults);
    }
    return sampled;
}

void Coefficients::sample_patch(SampledField& target, int field, const Sites& sites, const Formula& formula,
                                BoundarySite site, std::size_t patch, FaultLog& faults) const {
    for (auto& sampling : sites.on_patch(formula, site, patch, patch_of_face_.data())) {
        target.add(std::move(sampling), boundary_state(), faults, field * sites.boundary_face_count);
    }
}

void Coefficients::set_up_boundaries(const Problem& problem, const Sites& sites, FaultLog& faults) {
    const Index size = problem.field_count() * sites.boundary_face_count;
    patch_of_face_ = DeviceArray<PatchNumber>(executor_, "patches", problem.boundaries.patch_of_face);
    boundary_value_ = SampledField(executor_, "boundary values", size);
    boundary_coefficient_ =
        SampledField(executor_, "robin coefficients", has_boundary_coefficients(problem) ? size : 0);
    std::vector<BoundaryKind> kinds;
    for (int field = 0; field < problem.field_count(); ++field) {
        for (std::size_t patch = 0; patch < problem.patches.size(); ++patch) {
            const FieldCondition& condition = problem.patches[patch].data()[field];
            const BoundaryKind kind = condition.kind;
            const FieldSource& value = condition.value;
            const bool is_at_node = problem.holds_nodes() && kind == BoundaryKind::dirichlet;
            if (!value.is_zero() && !condition.follows_fields()) {
                sample_patch(boundary_value_, field, sites, value.formula(),
                             is_at_node ? BoundarySite::cell_centre : BoundarySite::face_mean, patch, faults);
            }
            if (kind == BoundaryKind::robin && !condition.follows_fields()) {
                sample_patch(boundary_coefficient_, field, sites, condition.coefficient.formula(),
                             BoundarySite::face_mean, patch, faults);
            }
            kinds.push_back(kind);
        }
    }
    kinds_of_a_table_ = static_cast<Index>(kinds.size());
    for (const Terms terms : {Terms::convection, Terms::diffusion}) {
        for (std::size_t entry = 0; entry < problem.patches.size() * problem.initial.size(); ++entry) {
            const std::size_t patches = problem.patches.size();
            const bool is_closed = kinds[entry] == BoundaryKind::flux && !problem.equation.is_system &&
                                   problem.taker_of_flux(entry % patches, static_cast<int>(entry / patches)) != terms;
            kinds.push_back(is_closed ? BoundaryKind::symmetry : kinds[entry]);
        }
    }
    kind_of_patch_ = DeviceArray<BoundaryKind>(executor_, "patch kinds", kinds);
    boundaries_ = {sites.boundary_face_count,    static_cast<int>(problem.patches.size()),
                   patch_of_face_.data(),        kind_of_patch_.data(),
                   boundary_value_.data(),       boundary_coefficient_.data(),
                   eases_outlets(problem.scheme)};
}

void Coefficients::set_up_diffusivities(const Problem& problem, const Sites& sites, const Real* q, FaultLog& faults) {
    const Index faces = sites.boundary_face_count;
    const List<int> owners = conductance_owners(problem);
    const auto own_diffusivity = [&](int field) {
        return owners[field] == field ? problem.diffusivities.data()[field] : FieldSource{};
    };
    for (int field = 0; field < problem.field_count(); ++field) {
        diffusivities_.push_back(sample_cells(sites, own_diffusivity(field), CellSite::centre, q, faults));
    }
    tensor_ = SampledField(executor_, "tensor", static_cast<Index>(problem.diffusivity_tensor.size()) * field_stride_);
    for (Index entry = 0; entry < static_cast<Index>(problem.diffusivity_tensor.size()); ++entry) {
        tensor_.add(sites.in_cells(problem.diffusivity_tensor.data()[entry], CellSite::centre), q, faults,
                    entry * field_stride_);
    }
    set_up_following_patches(problem, sites, q, faults);
    if (faces > 0 && problem.field_count() > 1 && variables_of(problem.diffusivities).has(Op::q)) {
        boundary_cells_ = {executor_, "boundary cells", sites.boundary_cells()};
        boundary_state_ = DeviceArray<Real>(executor_, "boundary state", problem.field_count() * faces);
        fill_boundary_state(q);
    }
    for (int field = 0; field < problem.field_count(); ++field) {
        const FieldSource source = own_diffusivity(field);
        const bool is_needed_at_boundary = faces > 0 && source.variables().has(Op::q);
        boundary_diffusivities_.emplace_back(executor_, "boundary diffusivity", is_needed_at_boundary ? faces : 0);
        for (std::size_t patch = 0; patch < problem.patches.size() && is_needed_at_boundary; ++patch) {
            if (const BoundaryKind kind = problem.patches[patch].data()[field].kind; diffuses_from_value(kind)) {
                // The surroundings of a robin face may lie beyond the values that the formula is meant for.
                FaultLog ignored;
                sample_patch(boundary_diffusivities_.back(), 0, sites, source.formula(), BoundarySite::cell_centre,
                             patch, kind == BoundaryKind::robin ? ignored : faults);
            }
        }
    }
}

void Coefficients::set_up_following_patches(const Problem& problem, const Sites& sites, const Real* q,
                                            FaultLog& faults) {
    List<Coefficient> diffusivities;
    for (const int owner : conductance_owners(problem)) {
        diffusivities.push_back(diffusivities_[owner].view());
    }
    for (std::size_t patch = 0; patch < problem.patches.size() && sites.boundary_face_count > 0; ++patch) {
        const Patch& conditions = problem.patches[patch];
        if (std::any_of(conditions.begin(), conditions.end(), std::mem_fn(&FieldCondition::follows_fields))) {
            following_patches_.emplace_back(problem, sites, patch, diffusivities);
        }
    }
    refresh_following_patches(whole_range(boundaries_.face_count), 0, q, false);
    for (const FollowingPatch& patch : following_patches_) {
        patch.collect_faults(faults);
    }
}

void Coefficients::refresh_following_patches(const IndexRanges& faces, Instant time, const Real* q,
                                             bool is_in_loop) const {
    for (const FollowingPatch& patch : following_patches_) {
        patch.refresh(
            {boundaries_, boundary_value_.data(), boundary_coefficient_.data(), q, field_stride_, diffusivity_tensor()},
            faces, time, is_in_loop);
    }
}

void Coefficients::set_up_sources(const Problem& problem, const Sites& sites, const Real* q, FaultLog& faults) {
    const int size = problem.group_size();
    const std::vector<FieldSource>& spread =
        problem.subdivision.spread_sources.empty() ? problem.sources : problem.subdivision.spread_sources;
    FaultLog slopes_may_be_infinite;
    for (int group = 0; group < problem.group_count(); ++group) {
        const bool has_arrays = has_source_arrays(problem, group);
        sources_.push_back({{executor_, "source", has_arrays ? size * field_stride_ : 0},
                            static_cast<Real>(problem.sources.data()[group].constant())});
        for (int field = 0; field < size && has_arrays; ++field) {
            sources_.back().field.add(sites.in_cells(spread.data()[group + field], CellSite::source), q, faults,
                                      field * field_stride_);
        }
        source_slopes_.push_back(
            sample_cells(sites, problem.source_slopes.data()[group], CellSite::source, q, slopes_may_be_infinite));
    }
    if (!problem.subdivision.cells.empty()) {
        subdivide_sources(problem, sites.grid, q, faults);
    }
}

// These samplings overwrite those of all cells.
void Coefficients::subdivide_sources(const Problem& problem, const Grid& grid, const Real* q, FaultLog& faults) {
    const Regions regions = subdivided_cells(executor_, problem, grid);
    const auto subdivide = [&](CellField& target, const Formula& formula, int field, FaultLog& log) {
        if (!formula.is_constant()) {
            target.field.add(std::make_unique<RegionSampling>(executor_, formula, regions, field_stride_), q, log,
                             field * field_stride_);
        }
    };
    const int size = problem.group_size();
    for (int field = 0; field < problem.field_count(); ++field) {
        subdivide(sources_[field / size], problem.subdivision.sources.data()[field], field % size, faults);
    }
    FaultLog slopes_may_be_infinite;
    for (int group = 0; group < problem.group_count(); ++group) {
        subdivide(source_slopes_[group], problem.subdivision.source_slopes.data()[group], 0, slopes_may_be_infinite);
    }
}

void Coefficients::describe(FieldGroup& group) const {
    group.density = density();
    group.boundaries = boundaries_.from_field(group.first_field);
    if (!sources_.empty()) {
        group.source = sources_[group.first_field].view();
        group.source_slope = source_slopes_[group.first_field].view();
    }
}

BoundaryData Coefficients::boundaries_for(Terms terms) const {
    BoundaryData data = boundaries_;
    data.kind_of_patch = shifted(data.kind_of_patch, static_cast<Index>(terms) * kinds_of_a_table_);
    return data;
}

void Coefficients::fill_boundary_state(const Real* q) const {
    if (!boundary_state_.empty()) {
        for_each_index(
            executor_, "boundary state", {boundary_state_.size(), 1},
            FillBoundaryState{boundaries_, boundary_cells_.data(), q, field_stride_, boundary_state_.data()});
    }
}

void Coefficients::refresh_given(Instant time) {
    for (const SampledField* field : {&boundary_value_, &boundary_coefficient_, &density_.field, &boundary_density_}) {
        field->refresh(time);
    }
    for (const Resampler& samples : changing_flow_) {
        samples.refresh(time);
    }
    flow_factor_.refresh(time);
}

void Coefficients::refresh_diffusivities(Instant time, const Real* q) const {
    for (const CellField& diffusivity : diffusivities_) {
        diffusivity.field.refresh(time, q);
    }
    tensor_.refresh(time);
    refresh_following_patches(whole_range(boundaries_.face_count), time, q, true);
    fill_boundary_state(q);
    for (const SampledField& diffusivity : boundary_diffusivities_) {
        diffusivity.refresh(time, boundary_state());
    }
}

void Coefficients::refresh_sources(Instant time, const Real* q) const {
    for (const CellField& source : sources_) {
        source.field.refresh(time, q);
    }
}

void Coefficients::refresh_source_slopes(Instant time, const Real* q) const {
    for (const CellField& slope : source_slopes_) {
        slope.field.refresh(time, q);
    }
}

void Coefficients::refresh_boundary_data(const IndexRanges& faces, Instant time) const {
    boundary_value_.refresh(faces, Variables::only(Op::t), time);
    boundary_coefficient_.refresh(faces, Variables::only(Op::t), time);
}

void Coefficients::follow_fields(const IndexRanges& cells, const IndexRanges& faces, Instant middle, Instant time,
                                 const Real* q) const {
    for (const CellField& diffusivity : diffusivities_) {
        diffusivity.field.refresh(cells, Variables::only(Op::q), middle, q);
    }
    refresh_following_patches(faces, time, q, true);
    fill_boundary_state(q);
    for (const SampledField& diffusivity : boundary_diffusivities_) {
        diffusivity.refresh(faces, Variables::only(Op::q), middle, boundary_state());
    }
}

void Coefficients::refresh_sources(const IndexRanges& cells, Variables changed, Instant time, const Real* q) const {
    for (const CellField& source : sources_) {
        source.field.refresh(cells, changed, time, q);
    }
}

void Coefficients::refresh_source_slopes(const IndexRanges& cells, Instant time, const Real* q) const {
    for (const CellField& slope : source_slopes_) {
        slope.field.refresh(cells, Variables::only(Op::t) | Variables::only(Op::q), time, q);
    }
}

void Coefficients::collect_faults(FaultLog& faults) {
    faults.note(flow_factor_.take_fault());
    tensor_.collect_faults(faults);
    for (const FollowingPatch& patch : following_patches_) {
        patch.collect_faults(faults);
    }
    for (const SampledField* field : {&boundary_value_, &boundary_coefficient_, &density_.field, &boundary_density_}) {
        field->collect_faults(faults);
    }
    for (const List<CellField>* list : {&diffusivities_, &sources_}) {
        for (const CellField& sampled : *list) {
            sampled.field.collect_faults(faults);
        }
    }
    for (const Resampler& samples : changing_flow_) {
        samples.collect_faults(faults);
    }
}

}  // namespace fluxmarch
