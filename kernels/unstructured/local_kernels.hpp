// The kernels that only a local step needs. Pointers are to a group's first field, unless they say otherwise.
#pragma once

#include "kernels/unstructured/bands.hpp"
#include "kernels/unstructured/mesh_rates.hpp"

namespace fluxmarch {

// For all fields.
struct CopyFields {
    const Real* from;
    Real* to;
    int arrays;
    Index stride;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        for (Index first = run.first[0]; first < arrays * stride; first += stride) {
            for_lanes(run, [source = from + first, target = to + first](int lane) { target[lane] = source[lane]; });
        }
    }
};

// Diffusion and sources act in the same stage as the flow, so a bounded predictor must leave them their share.
struct LeaveRoomForOtherTerms {
    MeshMedium medium;
    Real dt;
    Real* other_cfl;
    Real* room;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        if (!medium.holds_nodes || !medium.is_held(cell)) {
            other_cfl[cell] = dt * rates_of_cell(medium, cell, 0, 0).total;
            // A sink lowers the states at the faces too.
            room[cell] *=
                max(1 - Real(0.5) * dt * source_stiffness(medium.source_slope[cell]) / medium.density[cell], Real(0));
        }
    }
};

// The conserved state after half a step of its sources alone.
struct AddHalfOfSources {
    const Real* state;
    Coefficient source;
    Real* result;
    int fields;
    Index stride;
    Real step;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        for (Index first = run.first[0]; first < fields * stride; first += stride) {
            source.from(first, [&](auto rate) {
                for_lanes(run, [&](int lane) {
                    result[first + lane] = multiply_add(Real(0.5) * step, rate(lane), state[first + lane]);
                });
            });
        }
    }
};

// Adds what that gains in primitive form to the prediction, and leaves the fields at which the sources are then taken.
struct PredictWithSources {
    MeshMedium medium;
    Real* sourced;
    // As the sources read them at the start of the step.
    const Real* source_q;
    // As in MeshPrediction.
    Real* states;
    Real* midway;
    Real* swing;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        for (int field = 0; field < medium.fields; ++field) {
            const Index place = field * medium.field_stride + cell;
            const Real gain = sourced[place] - medium.q[place];
            for (const Id half_face : medium.half_faces_of[cell]) {
                states[field * medium.half_faces + half_face] += gain;
            }
            swing[place] += Real(0.5) * gain;
            midway[place] += gain;
            sourced[place] = midway[place] + (source_q[place] - medium.q[place]);
        }
    }
};

// Moves the states of all fields at mixed half-faces by some quarters of their cells' step.
struct SwingStates {
    const MixedHalfFace* mixed;
    const Real* swing;
    Real* states;
    int fields;
    Index field_stride;
    Index half_faces;
    Real quarters;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const MixedHalfFace own = mixed[number];
        for (int field = 0; field < fields; ++field) {
            states[field * half_faces + own.half_face] += quarters * swing[field * field_stride + own.cell];
        }
    }
};

}  // namespace fluxmarch
