#pragma once

#include "kernels/numerics/equations/law.hpp"

namespace fluxmarch {

// A gas whose pressure is c^2 times its density. The fields are density and velocity.
template <class T, int Dimension>
struct IsothermalGas : SystemLaw<IsothermalGas<T, Dimension>, T, Dimension, Dimension + 1> {
    using State = Array<T, Dimension + 1>;

    static constexpr int first_velocity = 1;
    static constexpr bool has_primitive_form = true;

    T c;

    explicit IsothermalGas(const LawSetup<T>& setup) : c(static_cast<T>(setup.parameters[0])) {}

    template <class Normal>
    FLUXMARCH_INLINE State flux(const State& w, const Normal& n) const {
        const T mass = w[0] * n.across(w, first_velocity);
        return this->state_from([&](int i) { return i == 0 ? mass : mass * w[i] + c * c * w[0] * n[i - 1]; });
    }

    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> wave_speeds(const State& w, const Normal& n, T /*auxiliary*/) const {
        return {n.across(w, first_velocity) - c, n.across(w, first_velocity) + c};
    }

    FLUXMARCH_INLINE State to_primitive(const State& u) const {
        return this->state_from([&](int i) { return i == 0 ? u[0] : u[i] / u[0]; });
    }

    FLUXMARCH_INLINE State to_conserved(const State& w) const {
        return this->state_from([&](int i) { return i == 0 ? w[0] : w[0] * w[i]; });
    }

    FLUXMARCH_INLINE bool is_admissible(const State& w, T /*auxiliary*/) const { return w[0] > 0; }
};

struct IsothermalGasEquation {
    static constexpr const char* name = "isothermal-gas";

    template <class T, int Dimension>
    using Law = IsothermalGas<T, Dimension>;

    static EquationInfo describe(int dimension) {
        EquationInfo info;
        info.fields = density_and_velocity(dimension);
        info.parameters = {{"sound_speed", "1", 0}};
        info.takes_diffusivity = false;
        return info;
    }
};

}  // namespace fluxmarch
