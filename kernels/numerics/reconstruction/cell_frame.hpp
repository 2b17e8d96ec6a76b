// A system's cell may reconstruct in a frame of its own: from the differences to its neighbours, less what they would
// be at rest under gravity, and for WENO in the strengths of its waves.
#pragma once

#include "kernels/numerics/equations/cell_term.hpp"

namespace fluxmarch {

template <class Law>
constexpr bool has_cell_frames = Law::has_waves || Law::pressure >= 0;

template <class Law>
FLUXMARCH_INLINE bool feels_gravity(const Law& law) {
    return Law::pressure >= 0 && has_forces(law);
}

// The rise in pressure from a cell's centre to a face, were it at rest. `fall` is as in CellFaces.
template <class Law, class State, class T>
FLUXMARCH_INLINE T rest_change([[maybe_unused]] const Law& law, [[maybe_unused]] const State& cell,
                               [[maybe_unused]] T fall) {
    if constexpr (Law::pressure >= 0) {
        return law.rest_change(cell, fall);
    } else {
        return 0;
    }
}

template <class Law, class State, class T>
FLUXMARCH_INLINE State with_more_pressure(const Law& /*law*/, State state, [[maybe_unused]] T rise) {
    if constexpr (Law::pressure >= 0) {
        state[Law::pressure] += rise;
    }
    return state;
}

template <class Law, class Normal>
struct CellFrame {
    using T = typename Law::Number;
    using State = typename Law::State;

    Law law;
    Normal normal;
    bool is_in_waves;
    State cell;
    T auxiliary = law.auxiliary(cell);

    // Of the cells from -Reach to Reach. cells(offset) gives a state, and falls(offset) is as in CellFaces.
    template <int Reach, class Cells, class Falls>
    FLUXMARCH_INLINE Array<State, 2 * Reach + 1> differences(const Cells& cells, const Falls& falls) const {
        Array<State, 2 * Reach + 1> result{};
        for_each_entry<2>(0, [&](int side) FLUXMARCH_IN_LOOP {
            const int sign = 2 * side - 1;
            T rest = rest_change(law, cell, falls(0));
            for_each_entry<Reach>(Reach, [&](int passed) FLUXMARCH_IN_LOOP {
                const int offset = sign * (passed + 1);
                State other = cells(offset);
                State difference = law.state_from([&](int field) { return other[field] - cell[field]; });
                if (feels_gravity(law)) {
                    const T own = rest_change(law, other, falls(offset));
                    difference = with_more_pressure(law, difference, static_cast<T>(-sign) * (rest + own));
                    rest += 2 * own;
                }
                result[Reach + offset] = entered(difference);
            });
        });
        return result;
    }

    FLUXMARCH_INLINE State entered(const State& difference) const {
        if constexpr (Law::has_waves) {
            if (is_in_waves) {
                return law.to_waves(difference, cell, auxiliary, normal);
            }
        }
        return difference;
    }

    // The change in the primitive state on the way to a face, from that in this frame.
    FLUXMARCH_INLINE State left(State change, T fall) const {
        if constexpr (Law::has_waves) {
            if (is_in_waves) {
                change = law.from_waves(change, cell, auxiliary, normal);
            }
        }
        return feels_gravity(law) ? with_more_pressure(law, change, rest_change(law, cell, fall)) : change;
    }
};

// On an unstructured mesh: the change in a cell's pressure on the way to a face. What the limiter takes from the
// gradient gives way to the slope at rest, as far as the gradient has that slope. So a fluid at rest keeps it at a
// wall, and one that falls freely is not given it. The sums are over the cell's faces.
template <class T>
struct RestFit {
    T overlap = 0;
    T norm = 0;
    T largest = 0;

    FLUXMARCH_INLINE void add(T unlimited, T rest) {
        overlap = multiply_add(unlimited, rest, overlap);
        norm = multiply_add(rest, rest, norm);
        largest = max(magnitude(unlimited), largest);
    }

    FLUXMARCH_INLINE T change(T unlimited, T rest, T scale) const {
        const T share = norm > 0 ? clamp(2 * overlap / norm, T(0), T(1)) : T(0);
        return scale * unlimited + (1 - scale) * share * rest;
    }
};

}  // namespace fluxmarch
