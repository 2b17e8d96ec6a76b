#include "kernels/unstructured/predictor.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/numerics/reconstruction/predictor.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {
namespace {

template <class Law>
struct PredictorKernel {
    MeshPrediction given;
    Law law;

    [[gnu::flatten]] FLUXMARCH_LONG void operator()(const Run& run) const {
        // No store can change the copy.
        const PredictorKernel own = *this;
        if constexpr (!thread_per_cell && Law::is_linear) {
            const int sides = given.medium.faces_of_each_cell;
            if ((sides == 3 || sides == 4) && given.room != nullptr && given.medium.density.values == nullptr) {
                if (given.swing != nullptr) {
                    return sides == 3 ? own.predict_alike<3, true>(run) : own.predict_alike<4, true>(run);
                }
                return sides == 3 ? own.predict_alike<3, false>(run) : own.predict_alike<4, false>(run);
            }
        }
        for (Index cell = run.first[0]; cell < run.first[0] + run.lanes(); ++cell) {
            if constexpr (Law::is_scalar) {
                own.predict_scalar<0>(cell, given.swing != nullptr);
            } else {
                own.predict_system(cell);
            }
        }
    }

private:
    FLUXMARCH_INLINE Real step() const {
        return thread_per_cell && given.sized_step != nullptr ? *given.sized_step : given.step;
    }

    // The usual case of a CPU, in a vector loop.
    template <int Sides, bool IsLocal>
    FLUXMARCH_INLINE void predict_alike(const Run& run) const {
        const Index later = run.first[0] + run_width;
        prefetch(given.states + later * Sides, Index{run_width} * Sides);
        prefetch(given.medium.speed + later * Sides, Index{run_width} * Sides);
        for_lanes(run, [this, first = run.first[0]](int lane)
                           FLUXMARCH_IN_LOOP { predict_scalar<Sides>(first + lane, IsLocal); });
    }

    template <int Sides, class Visit>
    FLUXMARCH_INLINE void for_each_half_face(Index cell, const Visit& visit) const {
        if constexpr (Sides > 0) {
            for_each_entry<Sides>(Sides, [&](int side) FLUXMARCH_IN_LOOP { visit(cell * Sides + side); });
        } else {
            for (const Id half_face : given.medium.half_faces_of[cell]) {
                visit(half_face);
            }
        }
    }

    // If `Sides` is not 0, each cell has so many faces and a room, and the density is uniform.
    template <int Sides>
    FLUXMARCH_INLINE void predict_scalar(Index cell, bool is_local) const {
        const MeshMedium& medium = given.medium;
        const Real own = medium.q[cell];
        // Sums over the faces: of what the slope adds to the fluxes, and of the speeds.
        Real loss = 0;
        Real outflow = 0;
        Real inflow = 0;
        Real carried = 0;
        ValueRange<Real> changes{infinity, -infinity};
        for_each_half_face<Sides>(cell, [&](Index half_face) FLUXMARCH_IN_LOOP {
            FaceOf<Law> face = medium.template face_law<false>(law, half_face);
            const Real change = given.states[half_face] - own;
            Speeds<Real> speeds{};
            if constexpr (Law::is_linear) {
                speeds = {face.normal.speed, face.normal.speed};
                loss = multiply_add(face.normal.speed, change, loss);
            } else {
                const Id neighbour = medium.neighbour[half_face];
                speeds = law.speeds_between(own, neighbour >= 0 ? medium.q[neighbour] : own, face.normal);
                loss += face.flux(given.states[half_face]) - face.flux(own);
            }
            const Real out = max(speeds.fastest, Real(0));
            outflow += out;
            inflow -= min(speeds.slowest, Real(0));
            carried = multiply_add(out, change, carried);
            changes.merge({change, change});
        });
        Real ratio = step() * medium.inverse_volume[cell];
        // What the flow's divergence and a change in the density do to a constant.
        Real shift = 0;
        if constexpr (Law::is_linear) {
            if (Sides == 0 && medium.density.values != nullptr) {
                ratio /= medium.density.values[cell];
                shift = given.conserved[cell] / medium.density.values[cell] - own;
            }
            shift = multiply_add(Real(-0.5) * ratio * (outflow - inflow), own, shift);
        }
        const Real drift = Real(-0.5) * ratio * loss;
        const bool is_bounded = Sides > 0 || given.room != nullptr;
        const Real room = is_bounded ? max(given.room[cell], Real(0)) : Real(infinity);
        const Real largest = max(changes.highest + drift, -(changes.lowest + drift));
        const Real cfl = ratio * (Law::is_linear ? outflow : max(outflow, inflow));
        const Real share = is_bounded ? bounded_share(largest, ratio * multiply_add(outflow, drift, carried),
                                                      is_local ? cfl + given.other_cfl[cell] : cfl, room)
                                      : Real(1);
        if (is_local) {
            given.midway[cell] = own + multiply_add(share, drift, shift);
            given.swing[cell] = bounded_swing(share * drift, share * largest, room) + Real(0.5) * shift;
        }
        for_each_half_face<Sides>(cell, [&](Index half_face) FLUXMARCH_IN_LOOP {
            given.states[half_face] = own + multiply_add(share, (given.states[half_face] - own) + drift, shift);
        });
    }

    FLUXMARCH_INLINE void predict_system(Index cell) const {
        const MeshMedium& medium = given.medium;
        const ListPlaces half_faces = medium.half_faces_of[cell];
        const auto own = law.state_at(medium.q + cell, medium.field_stride);
        auto loss = law.zeros();
        for (const Id half_face : half_faces) {
            const FaceOf<Law> face = medium.face_law(law, half_face);
            const auto through = loss_through(face, own, law.state_at(given.states + half_face, medium.half_faces),
                                              medium.fall(half_face));
            law.for_each_field([&](int field) { loss[field] = multiply_add(face.area, through[field], loss[field]); });
        }
        auto drift = primitive_change(law, own, loss, Real(-0.5) * step() * medium.inverse_volume[cell]);
        if constexpr (Law::has_primitive_predictor) {
            drift = law.after_half_step(own, drift, Real(0.5) * step(), AllAxes{});
        }
        for (const Id half_face : half_faces) {
            law.for_each_field([&](int field) { given.states[field * medium.half_faces + half_face] += drift[field]; });
        }
        if (given.swing != nullptr) {
            law.for_each_field(
                [&](int field) { given.swing[field * medium.field_stride + cell] = Real(0.5) * drift[field]; });
        }
        if (given.midway != nullptr) {
            law.for_each_field(
                [&](int field) { given.midway[field * medium.field_stride + cell] = own[field] + drift[field]; });
        }
    }
};

}  // namespace

void predict_states(const Executor& executor, const LawSetup<Real>& law, const MeshPrediction& prediction,
                    const IndexRanges& cells) {
    with_law(law, [&](auto its_law) {
        for_each_run_in(executor, "predictor", cells, decltype(its_law)::is_linear ? 2 : 8,
                        PredictorKernel<decltype(its_law)>{prediction, its_law});
    });
}

}  // namespace fluxmarch
