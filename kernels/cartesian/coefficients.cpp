#include "kernels/cartesian/coefficients.hpp"

#include "kernels/cartesian/face_coefficients.hpp"
#include "kernels/coefficients/subdivided_sources.hpp"
#include "kernels/state/conversion.hpp"

namespace fluxmarch {
namespace {

bool has_patch(const Problem& problem, BoundaryKind kind) {
    return std::any_of(problem.patches.begin(), problem.patches.end(),
                       [&](const Patch& patch) { return patch.kind == kind; });
}

bool side_has_patch(const Problem& problem, const Grid& grid, int axis, int end, std::size_t patch) {
    const auto side = problem.boundaries.patch_of_face.begin() + grid.boundary_face(grid.first_line[axis], end);
    const auto side_end = side + problem.box.line_count(axis);
    return std::find(side, side_end, patch) != side_end;
}

Medium medium_on(const Grid& grid) {
    Medium medium;
    medium.grid = grid;
    return medium;
}

bool has_uniform_conductance(const Problem& problem) {
    return problem.diffusivity.is_zero() || (problem.diffusivity.is_constant() && !problem.box.is_stretched());
}

bool needs_boundary_density(const Problem& problem) {
    return problem.equation == EquationKind::advection && !problem.density.is_constant();
}

}  // namespace

int Coefficients::grid_arrays(const Problem& problem) {
    const int axes = problem.box.dimension;
    const int wrapped_axes = (problem.box.wraps(0) ? 1 : 0) + (problem.box.wraps(1) ? 1 : 0);
    const int of_psi = (1 + wrapped_axes) * (std::is_same_v<Real, double> ? 1 : 2);
    const int flow = problem.flow_is_uniform() ? 0 : axes + (problem.stream_function ? of_psi : axes);
    return flow + Stretching::grid_arrays(problem.box) + (problem.density.is_constant() ? 0 : 2) +
           (has_uniform_conductance(problem) ? 0 : 1 + axes) + (problem.source.is_constant() ? 0 : 1) +
           (problem.source_slope.is_constant() ? 0 : 1);
}

int Coefficients::boundary_arrays(const Problem& problem) {
    return problem.field_count() + (has_patch(problem, BoundaryKind::robin) ? 1 : 0) +
           (needs_boundary_density(problem) ? 1 : 0) + (problem.diffusivity.variables.has(Op::q) ? 1 : 0);
}

Coefficients::Coefficients(const Executor& executor, const Problem& problem, const Grid& grid, int radius, Real* state,
                           FaultLog& faults)
    : executor_(executor),
      box_(problem.box),
      medium_(medium_on(grid)),
      stretching_(executor, box_, radius, medium_),
      flow_factor_(problem, box_.centre({})) {
    medium_.q = state;
    medium_.diffusion = Diffusion<Real>::of(problem.scheme, problem.equation);
    if (grid.has_boundaries()) {
        set_up_boundaries(problem, faults);
    }
    set_up_density(problem, faults);
    set_up_system(problem);
    to_conserved(executor_, conversion(), state, state);
    to_primitive(executor_, conversion(), state, medium_.q);

    set_up_flow(problem, faults);
    scale_flow(0);
    set_up_diffusion(problem, faults);
    set_up_source(problem, faults);
    FaultLog slopes_may_be_infinite;
    medium_.source_slope =
        sample_cells(source_slope_, "source slope", problem.source_slope, Lattice::cells(box_), slopes_may_be_infinite);
    subdivide_sources(executor_, problem, grid, medium_.q, source_, source_slope_, faults);
}

Coefficient Coefficients::sample_cells(SampledField& field, const char* label, const Formula& formula,
                                       const Lattice& lattice, FaultLog& faults) {
    if (formula.is_constant()) {
        return {nullptr, static_cast<Real>(formula.constant)};
    }
    field = SampledField(executor_, label, medium_.grid.size);
    field.add(Sampling(executor_, formula, box_, lattice, LatticeLayout::on(medium_.grid)), medium_.q, faults);
    return {field.data(), 0};
}

// Samples on the faces of one patch, or of all boundaries. A formula of q takes the boundary's value, in the boundary's
// cell.
void Coefficients::sample_boundaries(SampledField& field, const Formula& formula, const Lattice& lattice,
                                     std::optional<std::size_t> patch, const Problem& problem, FaultLog& faults,
                                     int target_field) {
    const Grid& grid = medium_.grid;
    for (int side = 0; side < 2 * grid.dimension; ++side) {
        const int axis = side / 2;
        const int end = side % 2;
        if (grid.periodic[axis] || (patch && !side_has_patch(problem, grid, axis, end, *patch))) {
            continue;
        }
        Lattice on_side = lattice.on_faces(axis, end * grid.cells[axis], 1);
        if (formula.variables.has(Op::q)) {
            on_side.first[axis] += end == 0 ? 0.5 : -0.5;
        }
        const LatticeLayout layout{grid.boundary_face(grid.first_line[axis], end),
                                   grid.line_stride(axis),
                                   2 * grid.line_count(),
                                   patch ? patch_of_face_.data() : nullptr,
                                   static_cast<PatchNumber>(patch.value_or(0)),
                                   target_field};
        field.add(Sampling(executor_, formula, box_, on_side, layout), boundary_value_.data(), faults);
    }
}

void Coefficients::set_up_boundaries(const Problem& problem, FaultLog& faults) {
    const Index faces = 2 * medium_.grid.line_count();
    patch_of_face_ = DeviceArray<PatchNumber>(executor_, "patches", problem.boundaries.patch_of_face);
    boundary_value_ = SampledField(executor_, "boundary values", problem.field_count() * faces);
    boundary_coefficient_ =
        SampledField(executor_, "robin coefficients", has_patch(problem, BoundaryKind::robin) ? faces : 0);
    std::vector<BoundaryKind> kinds;
    for (const Patch& patch : problem.patches) {
        int field = 0;
        for (const Formula& value : patch.values()) {
            if (!value.is_zero()) {
                sample_boundaries(boundary_value_, value, Lattice::cells(box_), kinds.size(), problem, faults, field);
            }
            ++field;
        }
        if (patch.kind == BoundaryKind::robin) {
            sample_boundaries(boundary_coefficient_, patch.coefficient, Lattice::cells(box_), kinds.size(), problem,
                              faults);
        }
        kinds.push_back(patch.kind);
    }
    kind_of_patch_ = DeviceArray<BoundaryKind>(executor_, "patch kinds", kinds);
    medium_.boundaries = {patch_of_face_.data(), kind_of_patch_.data(), boundary_value_.data(),
                          boundary_coefficient_.data(), eases_outlets(problem.scheme)};
}

void Coefficients::set_up_density(const Problem& problem, FaultLog& faults) {
    const Grid& grid = medium_.grid;
    medium_.density = sample_cells(density_, "density", problem.density, Lattice::centres(box_), faults);
    if (problem.density.is_constant()) {
        return;
    }
    q_ = DeviceArray<Real>(executor_, "q", grid.size);
    medium_.q = q_.data();
    if (grid.has_boundaries() && needs_boundary_density(problem)) {
        // The density may fall to zero at a boundary, as a radius does on an axis.
        Formula at_boundaries = problem.density;
        at_boundaries.sign = Sign::not_negative;
        boundary_density_ = SampledField(executor_, "boundary density", 2 * grid.line_count());
        sample_boundaries(boundary_density_, at_boundaries, Lattice::centres(box_), std::nullopt, problem, faults);
    }
}

void Coefficients::set_up_system(const Problem& problem) {
    const Grid& grid = medium_.grid;
    const SystemChoice<Real> system = medium_.system = SystemChoice<Real>::of(problem);
    products_ = DeviceArray<Real>(executor_, "products", system.has_products() ? system.fields * grid.size : 0);
    medium_.products = products_.data();
    if (system.is_gas()) {
        q_ = DeviceArray<Real>(executor_, "primitives", (system.fields + 1) * grid.size);
        medium_.q = q_.data();
    }
}

void Coefficients::set_up_source(const Problem& problem, FaultLog& faults) {
    if (problem.sources.empty()) {
        medium_.source = sample_cells(source_, "source", problem.source, Lattice::cells(box_), faults);
        return;
    }
    source_ = SampledField(executor_, "source", problem.field_count() * medium_.grid.size);
    medium_.source.values = source_.data();
    int field = 0;
    for (const Formula& formula : problem.sources) {
        source_.add(Sampling(executor_, formula, box_, Lattice::cells(box_), LatticeLayout::on(medium_.grid, field++)),
                    medium_.q, faults);
    }
}

void Coefficients::set_up_flow(const Problem& problem, FaultLog& faults) {
    const Grid& grid = medium_.grid;
    if (problem.flow_is_uniform()) {
        for (int axis = 0; axis < grid.dimension; ++axis) {
            unit_scale_[axis] = problem.density.constant * problem.velocity[axis].constant;
        }
        return;
    }
    const auto sample = [&](auto& field, const Formula& formula, const Lattice& lattice) {
        field = {executor_, "velocity", grid.size};
        field.add(Sampling(executor_, formula, box_, lattice, LatticeLayout::on(grid)), nullptr, faults);
    };
    const auto all_faces = [&](const Lattice& lattice, int axis) {
        return lattice.on_faces(axis, 0, grid.cells[axis] + 1);
    };
    if (problem.stream_function) {
        sample(stream_function_, *problem.stream_function, all_faces(all_faces(Lattice::centres(box_), 0), 1));
    }
    for (int axis = 0; axis < grid.dimension; ++axis) {
        if (!problem.stream_function) {
            sample(velocity_[axis], problem.velocity[axis], all_faces(Lattice::cells(box_), axis));
        } else if (box_.wraps(1 - axis)) {
            // Psi need not be periodic, so a face that ends on a periodic side cannot share its end with the next.
            sample(far_ends_[axis], *problem.stream_function,
                   all_faces(Lattice::centres(box_), axis).on_faces(1 - axis, 1, grid.cells[1 - axis]));
        }
        speed_[axis] = DeviceArray<Real>(executor_, "mass flux", grid.size);
        medium_.speed[axis].values = speed_[axis].data();
    }
    flow_changes_ = problem.flow_uses(Op::t) || density_.changes_in_time();
    update_speeds();
}

void Coefficients::set_up_diffusion(const Problem& problem, FaultLog& faults) {
    const Grid& grid = medium_.grid;
    const Formula& diffusivity = problem.diffusivity;
    medium_.diffuses = !diffusivity.is_zero();
    if (has_uniform_conductance(problem)) {
        for (int axis = 0; axis < grid.dimension; ++axis) {
            medium_.conductance[axis].uniform = static_cast<Real>(diffusivity.constant / box_.width(axis));
        }
        return;
    }
    diffusivity_ = SampledField(executor_, "diffusivity", grid.size);
    diffusivity_.add(Sampling(executor_, diffusivity, box_, Lattice::centres(box_), LatticeLayout::on(grid)), medium_.q,
                     faults);
    takes_arithmetic_mean_ = problem.scheme.takes_arithmetic_mean;
    if (grid.has_boundaries() && diffusivity.variables.has(Op::q)) {
        boundary_diffusivity_ = SampledField(executor_, "boundary diffusivity", 2 * grid.line_count());
        for (std::size_t patch = 0; patch < problem.patches.size(); ++patch) {
            if (const BoundaryKind kind = problem.patches[patch].kind; diffuses_from_value(kind)) {
                // The surroundings of a robin face may lie beyond the values that the formula is meant for.
                FaultLog ignored;
                sample_boundaries(boundary_diffusivity_, diffusivity, Lattice::centres(box_), patch, problem,
                                  kind == BoundaryKind::robin ? ignored : faults);
            }
        }
    }
    for (int axis = 0; axis < grid.dimension; ++axis) {
        conductance_[axis] = DeviceArray<Real>(executor_, "conductance", grid.size);
        medium_.conductance[axis].values = conductance_[axis].data();
    }
    update_conductances();
}

void Coefficients::scale_flow(double time) {
    flow_factor_.refresh(time);
    for (int axis = 0; axis < medium_.grid.dimension; ++axis) {
        medium_.speed[axis].scale = static_cast<Real>(flow_factor_.value() * unit_scale_[axis]);
    }
}

void Coefficients::update_speeds() const {
    const Grid& grid = medium_.grid;
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const auto fill = [&](auto velocity) {
            using Velocity = decltype(velocity);
            if (density_.data() == nullptr) {
                fill_faces(executor_, "mass flux", grid, axis,
                           UniformMassFlux<Velocity>{velocity, medium_.density.uniform}, speed_[axis].data());
            } else {
                fill_faces(executor_, "mass flux", grid, axis,
                           MassFlux<Velocity>{velocity, density_.data(), boundary_density_.data()},
                           speed_[axis].data());
            }
        };
        if (stream_function_.data() == nullptr) {
            fill(SampledVelocity{velocity_[axis].data()});
        } else {
            const double* const psi = stream_function_.data();
            fill(StreamVelocity{psi, box_.wraps(1 - axis) ? far_ends_[axis].data() : psi + grid.stride[1 - axis],
                                Real(axis == 0 ? 1 : -1), medium_.inverse_width[1 - axis]});
        }
    }
}

