// How the marcher of an unstructured mesh is set up.
#include <numeric>

#include "kernels/unstructured/mesh_marcher.hpp"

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

bool keeps_midway(const Problem& problem) {
    return problem.predicts_local_steps || (problem.is_split() && problem.equation.has_nonconservative_term);
}

Terms first_terms_of(const Problem& problem) {
    if (!problem.is_split()) {
        return Terms::all;
    }
    return problem.splitting().stages_of_a_half > 0 ? Terms::diffusion : Terms::convection;
}

ActiveCells all_cells(const Problem& problem, const List<Id>& held) {
    const Selection all{whole_range(problem.cell_count()), whole_range(problem.mesh->boundary_faces.count()),
                        whole_range(held.count())};
    return {all, all, problem.step_classes ? problem.step_classes->count() : 1};
}

}  // namespace

MeshMarcher::MeshMarcher(const Problem& problem, const MeshSites& sites, const Layout& layout, const List<Id>& held)
    : StagedMarcher(problem, sites, sites.boundary_face_count + held.count()),
      whole_mesh_(all_cells(problem, held)),
      accounts_of_a_field_(sites.boundary_face_count + held.count()),
      faces_(problem, sites, layout, coefficients_, faults_),
      media_(List<MeshMedium>::filled(problem.group_count())),
      sweeps_(make_mesh_sweeps(executor_, law_.setup(), problem.scheme)),
      rate_kernels_(make_mesh_rate_kernels(executor_, law_.setup())),
      midway_(executor_, "midway", keeps_midway(problem) ? problem.field_count() * grid_.size : 0),
      scheme_(problem.scheme),
      first_terms_(first_terms_of(problem)),
      pressure_(problem.has_gravity() ? problem.equation.pressure : -1),
      diffusion_sweeps_(first_terms_ == Terms::diffusion
                            ? make_mesh_sweeps(executor_, law_of_diffusion(), Scheme{ConvectionKind::upwind})
                            : nullptr),
      held_(executor_, "held nodes", held),
      places_(executor_, "places", layout.mesh.places),
      volumes_(tabulate(executor_, "volumes", layout.mesh.cells.count(),
                        [&](Id cell) { return layout.mesh.volumes[cell]; })),
      bounded_skews_(media_.size()),
      next_primitives_(executor_, "primitives", converts_in_sweeps(problem) ? primitives_.size() : 0),
      records_(executor_, "rates", lets_device_size_steps(problem) ? most_steps_ahead + 1 : 0),
      times_(executor_, "step times", records_.size()),
      sized_stages_(executor_, "sized stages", records_.size() * max_stages) {
    const Index owned_cells = grid_.owned.cell_count();
    const List<double>& volumes = layout.mesh.volumes;
    const CellMeasures measures{volumes_.data(), 1,
                                std::accumulate(volumes.begin(), volumes.begin() + owned_cells, 0.0), places_.data()};
    sort_boundary_accounts(
        problem, [&](int field, Index account) { return patch_of_account(problem, layout, held, field, account); });
    describe_media(problem);
    inflows_.emplace(executor_, problem, media_.front());
    hold_and_take(stages_.state(), {}, 0);
    coefficients_.set_up_diffusivities(problem, sites, q(), faults_);
    faces_.set_up_conductances(problem, layout);
    set_up_gradients(problem, layout, measures);
    update_gradients(first_terms_, whole_mesh_);
    coefficients_.set_up_sources(problem, sites, source_q(), faults_);
    describe_media(problem);
    prepare_boundaries(first_terms_, {}, 0);
    open_budgets(measures, rate_kernels_->scan_all(media_));
}

void MeshMarcher::describe_media(const Problem& problem) {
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

void MeshMarcher::set_up_gradients(const Problem& problem, const Layout& layout, const CellMeasures& measures) {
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
    boundary_fluxes_ = {executor_, "boundary fluxes", (problem.field_count() + problem.equation.extra_fluxes) * faces};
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

std::vector<double> MeshMarcher::initial_ranges(const Problem& problem, const CellMeasures& measures) const {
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

}  // namespace fluxmarch
