// A system's fields and fluxes at one half of a face.
#pragma once

#include "kernels/boundaries/system_wall.hpp"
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

    FLUXMARCH_INLINE static Outward outward(const MeshMedium& medium, Id half) {
        const Triple<Real> vector = medium.areas.in<System::dimension>(half);
        const Real area = length(vector);
        const Real inverse = area > 0 ? 1 / area : Real(0);
        return {area, inverse, {inverse * vector}};
    }

    FLUXMARCH_INLINE static Fields of_cell(const MeshMedium& medium, Index cell) {
        return fields_at<Fields>(medium.q + cell, medium.field_size);
    }

    FLUXMARCH_INLINE static SystemWall<System> wall_at(const MeshMedium& medium, Index number, const Outward& face) {
        Wall wall = medium.wall(number);
        wall.coefficient *= face.inverse_area;
        wall.conductance *= face.inverse_area;
        return {wall, fields_at<Fields>(medium.walls.value + number, medium.wall_count), face.frame};
    }

    FLUXMARCH_INLINE Fluxes flux(const MeshMedium& medium, Id cell, Id half) const {
        const Fields own = of_cell(medium, cell);
        const Fields other = of_cell(medium, medium.neighbour[half]);
        FaceSides<Fields> sides{own, other, own, other};
        if (medium.state != nullptr) {
            sides.left = fields_at<Fields>(medium.state + half, medium.halves);
            sides.right = fields_at<Fields>(medium.state + medium.twin[half], medium.halves);
        }
        const Outward face = outward(medium, half);
        Fluxes out = safe_flux(system, riemann, face.frame, sides,
                               stored_sound<System>(medium.q, medium.field_size, cell, medium.neighbour[half]));
        for (int number = 0; number < fluxes; ++number) {
            out[number] *= face.area;
        }
        for (int field = 0; field < fields && medium.conductance != nullptr; ++field) {
            const Index first = field * medium.halves;
            const Real skew =
                medium.skew != nullptr ? medium.skew[first + half] - medium.skew[first + medium.twin[half]] : Real(0);
            out[field] += medium.conductance[half] * ((own[field] - other[field]) - skew);
        }
        return out;
    }

    FLUXMARCH_INLINE void add_products(const MeshMedium& medium, Id cell, Id half, const Fluxes& out,
                                       Fields& products) const {
        const Outward face = outward(medium, half);
        const Fields product = System::product(face.frame, out, of_cell(medium, cell));
        for (int field = 0; field < fields; ++field) {
            products[field] += product[field];
        }
    }
};

}  // namespace fluxmarch
