#pragma once

#include "kernels/numerics/equations/burgers.hpp"

namespace fluxmarch {

// The normal component takes a flux of Burgers' law. A tangential component v has v_t + u_n v_x = 0, and its jump from
// the cell's value to the Riemann state's moves at the mean of their two u_n: any other speed moves an oblique shock
// wrongly. That is the flux u_n v / 2 and a nonconservative term, which needs the Riemann state after the fluxes.
template <class Scalar>
struct OnNormalComponent {
    static constexpr const char* name = Scalar::name;

    template <class Face, class State>
    FLUXMARCH_INLINE static typename Face::Fluxes flux(const Face& face, const State& left, const State& right) {
        using T = typename Face::T;
        constexpr int rest = decltype(Face::normal)::rest;
        Array<T, rest + 1> v_left{};
        Array<T, rest + 1> v_right{};
        const T u_left = face.normal.split(left, 0, v_left);
        const T u_right = face.normal.split(right, 0, v_right);
        const T forward = max(u_left, T(0));
        const T backward = min(u_right, T(0));
        // A standing shock has the mean of its two states. At a wall, round-off must not choose its side.
        const T drift = forward + backward;
        const bool stands = magnitude(drift) <= T(sizeof(T) == sizeof(float) ? 1e-4 : 1e-9) * (forward - backward);
        const T in_fan = u_right > u_left ? u_right / (u_right - u_left) : T(0.5);
        const T of_left = stands ? in_fan : (drift > 0 ? T(1) : T(0));
        const T of_right = 1 - of_left;
        Array<T, rest + 1> v_flux{};
        Array<T, rest + 1> v_star{};
        FLUXMARCH_WRITE_OUT
        for (int axis = 0; axis < rest; ++axis) {
            v_flux[axis] = T(0.5) * (of_left * forward * v_left[axis] + of_right * backward * v_right[axis]);
            v_star[axis] = of_left * v_left[axis] + of_right * v_right[axis];
        }
        typename Face::Fluxes result{};
        face.normal.join(Scalar::flux(FaceOf<Burgers<T>>{{}, {1}}, u_left, u_right), v_flux, result, 0);
        face.normal.join(of_left * forward + of_right * backward, v_star, result, State::size());
        return result;
    }
};

// u_t + u . grad u = 0, written as u_t + div(u u) / 2 = (u div u - u . grad u) / 2.
template <class T, int Dimension>
struct VectorBurgers : SystemLaw<VectorBurgers<T, Dimension>, T, Dimension, Dimension, Dimension> {
    using State = Array<T, Dimension>;
    using Riemanns = typename Burgers<T>::Riemanns::template Wrapped<OnNormalComponent>;

    static constexpr int first_velocity = 0;

    template <class Normal>
    FLUXMARCH_INLINE State flux(const State& u, const Normal& normal) const {
        return this->state_from([&](int field) { return T(0.5) * normal.across(u, 0) * u[field]; });
    }

    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> wave_speeds(const State& u, const Normal& normal, T /*auxiliary*/) const {
        return {normal.across(u, 0), normal.across(u, 0)};
    }

    template <class Faces>
    FLUXMARCH_INLINE CellTerm<State> cell_term(const State& u, const Faces& faces) const {
        return {this->state_from([&](int field) {
            return T(0.5) * (faces.normal.across(faces.net, Dimension) * u[field] -
                             faces.normal.across(u, 0) * faces.net[Dimension + field]);
        })};
    }
};

struct VectorBurgersEquation {
    static constexpr const char* name = "vector-burgers";

    template <class T, int Dimension>
    using Law = std::conditional_t<Dimension == 1, Burgers<T>, VectorBurgers<T, Dimension>>;

    static EquationInfo describe(int dimension) {
        EquationInfo info;
        info.fields = velocity_fields(dimension);
        return info;
    }
};

}  // namespace fluxmarch
