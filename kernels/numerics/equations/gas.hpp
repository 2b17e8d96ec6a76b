#pragma once

#include "kernels/numerics/equations/hllc.hpp"
#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/equations/shock_tube.hpp"

namespace fluxmarch {

// The Euler equations. The fields are density, velocity and pressure, and the auxiliary value is the speed of sound.
template <class T, int Dimension>
struct Gas : SystemLaw<Gas<T, Dimension>, T, Dimension, Dimension + 2> {
    using State = Array<T, Dimension + 2>;
    using Riemanns = Table<ShockDampedHllc, Hllc, Rusanov, Godunov, Hll>;

    static constexpr int twin_of_first_riemann = Riemanns::template row_of<Hllc>();
    static constexpr int first_velocity = 1;
    // Also the place of the energy.
    static constexpr int pressure = Dimension + 1;
    static constexpr bool has_primitive_form = true;
    static constexpr bool has_auxiliary = true;
    static constexpr bool has_safe_changes = true;
    static constexpr bool takes_forces = true;
    static constexpr bool has_waves = true;
    static constexpr int outlet_field = pressure;
    static constexpr bool ends_stages = true;

    IdealGas<T> gas;
    // The shear stress that a jump in pressure allows ShockDampedHllc.
    T stress_of_pressure;
    // As in Hllc.
    T most_lopsided;
    bool has_forces;

    explicit Gas(const LawSetup<T>& setup)
        : gas(IdealGas<T>::of(setup.parameters.front())),
          stress_of_pressure(setup.riemann == twin_of_first_riemann ? 0 : 2),
          most_lopsided(setup.is_in_waves ? 0 : infinite<T>()),
          has_forces(setup.has_forces) {}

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
        for (int field = first_velocity; field < pressure; ++field) {
            twice_kinetic += u[field] * (u[field] * inverse_density);
            u[field] *= inverse_density;
        }
        u[pressure] = (gas.gamma - 1) * (u[pressure] - T(0.5) * twice_kinetic);
        return u;
    }

    FLUXMARCH_INLINE State to_conserved(State w) const {
        T twice_kinetic = 0;
        for (int field = first_velocity; field < pressure; ++field) {
            twice_kinetic += (w[0] * w[field]) * w[field];
            w[field] *= w[0];
        }
        w[pressure] = gas.energy_of_pressure * w[pressure] + T(0.5) * twice_kinetic;
        return w;
    }

    // It shares its division with to_primitive.
    FLUXMARCH_INLINE T auxiliary(const State& w) const { return std::sqrt(gas.gamma * w[pressure] * (1 / w[0])); }
    FLUXMARCH_INLINE bool is_admissible(const State& w, T sound) const { return min(w[0], sound) > 0; }

    // Density and pressure must be positive, and a face must not carry off more than its cell has: neither may be twice
    // the cell's, and the pressure must pay for the kinetic energy of the change in velocity. Last, the speed of sound
    // must be below 1.41 times the face's.
    FLUXMARCH_INLINE T margin(const State& w, const State& cell, T sound) const {
        T slip = 0;
        for (int field = first_velocity; field < pressure; ++field) {
            slip = multiply_add(w[field] - cell[field], w[field] - cell[field], slip);
        }
        const T reserve = min(multiply_add(T(-0.5), w[0], cell[0]), multiply_add(T(-0.5), w[pressure], cell[pressure]));
        return min(min(reserve, multiply_add(-magnitude(w[0]), slip, w[pressure])),
                   multiply_add(w[0], sound * sound, T(-0.5) * gas.gamma * w[pressure]));
    }

    FLUXMARCH_INLINE SafeChange<T> safe_change(int field) const {
        const bool is_velocity = field >= first_velocity && field < pressure;
        return is_velocity ? SafeChange<T>{std::sqrt(T(0.5) / (gas.gamma * Dimension)), pressure + 1}
                           : SafeChange<T>{T(0.3), field};
    }

    // The strengths of the waves in a change from a cell, over its density or its speed of sound. They are linear in
    // the
    // conserved variables, since a cell holds the means of those.
    template <class Normal>
    FLUXMARCH_INLINE State to_waves(State change, const State& cell, T sound, const Normal& normal) const {
        const T per_impedance = 1 / (cell[0] * sound);
        const T density = cell[0] + change[0];
        const T acoustic =
            (change[pressure] + heat_of_slip(change, density)) * (per_impedance * (per_impedance * cell[0]));
        this->scale_velocity(change, density * per_impedance);
        Array<T, Normal::rest + 1> along{};
        const T u_n = normal.split(change, first_velocity, along);
        change[0] = multiply_add(change[0], per_impedance * sound, -acoustic);
        normal.join(u_n - acoustic, along, change, first_velocity);
        change[pressure] = u_n + acoustic;
        return change;
    }

