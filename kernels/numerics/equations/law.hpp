// What a conservation law consists of. It derives from ScalarLaw or SystemLaw, writes two functions, and hides those
// defaults that do not suit it. States are primitive, and a normal is one of the types in maths/normals.hpp.
//
//   a scalar law:  T flux(q, normal)          T wave_speed(q, normal)
//   a system:      State flux(state, normal)  Speeds<T> wave_speeds(state, normal, auxiliary)
#pragma once

#include "kernels/numerics/equations/cell_term.hpp"
#include "kernels/numerics/equations/equation_info.hpp"
#include "kernels/numerics/formula/flux_formulas.hpp"
#include "kernels/numerics/maths/table.hpp"
#include "kernels/numerics/riemann/face_law.hpp"
#include "kernels/numerics/riemann/godunov.hpp"
#include "kernels/numerics/riemann/hll.hpp"

namespace fluxmarch {

// A law that has parameters or formulas has a constructor that takes this.
template <class T>
struct LawSetup {
    // Of the table of equations.
    int row = 0;
    int dimension = 1;
    int fields = 1;
    // As EquationInfo lists them.
    std::vector<double> parameters{};
    // In the memory where the law runs.
    const FluxFormulas<T>* formulas = nullptr;
    // A row of the law's Riemanns.
    int riemann = 0;
    bool has_forces = false;
    // Whether the scheme reconstructs the waves of a law that has_waves.
    bool is_in_waves = false;
};

// A change from a cell to its face is safe while it is under `share` times the cell's entry `scale`. The entry after
// the fields is the auxiliary value.
template <class T>
struct SafeChange {
    T share;
    int scale;
};

template <class Law, class T, int Dimension, int Fields, int ExtraFluxes>
struct LawDefaults {
    using Number = T;
    using State = StateOf<T, Fields>;
    using Fluxes = StateOf<T, Fields + ExtraFluxes>;
    // The values of scheme.riemann. The first is the default.
    using Riemanns = Table<Rusanov, Hll>;
    // A later row that the first one's flux also serves, if the law has been set up for it.
    static constexpr int twin_of_first_riemann = 0;

    static constexpr int dimension = Dimension;
    static constexpr int fields = Fields;
    static constexpr bool is_scalar = Fields == 1;

    // Its flux points along a vector that the case gives, so its normal is a NormalFlow. A linear one takes a
    // velocity that may vary, and any other a constant direction.
    static constexpr bool follows_flow = false;
    // Its flux is that flow times q, or times q^2 / 2. Such stencils fold into a few weights.
    static constexpr bool is_linear = false;
    static constexpr bool is_quadratic = false;
    // No wave between two states is faster than those of both. If not, write speeds_between.
    static constexpr bool is_convex = true;
    // Its flux is a set of formulas, which a CPU evaluates a row at a time.
    static constexpr bool is_formula = false;

    // The place of a vector among the fields. Such a law must be the same in every direction.
    static constexpr int first_velocity = -1;
    // It has to_primitive and to_conserved of its own.
    static constexpr bool has_primitive_form = false;
    // It has auxiliary(): a number that is worked out once for each cell, such as the speed of sound.
    static constexpr bool has_auxiliary = false;
    // It has safe_change(field), which spares most faces the call of margin().
    static constexpr bool has_safe_changes = false;
    // It has cell_term(cell, CellFaces), which may use the extra entries of the fluxes. Those have no sign.
    static constexpr bool has_nonconservative_term = ExtraFluxes > 0;
    static constexpr int extra_fluxes = ExtraFluxes;
    // So many fields, the last ones, are data of the case such as a bed. Their conserved values never change, and their
    // fluxes are the law's to use. It has outside_on_fixed_fields().
    static constexpr int fixed_fields = 0;
    // It has a member `has_forces`, which a case with gravity, an axis of symmetry or friction sets.
    static constexpr bool takes_forces = false;
    // The place of a pressure that can bear the fluid's weight. It has rest_change(), and under forces a cell_term().
    static constexpr int pressure = -1;
    // It has to_waves() and from_waves(), in which WENO reconstructs.
    static constexpr bool has_waves = false;
    // The field that a subsonic outlet gives. It has outlet_state(inside, value, normal).
    static constexpr int outlet_field = -1;
    // It has prepared_flux(face, riemann, states, cells), which makes the states admissible by itself.
    static constexpr bool prepares_states = false;
    // It has primitive_loss(cell, change, normal) and after_half_step(), for Hancock's predictor.
    static constexpr bool has_primitive_predictor = false;
    // It has end_stage(), which may change what a stage has made of a cell.
    static constexpr bool ends_stages = false;

    FLUXMARCH_INLINE static constexpr int field_count() { return Fields; }
    FLUXMARCH_INLINE int flux_count() const { return self().field_count() + ExtraFluxes; }

