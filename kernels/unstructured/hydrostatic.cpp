#include "kernels/unstructured/hydrostatic.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"

namespace fluxmarch {
namespace {

template <class Law>
struct HydrostaticKernel {
    HydrostaticPass pass;
    Law law;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const MeshMedium& medium = pass.medium;
        const ListPlaces half_faces = medium.half_faces_of[cell];
        const auto own = law.state_at(medium.q + cell, medium.field_stride);
        const auto rest = [&](Id half_face) { return law.rest_change(own, medium.falls[half_face]); };
        if (pass.room == nullptr) {
            for (const Id half_face : half_faces) {
                const auto state = with_more_pressure(law, own, rest(half_face));
                law.for_each_field(
                    [&](int field) { pass.states[field * medium.half_faces + half_face] = state[field]; });
            }
            return;
        }
        Real* const pressures = pass.states + Law::pressure * medium.half_faces;
        const Real pressure = own[Law::pressure];
        RestFit<Real> fit;
        for (const Id half_face : half_faces) {
            fit.add(pressures[half_face] - pressure, rest(half_face));
        }
        const Real scale = gradient_scale(pass.limiter, fit.largest, pass.room[cell], pass.smooth[cell]);
        for (const Id half_face : half_faces) {
            pressures[half_face] = pressure + fit.change(pressures[half_face] - pressure, rest(half_face), scale);
        }
    }
};

}  // namespace

void add_hydrostatic_pressure(const Executor& executor, const LawSetup<Real>& law, const HydrostaticPass& pass,
                              const IndexRanges& cells) {
    with_law(law, [&]([[maybe_unused]] auto its_law) {
        using Law = decltype(its_law);
        if constexpr (Law::pressure >= 0) {
            for_each_index_in(executor, "hydrostatic", cells, 16, HydrostaticKernel<Law>{pass, its_law});
        }
    });
}

}  // namespace fluxmarch
