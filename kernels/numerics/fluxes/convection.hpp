// The convective flux through a face: a method, and a Riemann flux. For one field, a method has a `radius` and:
//   flux(face, riemann, stencil)            the flux from left to right;
//   boundary_flux(face, riemann, stencil)   the flux out through a boundary that has a given value.
// A system takes only reconstructions, through ChosenMethod.
#pragma once

#include "kernels/numerics/fluxes/blends.hpp"
#include "kernels/numerics/fluxes/scheme.hpp"
#include "kernels/numerics/reconstruction/weno5.hpp"
#include "kernels/numerics/riemann/face_law.hpp"

namespace fluxmarch {

// A reconstruction as a method: the Riemann flux of its two face states.
template <class Reconstruction>
struct Upwinded : Reconstruction {
    static constexpr bool has_fixed_weights = Reconstruction::radius == 1;

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE auto flux(const Face& face, [[maybe_unused]] Riemann riemann, const Stencil& stencil) const {
        if constexpr (Face::Law::is_linear && (Reconstruction::radius > 1 || is_device_code)) {
            // The upwind side is known, so the other needs no state.
            return face.flux(this->face_value(stencil.side(face.normal.speed >= 0)));
        } else {
            const auto states = reconstruct(*this, stencil);
            return riemann.flux(face, states.left, states.right);
        }
    }

    template <class Face, class Riemann, class T>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& stencil) const {
        return riemann.flux(face, this->boundary_value(stencil), stencil.outside);
    }
};

using Upwind = Upwinded<FirstOrder>;

template <class T>
FLUXMARCH_INLINE Upwinded<Weno5<T>> weno5_of(const Scheme& scheme) {
    Weno5<T> method{scheme.has_classic_weights ? T(0) : T(1)};
    // Waves have no unit. Those under 1e-6 then count as smooth, or round-off would choose their weights and grow.
    method.least_difference = scheme.is_in_waves ? T(0.01) : method.least_difference;
    return {method};
}

template <class Visit>
struct WithMuscl {
    const Visit& visit;

    FLUXMARCH_CALLS_EITHER
    template <class Limiter>
    FLUXMARCH_INLINE auto operator()(Limiter /*limiter*/) const {
        return visit(Upwinded<Muscl<Limiter>>{});
    }
};

// A scheme's numbers, rounded on the host so that a kernel in single precision holds no double.
template <class T>
struct BlendChoice {
    ConvectionKind convection;
    T blend;
    Wide<T> wide;

    FLUXMARCH_INLINE static BlendChoice of(const Scheme& scheme) {
        return {scheme.convection,
                static_cast<T>(scheme.blend),
                {static_cast<T>(scheme.curvature.upwind), static_cast<T>(scheme.curvature.downwind)}};
    }
};

// Each of these returns visit(method). The first serves a scheme that is_reconstruction, and the second any other.
FLUXMARCH_CALLS_EITHER
template <class T, class Visit>
FLUXMARCH_INLINE auto with_reconstruction(const Scheme& scheme, const Visit& visit) {
    if (scheme.convection == ConvectionKind::muscl) {
        return Limiters::visit(scheme.limiter, WithMuscl<Visit>{visit});
    }
    return scheme.convection == ConvectionKind::upwind ? visit(Upwind{}) : visit(weno5_of<T>(scheme));
}

FLUXMARCH_CALLS_EITHER
template <class T, class Visit>
FLUXMARCH_INLINE auto with_blend(const BlendChoice<T>& choice, const Visit& visit) {
    const auto [convection, blend, wide] = choice;
    switch (convection) {
    case ConvectionKind::blended:
        return visit(Blended<T>{blend});
    case ConvectionKind::nodal:
        return visit(NodalCentral<T>{});
    case ConvectionKind::sensor:
        return visit(Sensor<T>{});
    case ConvectionKind::wide:
        return visit(WideBlend<T, false>{wide, blend});
    default:
        return visit(WideBlend<T, true>{wide, blend});
    }
}

FLUXMARCH_CALLS_EITHER
template <class T, class Visit>
FLUXMARCH_INLINE auto with_method(const Scheme& scheme, const Visit& visit) {
    return is_reconstruction(scheme) ? with_reconstruction<T>(scheme, visit)
                                     : with_blend(BlendChoice<T>::of(scheme), visit);
}

// The cells that a scheme's convective and diffusive fluxes read on each side of a face.
inline int stencil_radius(const Scheme& scheme) {
    if (is_one_step(scheme.convection)) {
        return 2;
    }
    const int convective = with_method<double>(scheme, [](auto method) { return decltype(method)::radius; });
    return max(convective, scheme.third_difference != 0 || scheme.anchors_inlets ? 2 : 1);
}

