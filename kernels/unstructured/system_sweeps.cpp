#include "kernels/unstructured/gather.hpp"
#include "kernels/unstructured/sweeps.hpp"
#include "kernels/unstructured/system_halves.hpp"

namespace fluxmarch {
namespace {

template <class System>
struct SystemMeshWallKernel {
    using Halves = SystemHalves<System>;
    using Fields = typename System::Fields;

    MeshMedium medium;
    Booking booking;
    Real step_over_density;
    Halves halves;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const MeshWall place = medium.wall_places[number];
        const auto face = Halves::outward(medium, place.half);
        const SystemWall<System> wall = Halves::wall_at(medium, number, face);
        const Fields cell = Halves::of_cell(medium, place.cell);
        auto out = wall.outward_flux(
            halves.system, halves.riemann, cell,
            medium.state != nullptr ? fields_at<Fields>(medium.state + place.half, medium.halves) : cell);
        for (int field = 0; field < System::fields; ++field) {
            if (medium.skew != nullptr) {
                out[field] -=
                    wall.wall.openness() * wall.wall.conductance * medium.skew[field * medium.halves + place.half];
            }
            if (const Index account = field * medium.wall_count + number; booking.to != nullptr) {
                const Real supply = wall.wall.kind == BoundaryKind::flux
                                        ? magnitude(wall.values[field]) * face.area * step_over_density *
                                              medium.inverse_volume[place.cell]
                                        : wall.of_field(field).supply(0);
                booking.book(account, -static_cast<double>(medium.wall_flux[account]), supply);
            }
        }
        for (int flux = 0; flux < System::fluxes; ++flux) {
            medium.wall_flux[flux * medium.wall_count + number] = face.area * out[flux];
        }
    }
};

template <class System>
class SystemSweeps final : public MeshSweeps {
public:
    SystemSweeps(const Executor& executor, const SystemHalves<System>& halves) : executor_(executor), halves_(halves) {}

    void prepare_walls(const MeshMedium& medium, const Booking& booking, Real step_over_density) const override {
        if (medium.wall_count > 0) {
            for_each_index(executor_, "walls", {medium.wall_count, 32},
                           SystemMeshWallKernel<System>{medium, booking, step_over_density, halves_});
        }
    }

    void sweep(const MeshMedium& medium, const StageUpdate& update, const Block& cells) const override {
        for_each_index(executor_, "gather", {cells.cell_count(), 32},
                       GatherKernel<SystemHalves<System>>{medium, update, halves_, cells.begin[0]});
    }

private:
    Executor executor_;
    SystemHalves<System> halves_;
};

}  // namespace

std::unique_ptr<MeshSweeps> make_system_sweeps(const Executor& executor, const SystemChoice<Real>& system,
                                               const Scheme& scheme) {
    return system.visit([&](auto laws) -> std::unique_ptr<MeshSweeps> {
        using System = decltype(laws);
        return std::make_unique<SystemSweeps<System>>(executor, SystemHalves<System>{laws, {scheme.riemann}});
    });
}

}  // namespace fluxmarch
