#include "kernels/cartesian/box_marcher.hpp"

#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

// The numbers that one group's boundary fluxes take for each boundary face. The diffusion of a split step has a layer
// of its own, since one end of a line may be stages ahead of the other.
int stored_fluxes(const Problem& problem) {
    return (stencil_radius(problem.scheme) + (problem.is_split() ? 1 : 0)) *
           (problem.group_size() + problem.equation.extra_fluxes);
}

}  // namespace

Grid grid_of(const Problem& problem) {
    return {problem.box, problem.boundaries.periodic, stencil_radius(problem.scheme), problem.part.get()};
}

BoxMarcher::BoxMarcher(const Problem& problem, const BoxSites& sites, Index more_accounts)
    : StagedMarcher(problem, sites, sites.boundary_face_count + more_accounts),
      scheme_(problem.scheme),
      media_(List<Medium>::filled(problem.group_count())),
      state_(stages_.state()),
      box_(problem.box),
      data_change_(problem.rates_change() || problem.patches_change(&FieldCondition::value)),
      accounts_of_a_field_(sites.boundary_face_count + more_accounts),
      faces_(executor_, problem, grid_, set_up_cells(problem, sites), faults_),
      fluxes_of_a_group_(sites.boundary_face_count * stored_fluxes(problem)),
      boundary_fluxes_(executor_, "boundary fluxes", media_.count() * fluxes_of_a_group_) {
    for (int group = 0; group < media_.count(); ++group) {
        describe(media_[group], problem, group);
        faces_.describe(media_[group]);
    }
    sort_boundary_accounts(problem, [&](int /*field*/, Index account) -> int {
        if (account >= sites.boundary_face_count) {
            return BoundaryTotals::no_boundary;
        }
        return halo_ && !grid_.owned.holds(cell_behind(grid_, account))
                   ? BoundaryTotals::foreign
                   : problem.boundaries.patch_of_face.data()[account];
    });
}

Coefficients& BoxMarcher::set_up_cells(const Problem& problem, const BoxSites& sites) {
    take_state(stages_.state());
    coefficients_.set_up_diffusivities(problem, sites, q(), faults_);
    coefficients_.set_up_sources(problem, sites, q(), faults_);
    return coefficients_;
}

void BoxMarcher::open(const Rates& first_rates) {
    const double mean_volume = box_.width(0) * box_.width(1) * box_.width(2);
    const auto cells = static_cast<double>(grid_.owned.cell_count());
    open_budgets(box_.is_stretched()
                     ? CellMeasures{media_.front().volumes, 1, box_.window(grid_.owned).measure(), nullptr}
                     : CellMeasures{nullptr, mean_volume, cells, nullptr},
                 first_rates);
}

void BoxMarcher::refresh(Real* state, Instant time, bool is_converted, Terms next) {
    state_ = state;
    coefficients_.refresh_given(time);
    take_state(state, is_converted);
    coefficients_.refresh_diffusivities(time, q());
    faces_.refresh(time);
    if (next != Terms::convection) {
        coefficients_.refresh_sources(time, q());
    }
    for (Medium& medium : media_) {
        medium.q = q() + medium.offset();
        faces_.scale_flow(medium);
    }
}

BoundaryFluxes BoxMarcher::boundary_fluxes(const Medium& medium) const {
    const Index skipped = medium.terms == Terms::diffusion ? fluxes_of_a_group_ / (grid_.radius + 1) * grid_.radius : 0;
    return {shifted(boundary_fluxes_.data(), medium.first_field * fluxes_of_a_group_ + skipped), medium.grid.radius,
            grid_.line_count()};
}

BoundaryPass BoxMarcher::boundary_pass(const Medium& medium) const {
    const Point width{{box_.width(0), box_.width(1), box_.width(2)}};
    return {
        medium,         boundary_fluxes(medium), {}, {{width[1] * width[2], width[0] * width[2], width[0] * width[1]}},
        product(width), accounts_of_a_field_};
}

Medium BoxMarcher::restricted(Medium medium, Terms terms) const {
    if (terms != Terms::all) {
        restrict_to(terms, medium);
    }
    if (terms == Terms::diffusion) {
        medium.speed = {};
        medium.grid.radius = 1;
    }
    return medium;
}

List<Medium> BoxMarcher::restricted_media(Terms terms) const {
    List<Medium> media;
    for (const Medium& medium : media_) {
        media.push_back(restricted(medium, terms));
    }
    return media;
}

Medium BoxMarcher::with_two_points(Medium medium) const {
    const Scheme part = two_point_part(scheme_);
    medium.diffusion = Diffusion<Real>::of(part);
    medium.boundaries.eases_outlets = eases_outlets(part);
    return medium;
}

double BoxMarcher::bytes(const Problem& problem, int more_arrays) {
    constexpr double small_arrays = 16 << 20;
    constexpr double real = sizeof(Real);
    const Grid grid = grid_of(problem);
    const double per_cell = bytes_of_a_cell(problem) + real * (BoxFaces::grid_arrays(problem) + more_arrays);
    const double per_face =
        real * (Coefficients::boundary_arrays(problem) + problem.group_count() * stored_fluxes(problem)) +
        sizeof(PatchNumber) + problem.field_count() * FluxBudget::bytes_of_an_account;
    const Index faces = grid.has_boundaries() ? 2 * grid.line_count() : 0;
    return per_cell * static_cast<double>(grid.size) + per_face * static_cast<double>(faces) +
           Halo::bytes(problem.part.get(), problem.field_count()) + small_arrays;
}

}  // namespace fluxmarch
