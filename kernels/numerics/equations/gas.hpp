#pragma once

#include "kernels/numerics/equations/hllc.hpp"
#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/equations/shock_tube.hpp"

namespace fluxmarch {

// The Euler equations. The fields are density, velocity and pressure, and the auxiliary value is the speed of sound.
template <class T, int Dimension>
struct Gas : SystemLaw<Gas<T, Dimension>, T, Dimension, Dimension + 2> {
    using State = Array<T, Dimension + 2>;
    using Riemanns = Table<Hllc, Rusanov, Godunov, Hll>;

    static constexpr int first_velocity = 1;
    static constexpr bool has_primitive_form = true;
    static constexpr bool has_auxiliary = true;
    static constexpr bool has_safe_changes = true;

    IdealGas<T> gas;

    explicit Gas(const LawSetup<T>& setup) : gas(IdealGas<T>::of(setup.parameters.front())) {}

    template <class Normal>
    FLUXMARCH_INLINE State flux(const State& w, const Normal& normal) const {
        return from_frame(gas.flux(to_frame(w, normal)), normal);
    }

    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> wave_speeds(const State& w, const Normal& normal, T sound) const {
        const T u_n = normal.across(w, first_velocity);
        return {u_n - sound, u_n + sound};
    }

    template <class Normal>
    FLUXMARCH_INLINE State godunov_flux(const State& left, const State& right, const Normal& normal) const {
        return from_frame(gas.flux(state_at_jump(gas, to_frame(left, normal), to_frame(right, normal))), normal);
    }

    FLUXMARCH_INLINE State to_primitive(State u) const {
        const T inverse_density = 1 / u[0];
        T twice_kinetic = 0;
        for (int field = first_velocity; field < last; ++field) {
            twice_kinetic += u[field] * (u[field] * inverse_density);
            u[field] *= inverse_density;
        }
        u[last] = (gas.gamma - 1) * (u[last] - T(0.5) * twice_kinetic);
        return u;
    }

    FLUXMARCH_INLINE State to_conserved(State w) const {
        T twice_kinetic = 0;
        for (int field = first_velocity; field < last; ++field) {
            twice_kinetic += (w[0] * w[field]) * w[field];
            w[field] *= w[0];
        }
        w[last] = gas.energy_of_pressure * w[last] + T(0.5) * twice_kinetic;
        return w;
    }

    // It shares its division with to_primitive.
    FLUXMARCH_INLINE T auxiliary(const State& w) const { return std::sqrt(gas.gamma * w[last] * (1 / w[0])); }
    FLUXMARCH_INLINE bool is_admissible(const State& w, T sound) const { return min(w[0], sound) > 0; }

    // Density and pressure must be positive, and a face must not carry off more than its cell has: neither may be twice
    // the cell's, and the pressure must pay for the kinetic energy of the change in velocity. Last, the speed of sound
    // must be below 1.41 times the face's.
    FLUXMARCH_INLINE T margin(const State& w, const State& cell, T sound) const {
        T slip = 0;
        for (int field = first_velocity; field < last; ++field) {
            slip = multiply_add(w[field] - cell[field], w[field] - cell[field], slip);
        }
        const T reserve = min(multiply_add(T(-0.5), w[0], cell[0]), multiply_add(T(-0.5), w[last], cell[last]));
        return min(min(reserve, multiply_add(-magnitude(w[0]), slip, w[last])),
                   multiply_add(w[0], sound * sound, T(-0.5) * gas.gamma * w[last]));
    }

    FLUXMARCH_INLINE SafeChange<T> safe_change(int field) const {
        const bool is_velocity = field >= first_velocity && field < last;
        return is_velocity ? SafeChange<T>{std::sqrt(T(0.5) / (gas.gamma * Dimension)), last + 1}
                           : SafeChange<T>{T(0.3), field};
    }

    template <class Normal>
    FLUXMARCH_INLINE GasState<T, Normal::rest> to_frame(const State& w, const Normal& normal) const {
        GasState<T, Normal::rest> turned{w[0], 0, w[last], {}};
        turned.speed = normal.split(w, first_velocity, turned.along);
        return turned;
    }

    template <class Normal>
    FLUXMARCH_INLINE State from_frame(const GasConserved<T, Normal::rest>& turned, const Normal& normal) const {
        State result{{turned.mass}};
        normal.join(turned.momentum, turned.along, result, first_velocity);
        result[last] = turned.energy;
        return result;
    }

private:
    // The place of the pressure, and of the energy.
    static constexpr int last = Dimension + 1;
};

struct GasEquation {
    static constexpr const char* name = "gas";

    template <class T, int Dimension>
    using Law = Gas<T, Dimension>;

    static EquationInfo describe(int dimension) {
        EquationInfo info;
        info.fields = density_and_velocity(dimension);
        info.fields.push_back({"p", "energy", Sign::positive, "1/(gamma - 1)"});
        info.parameters = {{"gamma", "1.4", 1, "Air has 1.4"}};
        info.takes_diffusivity = false;
        info.cure_of_divergence = "in a vacuum the flux hllc or rusanov";
        return info;
    }
};

}  // namespace fluxmarch
