// What a cell gains beside the fluxes through its faces: a nonconservative term, or forces.
#pragma once

#include <type_traits>

#include "kernels/numerics/integrators/splitting.hpp"
#include "kernels/numerics/maths/state.hpp"

namespace fluxmarch {

// One face of a cell, or on a box both of those across one axis. A term is linear in the first four members.
template <class Fluxes, class Normal, class T>
struct CellFaces {
    // The fluxes along the normal: with the sign of each face's outward direction, and without.
    Fluxes net;
    Fluxes sum;
    // The same of the areas.
    T net_area;
    T area;
    Normal normal;
    // Gravity dotted with the way from the cell's centre to the face ahead.
    T fall;
};

template <class State>
struct CellTerm {
    State rate;
    // The acceleration that waits for the end of the step.
    State deferred{};

    template <class T>
    FLUXMARCH_INLINE void add(T factor, const CellTerm& other) {
        for_each_entry<State::size()>(0, [&](int field) {
            rate[field] = multiply_add(factor, other.rate[field], rate[field]);
            deferred[field] = multiply_add(factor, other.deferred[field], deferred[field]);
        });
    }
};

template <class Law>
constexpr bool may_have_cell_term = Law::has_nonconservative_term || Law::pressure >= 0;

template <class Law>
FLUXMARCH_INLINE bool has_forces([[maybe_unused]] const Law& law) {
    if constexpr (Law::takes_forces) {
        return law.has_forces;
    } else {
        return false;
    }
}

template <class Law>
FLUXMARCH_INLINE bool has_cell_term(const Law& law) {
    return Law::has_nonconservative_term || (Law::pressure >= 0 && has_forces(law));
}

// With a constant, the compiler drops the code of the other case. A vector loop would work out both.
template <class Law>
FLUXMARCH_INLINE Law with_forces(Law law, [[maybe_unused]] bool has_forces) {
    if constexpr (Law::takes_forces) {
        law.has_forces = has_forces;
    }
    return law;
}

// Calls use(forces), which is std::true_type or std::false_type.
template <class Law, class Use>
auto with_known_forces([[maybe_unused]] const Law& law, const Use& use) {
    if constexpr (Law::takes_forces) {
        if (law.has_forces) {
            return use(std::true_type{});
        }
    }
    return use(std::false_type{});
}

// Through one face, whose fluxes are those of its whole area.
template <class Face, class T>
FLUXMARCH_INLINE auto face_term(const Face& face, const typename Face::State& cell, const typename Face::Fluxes& out,
                                T fall) {
    return face.law.cell_term(cell, CellFaces<typename Face::Fluxes, decltype(face.normal), T>{
                                        out, out, face.area, face.area, face.normal, fall});
}

// Across one axis of a box, times the cell's width. The fluxes are those through its lower and upper face.
template <class Face, class T>
FLUXMARCH_INLINE auto axis_term(const Face& face, const typename Face::State& cell,
                                const FaceStates<typename Face::Fluxes>& fluxes, T fall) {
    CellFaces<typename Face::Fluxes, decltype(face.normal), T> faces{{}, {}, 0, 2, face.normal, fall};
    face.law.for_each_flux([&](int number) {
        faces.net[number] = fluxes.right[number] - fluxes.left[number];
        faces.sum[number] = fluxes.right[number] + fluxes.left[number];
    });
    return face.law.cell_term(cell, faces);
}

// In place of the normal of a sweep, for a stage that takes all directions at once.
struct AllAxes {};

// What a law's end_stage() is told.
template <class T>
struct CellStage {
    T step;
    // dt if this stage completes the convection of a step along its directions, and else 0.
    T whole_step;
    Terms terms;
    // Of the first field.
    T source;
};

// Lets the law end a stage whose `result` holds the term already. Gives all that the cell has gained, as a rate.
template <class Law, class State, class T, class Directions>
FLUXMARCH_INLINE State end_stage([[maybe_unused]] const Law& law, [[maybe_unused]] State& result,
                                 [[maybe_unused]] const State& cell, CellTerm<State> term,
                                 [[maybe_unused]] const CellStage<T>& stage,
                                 [[maybe_unused]] const Directions& directions) {
    if constexpr (Law::ends_stages) {
        State ended = law.end_stage(result, cell, term.deferred, stage, directions);
        law.for_each_moving_field([&, per_step = 1 / max(stage.step, least_normal<T>())](int field) {
            term.rate[field] = multiply_add(ended[field] - result[field], per_step, term.rate[field]);
            result[field] = ended[field];
        });
    }
    return term.rate;
}

}  // namespace fluxmarch