// The methods that a kernel is compiled for.
enum class Methods { first_order, muscl, weno5, any };

// Chooses its method anew at each face. That is cheap at boundaries, beside a long flux and on a GPU, where a whole
// warp takes one branch, and it saves a copy of the kernel for each.
template <class T, Methods Among = Methods::any>
struct ChosenMethod {
    static constexpr int radius = Among == Methods::first_order ? 1 : (Among == Methods::muscl ? 2 : 3);

    Scheme scheme;
    BlendChoice<T> blends = BlendChoice<T>::of(scheme);

    // Returns visit(method), for a scheme that is_reconstruction.
    template <class Visit>
    FLUXMARCH_INLINE auto reconstructing(const Visit& visit) const {
        if constexpr (Among == Methods::first_order) {
            return visit(Upwind{});
        } else if constexpr (Among == Methods::muscl) {
            return Limiters::visit(scheme.limiter, WithMuscl<Visit>{visit});
        } else if constexpr (Among == Methods::weno5) {
            return visit(weno5_of<T>(scheme));
        } else {
            return with_reconstruction<T>(scheme, visit);
        }
    }

    // One side's state of a system, where stencil_of(field) gives the Stencil of a field.
    template <class Law, class Stencils>
    FLUXMARCH_LONG typename Law::State face_state(const Law& law, const Stencils& stencil_of, bool is_left) const {
        typename Law::State state = law.zeros();
        reconstructing([&](auto method) {
            FLUXMARCH_KEEP_LOOP
            for (int field = 0; field < law.field_count(); ++field) {
                entry(state, field) = method.face_value(stencil_of(field).side(is_left));
            }
        });
        return state;
    }

    // The same in a CellFrame. The stencils hold the pressure less its rise at rest, and `fall` leads to the face.
    template <class Frame, class Stencils>
    FLUXMARCH_LONG typename Frame::State face_state_in(const Frame& frame, const Stencils& stencil_of, bool is_left,
                                                       T fall) const {
        using State = typename Frame::State;
        const auto& law = frame.law;
        const auto difference = [&](int field, int offset) {
            const auto stencil = stencil_of(field);
            return stencil.side(is_left)(offset) - stencil.side(is_left)(0);
        };
        State change{};
        if (frame.is_in_waves) {
            Array<State, 5> waves{};
            FLUXMARCH_KEEP_LOOP
            for (int offset = -2; offset <= 2; ++offset) {
                waves[2 + offset] = frame.entered(law.state_from([&](int field) { return difference(field, offset); }));
            }
            FLUXMARCH_KEEP_LOOP
            for (int field = 0; field < law.field_count(); ++field) {
                change[field] = weno5_of<T>(scheme).face_value([&](int offset) { return waves[2 + offset][field]; });
            }
        } else {
            const State levelled = face_state(law, stencil_of, is_left);
            change = law.state_from([&](int field) { return levelled[field] - stencil_of(field).side(is_left)(0); });
        }
        change = frame.left(change, fall);
        return law.state_from([&](int field) { return frame.cell[field] + change[field]; });
    }

    template <class Face, class Riemann, class Stencil>
    FLUXMARCH_INLINE T flux(const Face& face, Riemann riemann, const Stencil& stencil) const {
        if constexpr (Among == Methods::any) {
            if (!is_reconstruction(scheme)) {
                return with_blend(blends, [&](auto method) { return method.flux(face, riemann, stencil); });
            }
        }
        if constexpr (Face::Law::is_linear) {
            return reconstructing([&](auto method) { return method.flux(face, riemann, stencil); });
        } else {
            const auto [left, right] = reconstructing([&](auto method) { return reconstruct(method, stencil); });
            return riemann.flux(face, left, right);
        }
    }

    template <class Face, class Riemann>
    FLUXMARCH_INLINE T boundary_flux(const Face& face, Riemann riemann, const BoundaryStencil<T>& stencil) const {
        if constexpr (Among == Methods::any) {
            if (!is_reconstruction(scheme)) {
                return with_blend(blends, [&](auto method) { return method.boundary_flux(face, riemann, stencil); });
            }
        }
        const T inside = reconstructing([&](auto method) { return method.boundary_value(stencil); });
        return riemann.flux(face, inside, stencil.outside);
    }
};

template <class Method, class Riemann>
struct Convection {
    Method method;
    Riemann riemann;
};

}  // namespace fluxmarch
