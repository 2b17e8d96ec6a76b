// A system's ghost cells are filled in memory. No slope reads the outermost, which holds the state beyond the boundary.
#include "kernels/boundaries/system_boundary.hpp"
#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/stage.hpp"
#include "kernels/cartesian/system_faces.hpp"

namespace fluxmarch {
namespace {

template <class System>
struct SystemBoundaryKernel {
    using Fields = typename System::Fields;

    BoundaryPass pass;
    SystemFaces<System> faces;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const Grid& grid = pass.medium.grid;
        const Line line = line_of(grid, number);
        const Index first = grid.at(line.first_cell);
        if (grid.periodic[line.axis]) {
            for (int field = 0; field < System::fields + (pass.medium.system.is_gas() ? 1 : 0); ++field) {
                wrap_line(grid, line.axis, grid.radius, pass.medium.q + field * grid.size + first);
            }
            return;
        }
        // On a short line, the stencil at one end reaches the ghost cells of the other.
        FLUXMARCH_KEEP_LOOP
        for (int end = 0; end < 2; ++end) {
            fill_ghosts(line.axis, number, first, end);
        }
        FLUXMARCH_KEEP_LOOP
        for (int end = 0; end < 2; ++end) {
            fill_flux(line.axis, number, first, end);
        }
    }

    FLUXMARCH_INLINE SystemBoundary<System> boundary_at(int axis, Index line, int end, Index face) const {
        const Grid& grid = pass.medium.grid;
        return {pass.medium.boundary(axis, line, end, face),
                fields_at<Fields>(pass.medium.boundaries.value + grid.boundary_face(line, end), 2 * grid.line_count()),
                AnyNormal<Real, System::dimension>::along_axis(axis, end == 0 ? Real(-1) : Real(1))};
    }

    FLUXMARCH_INLINE void fill_ghosts(int axis, Index line, Index first, int end) const {
        const Grid& grid = pass.medium.grid;
        const Index last = grid.cells[axis] - 1;
        const Index inward = end == 0 ? grid.stride[axis] : -grid.stride[axis];
        const SystemBoundary<System> boundary =
            boundary_at(axis, line, end, first + end * (last + 1) * grid.stride[axis]);
        Real* const cell = pass.medium.q + first - end * last * inward;
        const auto inside = [&](Index depth) { return fields_at<Fields>(cell + min(depth, last) * inward, grid.size); };
        const Fields own = inside(0);
        const Fields beyond = boundary.outside(own);
        FLUXMARCH_KEEP_LOOP
        for (int layer = 1; layer <= grid.radius; ++layer) {
            Fields values = beyond;
            if (layer < grid.radius) {
                values = boundary.boundary.kind == BoundaryKind::symmetry ? boundary.outside(inside(layer - 1))
                                                                          : continued(inside(1), own, beyond, layer);
            }
            Real* const ghost = cell - layer * inward;
            for (int field = 0; field < System::fields; ++field) {
                ghost[field * grid.size] = values[field];
            }
            if (pass.medium.system.is_gas()) {
                ghost[System::fields * grid.size] = faces.system.sound_speed(beyond);
            }
        }
    }

    // The slope inside goes on as far as the boundary's value agrees with it, so a value that the flow ignores spoils
    // nothing.
    FLUXMARCH_INLINE static Fields continued(const Fields& inner, Fields own, const Fields& at_boundary, int layer) {
        for (int field = 0; field < System::fields; ++field) {
            own[field] +=
                static_cast<Real>(layer) * minmod(own[field] - inner[field], 2 * (at_boundary[field] - own[field]));
        }
        return own;
    }

    FLUXMARCH_INLINE void fill_flux(int axis, Index line, Index first, int end) const {
        const Medium& medium = pass.medium;
        const Grid& grid = medium.grid;
        const Index face = first + end * grid.cells[axis] * grid.stride[axis];
        const SystemBoundary<System> boundary = boundary_at(axis, line, end, face);
        const auto out = boundary.outward_flux(faces.system, ChosenRiemann{faces.scheme.riemann},
                                               fields_at<Fields>(medium.q + face - end * grid.stride[axis], grid.size),
                                               faces.at_face(medium, axis, face, end == 1));
        const Real sign = end == 0 ? Real(-1) : Real(1);
        for (int field = 0; field < System::fields && pass.budget_entry.to != nullptr; ++field) {
            pass.budget_entry.book(
                grid.boundary_face(line, end) + 2 * grid.line_count() * field,
                -static_cast<double>(sign * *pass.fluxes.at(end, line, field)) * pass.area_of_line(axis, first),
                boundary.of_field(field).supply(pass.step_over_density));
        }
        for (int number = 0; number < System::fluxes; ++number) {
            *pass.fluxes.at(end, line, number) = (number < System::fields ? sign : Real(1)) * out[number];
        }
    }
};

}  // namespace

void prepare_system_boundaries(const Executor& executor, const Scheme& scheme, const BoundaryPass& pass) {
    pass.medium.system.visit([&](auto system) {
        for_each_index(executor, "boundaries", {pass.medium.grid.line_count(), 32},
                       SystemBoundaryKernel<decltype(system)>{pass, {system, scheme}});
    });
}

}  // namespace fluxmarch
