#include "kernels/cartesian/face_coefficients.hpp"

#include "kernels/cartesian/face_rules.hpp"
#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/lattice.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {
namespace {

Medium medium_on(const Grid& grid) {
    Medium medium;
    medium.grid = grid;
    return medium;
}

// The fields that have arrays of conductances in the group that begins with this one.
int fields_with_arrays(const Problem& problem, const List<int>& owners, int first) {
    if (problem.equation.is_system && owners.back() > 0) {
        return first == 0 ? owners.count() : 0;
    }
    const FieldSource& diffusivity = problem.diffusivities.data()[first];
    const bool is_uniform = diffusivity.is_zero() || (diffusivity.is_constant() && !problem.box.is_stretched());
    return owners[first] == first && !is_uniform ? 1 : 0;
}

}  // namespace

bool has_linear_rows(const Problem& problem) {
    return !thread_per_cell && problem.equation.is_linear && problem.scheme.convection == ConvectionKind::upwind &&
           stencil_radius(problem.scheme) == 1 && !problem.box.is_stretched() && problem.density.is_constant();
}

int BoxFaces::grid_arrays(const Problem& problem) {
    const int axes = problem.box.dimension;
    const int wrapped_axes = (problem.box.wraps(0) ? 1 : 0) + (problem.box.wraps(1) ? 1 : 0);
    const int of_psi = (1 + wrapped_axes) * (std::is_same_v<Real, double> ? 1 : 2);
    int arrays = problem.flow_is_uniform() ? 0 : axes + (problem.stream_function ? of_psi : axes);
    const List<int> owners = conductance_owners(problem);
    for (int field = 0; field < owners.count(); ++field) {
        arrays += axes * fields_with_arrays(problem, owners, field);
    }
    return arrays + Stretching::grid_arrays(problem.box);
}

BoxFaces::BoxFaces(const Executor& executor, const Problem& problem, const Grid& grid, Coefficients& coefficients,
                   FaultLog& faults)
    : executor_(executor),
      box_(problem.box),
      coefficients_(coefficients),
      geometry_(medium_on(grid)),
      stretching_(executor, box_, geometry_),
      owners_(conductance_owners(problem)),
      takes_arithmetic_mean_(problem.scheme.takes_arithmetic_mean),
      sweep_takes_means_(takes_arithmetic_mean_ && !problem.is_steady && has_linear_rows(problem) &&
                         problem.scheme.peclet_weighting == PecletWeighting::none) {
    coefficients.describe(geometry_);
    set_up_flow(problem, faults);
    set_up_conductances(problem);
}

void BoxFaces::set_up_flow(const Problem& problem, FaultLog& faults) {
    const Grid& grid = geometry_.grid;
    if (problem.flow_is_uniform()) {
        for (int axis = 0; axis < grid.dimension; ++axis) {
            unit_scale_[axis] = problem.density.constant() * problem.velocity[axis].constant();
        }
        return;
    }
    const auto sample = [&](auto& array, const FieldSource& source, const Lattice& lattice) {
        auto sampling =
            std::make_unique<LatticeSampling>(executor_, source.formula(), box_, lattice, LatticeLayout::on(grid));
        const Sampling* const kept = source.variables().has(Op::t) ? sampling.get() : nullptr;
        array = coefficients_.sample_flow<std::remove_pointer_t<decltype(array.data())>>(std::move(sampling), grid.size,
                                                                                         faults);
        return kept;
    };
    const auto all_faces = [&](const Lattice& lattice, int axis) {
        return lattice.on_faces(axis, 0, grid.cells[axis] + 1);
    };
    if (problem.stream_function) {
        sample(stream_function_, *problem.stream_function, all_faces(all_faces(Lattice::centres(box_), 0), 1));
    }
    for (int axis = 0; axis < grid.dimension; ++axis) {
        if (!problem.stream_function) {
            speed_samplings_[axis] =
                sample(velocity_[axis], problem.velocity[axis], all_faces(Lattice::cells(box_), axis));
        } else if (box_.wraps(1 - axis)) {
            // Psi need not be periodic, so a face that ends on a periodic side cannot share its end with the next.
            sample(far_ends_[axis], *problem.stream_function,
                   all_faces(Lattice::centres(box_), axis).on_faces(1 - axis, 1, grid.cells[1 - axis]));
        }
        // A GPU's tiles may sample the mass flux themselves.
        const bool is_velocity = !thread_per_cell && !problem.stream_function && problem.density.is_constant();
        speed_[axis] = is_velocity ? velocity_[axis] : DeviceArray<Real>(executor_, "mass flux", grid.size);
        speed_samplings_[axis] = is_velocity ? speed_samplings_[axis] : nullptr;
        unit_scale_[axis] = is_velocity ? problem.density.constant() : 1;
    }
    flow_changes_ = problem.flow_uses(Op::t) || coefficients_.density_changes();
    update_speeds();
}

