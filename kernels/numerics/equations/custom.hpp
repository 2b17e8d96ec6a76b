// Laws that the case writes as formulas.
#pragma once

#include "kernels/numerics/equations/law.hpp"

namespace fluxmarch {

// Its flux need not be convex, so speeds and Godunov's flux come from the whole interval between two states.
template <class T>
struct CustomScalar : ScalarLaw<CustomScalar<T>, T> {
    using Riemanns = Table<Rusanov, Godunov, Hll>;
    using Normal = AnyNormal<T, 3>;

    static constexpr bool is_formula = true;
    static constexpr bool is_convex = false;

    const FluxFormulas<T>* formulas;

    explicit CustomScalar(const LawSetup<T>& setup) : formulas(setup.formulas) {}

    FLUXMARCH_INLINE T flux(T q, const Normal& n) const { return formulas->along(n.normal, flux_curve, &q); }
    FLUXMARCH_INLINE T wave_speed(T q, const Normal& n) const { return formulas->along(n.normal, slope_curve, &q); }

    FLUXMARCH_INLINE Speeds<T> speeds_between(T left, T right, const Normal& n) const {
        const auto [slowest, fastest] = formulas->extremes(slope_curve, n.normal, left, right);
        return {slowest, fastest};
    }

    // Osher's form: the least flux on [left, right], or the largest on [right, left].
    FLUXMARCH_INLINE T godunov_flux(T left, T right, const Normal& n) const {
        const auto [least, largest] = formulas->extremes(flux_curve, n.normal, left, right);
        return left <= right ? least : largest;
    }
};

// The auxiliary value is the case's bound on the speed of its waves, in any direction.
template <class T>
struct CustomSystem : SystemLaw<CustomSystem<T>, T, 3, any_count> {
    using State = FieldList<T>;
    using Normal = AnyNormal<T, 3>;

    static constexpr bool is_formula = true;
    static constexpr bool has_auxiliary = true;

    const FluxFormulas<T>* formulas;
    int count;

    explicit CustomSystem(const LawSetup<T>& setup) : formulas(setup.formulas), count(setup.fields) {}

    FLUXMARCH_INLINE int field_count() const { return count; }

    FLUXMARCH_INLINE State flux(const State& q, const Normal& n) const {
        return this->state_from([&](int field) { return formulas->along(n.normal, field, q.data()); });
    }

    FLUXMARCH_INLINE Speeds<T> wave_speeds(const State& /*q*/, const Normal& /*n*/, T bound) const {
        return {-bound, bound};
    }

    FLUXMARCH_INLINE T auxiliary(const State& q) const { return formulas->value(formulas->wave_speed, q.data()); }
    FLUXMARCH_INLINE bool is_admissible(const State& /*q*/, T bound) const { return bound >= 0 && is_finite(bound); }
};

struct CustomEquation {
    static constexpr const char* name = "custom";

    template <class T, int Dimension>
    using Law = CustomScalar<T>;

    static EquationInfo describe(int /*dimension*/) {
        EquationInfo info;
        info.takes_field_names = true;
        return info;
    }
};

// The row that serves more than one field.
struct CustomSystemEquation : CustomEquation {
    template <class T, int Dimension>
    using Law = CustomSystem<T>;
};

}  // namespace fluxmarch
