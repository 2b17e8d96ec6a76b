#include "kernels/unstructured/gather.hpp"
#include "kernels/unstructured/sweeps.hpp"
#include "kernels/unstructured/system_halves.hpp"

namespace fluxmarch {
namespace {

template <class System>
struct SystemMeshBoundaryKernel {
    using Halves = SystemHalves<System>;
    using Fields = typename System::Fields;

    MeshMedium medium;
    BudgetEntry budget_entry;
    Real step_over_density;
    Halves half_faces;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const BoundaryFace place = medium.boundary_faces[number];
        const auto face = Halves::outward(medium, place.half_face);
        const SystemBoundary<System> boundary = Halves::boundary_at(medium, number, face);
        const Fields cell = Halves::of_cell(medium, place.cell);
        auto out = boundary.outward_flux(
            half_faces.system, half_faces.riemann, cell,
            medium.state != nullptr ? fields_at<Fields>(medium.state + place.half_face, medium.half_faces) : cell);
        for (int field = 0; field < System::fields; ++field) {
            if (medium.skew != nullptr) {
                out[field] -= boundary.boundary.openness() * boundary.boundary.conductance *
                              medium.skew[field * medium.half_faces + place.half_face];
            }
            if (const Index account = field * medium.boundary_count + number; budget_entry.to != nullptr) {
                const Real supply = boundary.boundary.kind == BoundaryKind::flux
                                        ? magnitude(boundary.values[field]) * face.area * step_over_density *
                                              medium.inverse_volume[place.cell]
                                        : boundary.of_field(field).supply(0);
                budget_entry.book(account, -static_cast<double>(medium.boundary_flux[account]), supply);
            }
        }
        for (int flux = 0; flux < System::fluxes; ++flux) {
            medium.boundary_flux[flux * medium.boundary_count + number] = face.area * out[flux];
        }
    }
};

template <class System>
class SystemSweeps final : public MeshSweeps {
public:
    SystemSweeps(const Executor& executor, const SystemHalves<System>& half_faces)
        : executor_(executor), halves_(half_faces) {}

    void prepare_boundaries(const MeshMedium& medium, const BudgetEntry& budget_entry,
                            Real step_over_density) const override {
        if (medium.boundary_count > 0) {
            for_each_index(executor_, "boundaries", {medium.boundary_count, 32},
                           SystemMeshBoundaryKernel<System>{medium, budget_entry, step_over_density, halves_});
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
