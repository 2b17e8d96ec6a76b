// A system's fields and fluxes at one face of a box.
#pragma once

#include "kernels/cartesian/medium.hpp"

namespace fluxmarch {

template <class System>
struct SystemFaces {
    using Fields = typename System::Fields;

    static constexpr int fields = System::fields;
    static constexpr int fluxes = System::fluxes;
    static constexpr bool has_peak = false;

    System system;
    Scheme scheme;

    FLUXMARCH_INLINE Fields at_face(const Medium& medium, int axis, Index face, bool from_left) const {
        const bool is_uneven =
            scheme.convection == ConvectionKind::muscl && medium.inverse_width[axis].values != nullptr;
        const UnevenSpacing<Real> spacing = is_uneven ? medium.spacing(axis, face) : UnevenSpacing<Real>{};
        Fields values{};
        FLUXMARCH_KEEP_LOOP
        for (int field = 0; field < fields; ++field) {
            const StridedCells<Real> cells{medium.q + field * medium.grid.size + face, medium.grid.stride[axis]};
            values[field] = face_value(scheme, from_left, cells, is_uneven, spacing);
        }
        return values;
    }

    FLUXMARCH_INLINE typename System::Fluxes flux(const Medium& medium, int axis, Index face) const {
        const auto left = fields_at<Fields>(medium.q + face - medium.grid.stride[axis], medium.grid.size);
        const auto right = fields_at<Fields>(medium.q + face, medium.grid.size);
        auto through =
            safe_flux(system, ChosenRiemann{scheme.riemann}, AnyNormal<Real, System::dimension>::along_axis(axis, 1),
                      {left, right, at_face(medium, axis, face, true), at_face(medium, axis, face, false)},
                      stored_sound<System>(medium.q, medium.grid.size, face - medium.grid.stride[axis], face));
        for (int field = 0; field < fields && medium.diffuses; ++field) {
            through[field] += Diffusion<Real>::narrow_flux(medium.conductance[axis][face], left[field], right[field]);
        }
        return through;
    }
};

}  // namespace fluxmarch