    template <class Normal>
    FLUXMARCH_INLINE State from_waves(State waves, const State& cell, T sound, const Normal& normal) const {
        Array<T, Normal::rest + 1> along{};
        const T backward = normal.split(waves, first_velocity, along);
        const T acoustic = T(0.5) * (waves[pressure] - backward);
        const T compression = waves[0] + acoustic;
        normal.join(T(0.5) * (waves[pressure] + backward), along, waves, first_velocity);
        this->scale_velocity(waves, sound / max(1 + compression, T(1e-6)));
        waves[0] = compression * cell[0];
        waves[pressure] = acoustic * (cell[0] * sound * sound) - heat_of_slip(waves, cell[0] + waves[0]);
        return waves;
    }

    // The gas behind a wave that runs inward and leaves the given pressure, unless the flow sweeps that wave out. Both
    // ways it takes the relations of a shock, which in a weak fan are right to second order.
    template <class Normal>
    FLUXMARCH_INLINE State outlet_state(State w, T given, const Normal& normal) const {
        Array<T, Normal::rest + 1> along{};
        const T u_n = normal.split(w, first_velocity, along);
        const T behind = (gas.gamma + 1) * given + (gas.gamma - 1) * w[pressure];
        const T mass_flux = std::sqrt(T(0.5) * w[0] * behind);
        if (u_n < max(mass_flux / w[0], auxiliary(w))) {
            normal.join(u_n - (given - w[pressure]) / mass_flux, along, w, first_velocity);
            w[0] *= behind / ((gas.gamma - 1) * given + (gas.gamma + 1) * w[pressure]);
            w[pressure] = given;
        }
        return w;
    }

    // The rise in pressure from a cell's centre to a face at rest, rho g . dx. It fades where the cell is over half as
    // thick as the scale height, since so cold a gas cannot be held up.
    FLUXMARCH_INLINE static T rest_change(const State& w, T fall) {
        const T weight = w[0] * magnitude(fall);
        return std::copysign(max(min(multiply_add(T(0.5), w[pressure], -weight), weight), T(0)), fall);
    }

    // Gravity acts through that rise, and works on the mass fluxes, which conserves the energy with the potential. The
    // cell's own pressure cancels over a closed cell, and about an axis it leaves p / r.
    template <class Faces>
    FLUXMARCH_INLINE CellTerm<State> cell_term(const State& w, const Faces& faces) const {
        const T rest = rest_change(w, faces.fall);
        const T held_fall = rest / w[0];
        CellTerm<State> term{};
        faces.normal.join(multiply_add(w[pressure], faces.net_area, rest * faces.area), {}, term.rate, first_velocity);
        term.rate[pressure] = held_fall * faces.sum[0];
        faces.normal.join((faces.fall - held_fall) * faces.area, {}, term.deferred, first_velocity);
        return term;
    }

    // What is not held up falls freely at the end of the step. That leaves its heat as it is, however little.
    template <class Directions>
    FLUXMARCH_INLINE static State end_stage(State u, const State& /*cell*/, const State& deferred,
                                            const CellStage<T>& stage, const Directions& /*directions*/) {
        for_each_entry<Dimension>(Dimension, [&](int axis) {
            const T gain = stage.whole_step * deferred[first_velocity + axis];
            T& momentum = u[first_velocity + axis];
            u[pressure] = multiply_add(gain, multiply_add(T(0.5) * gain, u[0], momentum), u[pressure]);
            momentum = multiply_add(gain, u[0], momentum);
        });
        return u;
    }

    template <class Normal>
    FLUXMARCH_INLINE GasState<T, Normal::rest> to_frame(const State& w, const Normal& normal) const {
        GasState<T, Normal::rest> turned{w[0], 0, w[pressure], {}};
        turned.speed = normal.split(w, first_velocity, turned.along);
        return turned;
    }

    template <class Normal>
    FLUXMARCH_INLINE State from_frame(const GasConserved<T, Normal::rest>& turned, const Normal& normal) const {
        State result{{turned.mass}};
        normal.join(turned.momentum, turned.along, result, first_velocity);
        result[pressure] = turned.energy;
        return result;
    }

private:
    // The pressure that has the kinetic energy of a change in velocity.
    FLUXMARCH_INLINE T heat_of_slip(const State& change, T density) const {
        T slip = 0;
        for_each_entry<Dimension>(0, [&](int axis) {
            slip = multiply_add(change[first_velocity + axis], change[first_velocity + axis], slip);
        });
        return T(0.5) * (gas.gamma - 1) * density * slip;
    }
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
        info.outlet_name = "pressure";

        info.cure_of_divergence = "in a vacuum the flux auto or rusanov";
        return info;
    }
};

}  // namespace fluxmarch