void BoxFaces::update_speeds() const {
    const Grid& grid = geometry_.grid;
    const Coefficient density = coefficients_.density();
    for (int axis = 0; axis < grid.dimension; ++axis) {
        // Samples that serve as they are need only agree on periodic sides.
        const bool is_in_place = speed_[axis].data() == velocity_[axis].data();
        const Index last = grid.cells[axis];
        const Block faces = faces_of(grid.all(), axis).cut(axis, is_in_place ? last : 0, last + 1);
        const auto fill = [&](auto velocity) {
            using Velocity = decltype(velocity);
            if (density.values == nullptr) {
                fill_faces(executor_, "mass flux", grid, axis,
                           UniformMassFlux<Velocity>{velocity, is_in_place ? 1 : density.uniform}, speed_[axis].data(),
                           faces);
            } else {
                fill_faces(executor_, "mass flux", grid, axis,
                           MassFlux<Velocity>{velocity, density.values, coefficients_.boundary_density().values},
                           speed_[axis].data(), faces);
            }
        };
        if (stream_function_.data() == nullptr) {
            fill(SampledVelocity{velocity_[axis].data()});
        } else {
            const double* const psi = stream_function_.data();
            fill(StreamVelocity{psi, box_.wraps(1 - axis) ? far_ends_[axis].data() : psi + grid.stride[1 - axis],
                                Real(axis == 0 ? 1 : -1), geometry_.inverse_width[1 - axis]});
        }
    }
}

void BoxFaces::set_up_conductances(const Problem& problem) {
    for (int field = 0; field < owners_.count(); ++field) {
        Conductances& own = conductances_.emplace_back();
        own.fields = fields_with_arrays(problem, owners_, field);
        for (int axis = 0; axis < box_.dimension; ++axis) {
            own.arrays[axis] = DeviceArray<Real>(executor_, "conductance", own.fields * geometry_.grid.size);
            own.uniform[axis] = static_cast<Real>(problem.diffusivities.data()[field].constant() / box_.width(axis));
        }
    }
    update_conductances(true);
}

void BoxFaces::update_conductances(bool is_first) const {
    const Grid& grid = geometry_.grid;
    for (int first = 0; first < conductances_.count(); ++first) {
        for (int field = first; field < first + conductances_[first].fields; ++field) {
            const auto [in_cells, at_boundary] = coefficients_.diffusivity(field);
            for (int axis = 0; axis < grid.dimension && (is_first || coefficients_.diffusivity_changes(field));
                 ++axis) {
                const Conductance rule{in_cells, geometry_.inverse_width[axis], takes_arithmetic_mean_, at_boundary,
                                       geometry_.boundaries.from_field(field)};
                // The first rates are sampled cell by cell, from these arrays.
                const Block left_out = leaves_out_conductances(field) && !is_first ? grid.inner() : Block{};
                grid.all().for_each_around(left_out, [&](const Block& cells) {
                    fill_faces(executor_, "conductance", grid, axis, rule,
                               conductances_[first].arrays[axis].data() + (field - first) * grid.size,
                               faces_of(cells, axis));
                });
            }
            if (leaves_out_conductances(field)) {
                wrap_ghosts(grid, grid.all(), coefficients_.diffusivity_array(field));
            }
        }
    }
}

void BoxFaces::describe(Medium& medium) const {
    const Conductances& conductances = conductances_[owners_[medium.first_field]];
    medium.grid = geometry_.grid;
    medium.inverse_width = geometry_.inverse_width;
    medium.volumes = geometry_.volumes;
    medium.conductance_stride = conductances.fields > 1 ? medium.grid.size : 0;
    for (int axis = 0; axis < box_.dimension; ++axis) {
        medium.speed[axis].values = speed_[axis].data();
        medium.conductance[axis] = {conductances.arrays[axis].data(), conductances.uniform[axis]};
    }
    if (const int owner = owners_[medium.first_field]; leaves_out_conductances(owner)) {
        medium.diffusivity = coefficients_.diffusivity_array(owner);
    }
    scale_flow(medium);
}

StripSamplings BoxFaces::samplings(int field) const {
    const int owner = owners_[field];
    return {coefficients_.source_sampling(field), coefficients_.slope_sampling(field),
            leaves_out_conductances(owner) ? coefficients_.diffusivity_sampling(owner) : nullptr, speed_samplings_};
}

void BoxFaces::scale_flow(Medium& medium) const {
    for (int axis = 0; axis < box_.dimension; ++axis) {
        medium.speed[axis].scale = static_cast<Real>(coefficients_.flow_factor() * unit_scale_[axis]);
    }
}

void BoxFaces::refresh(Instant time) {
    if (!std::exchange(flow_time_, time).is_same_as(time) && flow_changes_) {
        update_speeds();
    }
    update_conductances(false);
}

}  // namespace fluxmarch
