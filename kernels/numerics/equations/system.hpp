// A system of laws, as the sweeps see it. It has the counts `fields` and `fluxes`, the place of its `first_velocity`,
// whether it `has_sound`, and:
//   sound_speed(state)                         what its fastest wave adds to its velocity;
//   flux(riemann, frame, left, right, sound)   the fluxes along the frame's normal, per unit area;
//   margin(state, cell, sound)                 above 0 if that flux can take a state reconstructed from that cell;
//   product(...)                               if it has more fluxes than fields, its part that is not conservative.
// A face's `sound` is the larger sound_speed of its two cells.
#pragma once

#include "kernels/model/problem.hpp"
#include "kernels/numerics/equations/gas_system.hpp"
#include "kernels/numerics/equations/vector_burgers.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {

template <class System>
inline constexpr bool has_products = System::fluxes > System::fields;

// What kernels know of a problem's law at run time. A scalar law has one field.
template <class T>
struct SystemChoice {
    EquationKind equation = EquationKind::advection;
    int dimension = 1;
    int fields = 1;
    Gas<T> gas{};

    static SystemChoice of(EquationKind equation, int dimension, int fields, double gamma) {
        return {equation, dimension, fields, equation == EquationKind::gas ? Gas<T>::of(gamma) : Gas<T>{}};
    }

    static SystemChoice of(const Problem& problem) {
        return of(problem.equation, problem.box.dimension, problem.field_count(), problem.gamma);
    }

    FLUXMARCH_INLINE bool is_gas() const { return equation == EquationKind::gas; }
    FLUXMARCH_INLINE int first_velocity() const { return is_gas() ? 1 : 0; }
    bool has_products() const { return equation == EquationKind::vector_burgers; }
    int fluxes() const { return has_products() ? 2 * fields : fields; }

    // Returns use(system). In 1-D, vector Burgers is the scalar law.
    template <class Use>
    auto visit(const Use& use) const {
        if (!is_gas()) {
            return dimension == 2 ? use(VectorBurgers<T, 2>{}) : use(VectorBurgers<T, 3>{});
        }
        if (dimension == 1) {
            return use(GasSystem<T, 1>{gas});
        }
        return dimension == 2 ? use(GasSystem<T, 2>{gas}) : use(GasSystem<T, 3>{gas});
    }
};

// The fields of a face's two cells, and what a reconstruction makes of them at the face.
template <class Fields>
struct FaceSides {
    Fields left_cell;
    Fields right_cell;
    Fields left;
    Fields right;
};

template <class Fields, class T>
FLUXMARCH_INLINE Fields fields_at(const T* first, Index stride) {
    Fields values{};
    for (int field = 0; field < values.size(); ++field) {
        values[field] = first[field * stride];
    }
    return values;
}

// For cells whose speeds of sound are stored after their fields.
template <class System, class T>
FLUXMARCH_INLINE T stored_sound(const T* fields, Index stride, Index left, Index right) {
    const T* const sounds = fields + System::fields * stride;
    return System::has_sound ? max(sounds[left], sounds[right]) : T(0);
}

// A face whose reconstruction is not physical drops to first order.
template <class System, class Riemann, class Frame, class T>
FLUXMARCH_INLINE auto safe_flux(const System& system, Riemann riemann, const Frame& frame,
                                FaceSides<typename System::Fields> sides, T sound) {
    const bool is_physical =
        min(system.margin(sides.left, sides.left_cell, sound), system.margin(sides.right, sides.right_cell, sound)) > 0;
    for (int field = 0; field < System::fields; ++field) {
        sides.left[field] = is_physical ? sides.left[field] : sides.left_cell[field];
        sides.right[field] = is_physical ? sides.right[field] : sides.right_cell[field];
    }
    return system.flux(riemann, frame, sides.left, sides.right, sound);
}

template <class System, class Riemann, class Frame>
FLUXMARCH_INLINE auto safe_flux(const System& system, Riemann riemann, const Frame& frame,
                                const FaceSides<typename System::Fields>& sides) {
    return safe_flux(system, riemann, frame, sides,
                     max(system.sound_speed(sides.left_cell), system.sound_speed(sides.right_cell)));
}

// One field's value at a face of a box, seen from its left or right. That is the scheme's flux at a unit speed.
template <class T, class Cells>
FLUXMARCH_INLINE T face_value(const Scheme& scheme, bool from_left, const Cells& cells, bool is_uneven,
                              const UnevenSpacing<T>& spacing) {
    const Advection<T> law{from_left ? T(1) : T(-1)};
    if (scheme.convection == ConvectionKind::upwind) {
        return cells(from_left ? -1 : 0);
    }
    if (scheme.convection == ConvectionKind::weno5) {
        return law.speed * Weno5<Godunov, T>{}.flux(law, cells, OpenRoom{});
    }
    return law.speed * Limiters::visit(scheme.limiter, [&](auto limiter) {
               const Muscl<Godunov, decltype(limiter)> muscl{};
               return is_uneven ? muscl.flux(law, cells, OpenRoom{}, spacing) : muscl.flux(law, cells, OpenRoom{});
           });
}

}  // namespace fluxmarch
