// Turns a row of the table of equations into its law, or into plain facts.
#pragma once

#include "kernels/numerics/equations/equations.hpp"

namespace fluxmarch {

template <class Law>
using FluxResult = decltype(std::declval<const Law&>().flux(std::declval<typename Law::State>(), NormalOf<Law>{}));
template <class Law>
using WaveSpeedResult = decltype(std::declval<const Law&>().wave_speed(0, NormalOf<Law>{}));
template <class Law>
using WaveSpeedsResult =
    decltype(std::declval<const Law&>().wave_speeds(std::declval<typename Law::State>(), NormalOf<Law>{}, 0));

template <template <class> class Result, class Law, class = void>
inline constexpr bool has_member = false;
template <template <class> class Result, class Law>
inline constexpr bool has_member<Result, Law, std::void_t<Result<Law>>> = true;

template <class Law>
Law make_law([[maybe_unused]] const LawSetup<typename Law::Number>& setup) {
    static_assert(has_member<FluxResult, Law>, "a law needs flux(state, normal) const; see equations/law.hpp");
    static_assert(!Law::is_scalar || has_member<WaveSpeedResult, Law>,
                  "a scalar law needs wave_speed(q, normal) const; see equations/law.hpp");
    static_assert(has_member<WaveSpeedsResult, Law>,
                  "a system needs wave_speeds(state, normal, auxiliary) const; see equations/law.hpp");
    static_assert(Law::is_scalar || !(Law::follows_flow || Law::is_linear || Law::is_quadratic || !Law::is_convex),
                  "follows_flow, is_linear, is_quadratic and is_convex describe scalar laws only");
    static_assert(!Law::is_scalar || !(Law::has_primitive_form || Law::has_auxiliary),
                  "only a system has a primitive form or an auxiliary value");
    if constexpr (std::is_constructible_v<Law, decltype(setup)>) {
        return Law(setup);
    } else {
        return Law{};
    }
}

template <class Law>
struct LawTag {
    using Type = Law;
};

// Returns use(LawTag<Law>{}).
template <class T, class Use>
auto with_law_type(int row, int dimension, const Use& use) {
    return Equations::visit(row, [&](auto equation) {
        using Row = decltype(equation);
        if (dimension == 1) {
            return use(LawTag<typename Row::template Law<T, 1>>{});
        }
        return dimension == 2 ? use(LawTag<typename Row::template Law<T, 2>>{})
                              : use(LawTag<typename Row::template Law<T, 3>>{});
    });
}

// Returns use(law).
template <class T, class Use>
auto with_law(const LawSetup<T>& setup, const Use& use) {
    return with_law_type<T>(setup.row, setup.dimension,
                            [&](auto tag) { return use(make_law<typename decltype(tag)::Type>(setup)); });
}

inline EquationInfo equation_info(int row, int dimension) {
    EquationInfo info = Equations::visit(row, [&](auto equation) { return equation.describe(dimension); });
    info.name = Equations::names[static_cast<std::size_t>(row)];
    return with_law_type<double>(row, dimension, [&](auto tag) {
        using Law = typename decltype(tag)::Type;
        if (Law::follows_flow && info.convects) {
            info.flow = Law::is_linear ? FlowKind::velocity : FlowKind::direction;
        }
        info.is_system = !Law::is_scalar;
        info.is_linear = Law::is_linear;
        info.is_quadratic = Law::is_quadratic;
        info.is_formula = Law::is_formula;
        info.has_primitive_form = Law::has_primitive_form;
        info.has_auxiliary = Law::has_auxiliary;
        info.has_nonconservative_term = Law::has_nonconservative_term;
        info.first_velocity = Law::first_velocity;
        info.extra_fluxes = Law::extra_fluxes;
        info.fixed_fields = Law::fixed_fields;
        info.pressure = Law::pressure;
        info.has_waves = Law::has_waves;
        info.outlet_field = Law::outlet_field;
        info.riemann_names.assign(Law::Riemanns::names.begin(), Law::Riemanns::names.end());
        return info;
    });
}

}  // namespace fluxmarch