void Coefficients::update_conductances() const {
    const Grid& grid = medium_.grid;
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const Conductance rule{diffusivity_.data(), medium_.inverse_width[axis], takes_arithmetic_mean_,
                               boundary_diffusivity_.data(), medium_.boundaries};
        fill_faces(executor_, "conductance", grid, axis, rule, conductance_[axis].data());
    }
}

void Coefficients::refresh(Real* state, double time) {
    for (const SampledField* field : {&boundary_value_, &boundary_coefficient_, &density_, &boundary_density_}) {
        field->refresh(time);
    }
    medium_.q = q_.empty() ? state : q_.data();
    to_primitive(executor_, conversion(), state, medium_.q);
    if (flow_factor_.changes()) {
        scale_flow(time);
    }
    if (flow_changes_) {
        for (const StreamFunction* psi : {&stream_function_, &far_ends_[0], &far_ends_[1]}) {
            psi->refresh(time);
        }
        for (const SampledField& component : velocity_.items) {
            component.refresh(time);
        }
        update_speeds();
    }
    if (diffusivity_.changes_in_time()) {
        diffusivity_.refresh(time, medium_.q);
        boundary_diffusivity_.refresh(time, boundary_value_.data());
        update_conductances();
    }
    source_.refresh(time, medium_.q);
}

void Coefficients::collect_faults(FaultLog& faults) {
    faults.note(flow_factor_.take_fault());
    for (const SampledField* field : {&boundary_value_, &boundary_coefficient_, &density_, &boundary_density_,
                                      &velocity_[0], &velocity_[1], &velocity_[2], &diffusivity_, &source_}) {
        field->collect_faults(faults);
    }
    for (const StreamFunction* psi : {&stream_function_, &far_ends_[0], &far_ends_[1]}) {
        psi->collect_faults(faults);
    }
}

}  // namespace fluxmarch