    FLUXMARCH_INLINE State to_primitive(const State& conserved) const { return conserved; }
    FLUXMARCH_INLINE State to_conserved(const State& primitive) const { return primitive; }
    FLUXMARCH_INLINE T auxiliary(const State& /*state*/) const { return 0; }

    // A run ends when a cell's state is not admissible.
    FLUXMARCH_INLINE bool is_admissible(const State& /*state*/, T /*auxiliary*/) const { return true; }

    // Positive if the flux can take a state that was reconstructed from this cell.
    FLUXMARCH_INLINE T margin(const State& state, const State& /*cell*/, T /*auxiliary_of_face*/) const {
        return self().is_admissible(state, self().auxiliary(state)) ? T(1) : T(0);
    }

    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> speeds_between(const State& left, const State& right, const Normal& normal) const {
        const Law& law = self();
        return law.wave_speeds(left, normal, law.auxiliary(left))
            .with(law.wave_speeds(right, normal, law.auxiliary(right)));
    }

    template <class Values>
    FLUXMARCH_INLINE static void scale_velocity(Values& state, T factor) {
        for_each_entry<Dimension>(0, [&](int axis) { state[Law::first_velocity + axis] *= factor; });
    }

    // The mirror image in a wall.
    template <class Normal>
    FLUXMARCH_INLINE State reflect(State state, [[maybe_unused]] const Normal& normal) const {
        if constexpr (Law::first_velocity >= 0) {
            const T u_n = normal.across(state, Law::first_velocity);
            for (int axis = 0; axis < Dimension; ++axis) {
                state[Law::first_velocity + axis] -= 2 * u_n * normal[axis];
            }
        }
        return state;
    }

    template <class Visit>
    FLUXMARCH_INLINE void for_each_field(const Visit& visit) const {
        for_each_entry<Fields>(self().field_count(), visit);
    }

    template <class Visit>
    FLUXMARCH_INLINE void for_each_flux(const Visit& visit) const {
        for_each_entry<Fields + ExtraFluxes>(flux_count(), visit);
    }

    // All but the fixed ones.
    template <class Visit>
    FLUXMARCH_INLINE void for_each_moving_field(const Visit& visit) const {
        for_each_entry<Fields - Law::fixed_fields>(self().field_count() - Law::fixed_fields, visit);
    }

    // Zeros, as a State or as Fluxes.
    template <class Values = State>
    FLUXMARCH_INLINE Values zeros() const {
        if constexpr (Fields == any_count) {
            return Values(self().field_count());
        } else {
            return Values{};
        }
    }

    template <class Value>
    FLUXMARCH_INLINE State state_from(const Value& value_of_field) const {
        State state = zeros();
        for_each_field([&](int field) { entry(state, field) = value_of_field(field); });
        return state;
    }

    FLUXMARCH_INLINE State state_at(const T* first, Index stride) const {
        return state_from([=](int field) { return first[field * stride]; });
    }

    // For arrays that hold it after the fields.
    FLUXMARCH_INLINE T auxiliary_at(const T* first, Index stride) const {
        return Law::has_auxiliary ? first[self().field_count() * stride] : T(0);
    }

    FLUXMARCH_INLINE void store_primitive(const State& conserved, T* first, Index stride) const {
        const State state = self().to_primitive(conserved);
        for_each_field([&](int field) { first[field * stride] = entry(state, field); });
        if constexpr (Law::has_auxiliary) {
            first[self().field_count() * stride] = self().auxiliary(state);
        }
    }

private:
    FLUXMARCH_INLINE const Law& self() const { return static_cast<const Law&>(*this); }
};

template <class Law, class T, int Dimension, int Fields, int ExtraFluxes = 0>
using SystemLaw = LawDefaults<Law, T, Dimension, Fields, ExtraFluxes>;

// One type serves all dimensions. Its flux must be linear in the normal.
template <class Law, class T>
struct ScalarLaw : LawDefaults<Law, T, 3, 1, 0> {
    template <class Normal>
    FLUXMARCH_INLINE Speeds<T> wave_speeds(T q, const Normal& normal, T /*auxiliary*/) const {
        const T speed = static_cast<const Law&>(*this).wave_speed(q, normal);
        return {speed, speed};
    }
};

// Whether kernels that are compiled for the default flux serve this row of the law's Riemanns.
template <class Law>
FLUXMARCH_INLINE bool takes_first_riemann(int row) {
    // NOLINTNEXTLINE(misc-redundant-expression): they differ for some laws.
    return row == 0 || row == Law::twin_of_first_riemann;
}

// The normal that a law takes at a face of any direction.
template <class Law>
using NormalOf = std::conditional_t<Law::follows_flow, NormalFlow<typename Law::Number>,
                                    AnyNormal<typename Law::Number, Law::dimension>>;

template <class Law>
using FaceOf = FaceLaw<Law, NormalOf<Law>>;

}  // namespace fluxmarch
