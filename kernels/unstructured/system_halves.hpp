// A system's fields and fluxes at one half-face of a face.
#pragma once

#include "kernels/boundaries/system_boundary.hpp"
#include "kernels/unstructured/medium.hpp"

namespace fluxmarch {

template <class System>
struct SystemHalves {
    using Fields = typename System::Fields;
    using Fluxes = typename System::Fluxes;

    static constexpr int fields = System::fields;
    static constexpr int fluxes = System::fluxes;

    // A dual may have faces of no area, which have no normal either.
    struct Outward {
        Real area;
        Real inverse_area;
        AnyNormal<Real, System::dimension> frame;
    };

    System system;
    ChosenRiemann riemann;

    FLUXMARCH_INLINE static Outward outward(const MeshMedium& medium, Id half_face) {
        const Triple<Real> vector = medium.areas.in<System::dimension>(half_face);
        const Real area = length(vector);
        const Real inverse = area > 0 ? 1 / area : Real(0);
        return {area, inverse, {inverse * vector}};
    }

    FLUXMARCH_INLINE static Fields of_cell(const MeshMedium& medium, Index cell) {
        return fields_at<Fields>(medium.q + cell, medium.field_size);
    }

    FLUXMARCH_INLINE static SystemBoundary<System> boundary_at(const MeshMedium& medium, Index number,
                                                               const Outward& face) {
        FaceCondition boundary = medium.boundary(number);
        boundary.coefficient *= face.inverse_area;
        boundary.conductance *= face.inverse_area;
        return {boundary, fields_at<Fields>(medium.boundaries.value + number, medium.boundary_count), face.frame};
    }

    FLUXMARCH_INLINE Fluxes flux(const MeshMedium& medium, Id cell, Id half_face) const {
        const Fields own = of_cell(medium, cell);
        const Fields other = of_cell(medium, medium.neighbour[half_face]);
        FaceSides<Fields> sides{own, other, own, other};
        if (medium.state != nullptr) {
            sides.left = fields_at<Fields>(medium.state + half_face, medium.half_faces);
            sides.right = fields_at<Fields>(medium.state + medium.twin[half_face], medium.half_faces);
        }
        const Outward face = outward(medium, half_face);
        Fluxes out = safe_flux(system, riemann, face.frame, sides,
                               stored_sound<System>(medium.q, medium.field_size, cell, medium.neighbour[half_face]));
        for (int number = 0; number < fluxes; ++number) {
            out[number] *= face.area;
        }
        for (int field = 0; field < fields && medium.conductance != nullptr; ++field) {
            const Index first = field * medium.half_faces;
            const Real skew = medium.skew != nullptr
                                  ? medium.skew[first + half_face] - medium.skew[first + medium.twin[half_face]]
                                  : Real(0);
            out[field] += medium.conductance[half_face] * ((own[field] - other[field]) - skew);
        }
        return out;
    }

    FLUXMARCH_INLINE void add_products(const MeshMedium& medium, Id cell, Id half_face, const Fluxes& out,
                                       Fields& products) const {
        const Outward face = outward(medium, half_face);
        const Fields product = System::product(face.frame, out, of_cell(medium, cell));
        for (int field = 0; field < fields; ++field) {
            products[field] += product[field];
        }
    }
};

}  // namespace fluxmarch
