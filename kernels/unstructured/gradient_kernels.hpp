#pragma once

#include "kernels/portable/pack.hpp"
#include "kernels/portable/runs.hpp"
#include "kernels/portable/teams.hpp"
#include "kernels/unstructured/gradients.hpp"

namespace fluxmarch {

// Of the cells at one vertex: their count, and then these of each field. The moment is the sum of q times the way from
// the mean of the centres to the cell's. The lowest and the highest value may follow it.
struct VertexSums {
    enum Part { mean, moment };

    static constexpr int entries(int dimension, int fields, bool has_range = true) {
        return 1 + (moment + dimension + (has_range ? 2 : 0)) * fields;
    }
};

// The two passes, for several fields at once. Only the values at faces need the range.
template <int Dimension, int Fields, bool HasRange = true>
struct GradientSteps {
    using Values = Pack<Fields>;
    using Moments = Array<Values, Dimension>;

    static constexpr int fields = Fields;
    static constexpr bool has_range = HasRange;
    static constexpr int entries_of_a_vertex = VertexSums::entries(Dimension, Fields, HasRange);

    // The sums at a corner's vertex, and its arm.
    struct Corner {
        const Real* sums;
        Triple<Real> arm;
    };

    struct Fit {
        Moments moment;
        Values lowest;
        Values highest;

        FLUXMARCH_INLINE void widen(const Values& low, const Values& high) {
            lowest = lowest.lower(low);
            highest = highest.higher(high);
        }

        // To the nearer extreme. It is negative in a cell that takes no slope.
        FLUXMARCH_INLINE Values room(const Values& own) const { return (own - lowest).lower(highest - own); }

        // The change in each field along one of the pass's vectors.
        FLUXMARCH_INLINE Values along(const Vectors& vectors, Index place) const {
            const Triple<Real> vector = vectors.in<Dimension>(place);
            Values change = moment[0] * vector[0];
            each_axis([&](int axis) { change = axis == 0 ? change : change + moment[axis] * vector[axis]; });
            return change;
        }
    };

    GradientPass pass;

    FLUXMARCH_INLINE Values values_at(Index cell) const {
        return Values::from(
            [&](int field) { return pass.medium.q[pass.fields[field] * pass.medium.field_stride + cell]; });
    }

    FLUXMARCH_INLINE static Fit start_fit(const Values& own) { return {{}, own, own}; }

    // It sums differences from the first cell, which keeps a constant field's gradient exactly zero.
    FLUXMARCH_INLINE void sum_vertex(Index vertex, Real* sums) const {
        const Corners& corners = pass.corners;
        const ListPlaces places = corners.of_vertex[vertex];
        const Values base = values_at(corners.cell[places.first]);
        Fit fit = start_fit(base);
        Values excess = Values::zeros();
        Real count = 1;
        for (const Id corner : places.from(1)) {
            const Values values = values_at(corners.cell[corner]);
            const Values rise = values - base;
            const Triple<Real> arm = corners.arm_at_vertex.in<Dimension>(corner);
            excess = excess + rise;
            fit.widen(values, values);
            each_axis([&](int axis) { fit.moment[axis] = fit.moment[axis] - rise * arm[axis]; });
            count += 1;
        }
        const auto put_sum = [&](int part, const Values& sum) {
            sum.template store<slice_width>(sums + place_of(part));
        };
        *sums = count;
        put_sum(VertexSums::mean, base + excess / count);
        each_axis([&](int axis) { put_sum(VertexSums::moment + axis, fit.moment[axis]); });
        if constexpr (HasRange) {
            put_sum(lowest, fit.lowest);
            put_sum(highest, fit.highest);
        }
    }

    // On a CPU: asks for what a later vertex reads and writes. Vertices are numbered as the cells come to them.
    void foresee(Index vertex) const {
        constexpr Index vertices_ahead = 32;
        constexpr Index cells_ahead = 2048;
        const ListPlaces places = pass.corners.of_vertex[vertex];
        const Index later = places.first + vertices_ahead * 2 * (Dimension + 1);
        prefetch(pass.corners.arm_at_vertex.values + later * Dimension, Index{places.past - places.first} * Dimension);
        __builtin_prefetch(pass.corners.cell + later);
        __builtin_prefetch(pass.vertex_sums + (vertex + vertices_ahead) * entries_of_a_vertex);
        for_each_entry<Fields>(Fields, [&](int field) {
            __builtin_prefetch(pass.medium.q + pass.fields[field] * pass.medium.field_stride +
                               pass.corners.cell[places.first] + cells_ahead);
        });
    }

    // Where there are no clusters.
    FLUXMARCH_INLINE Corner corner_at(Id place) const {
        return {pass.vertex_sums + sliced(pass.corners.vertex[place], entries_of_a_vertex),
                pass.corners.arm_at_cell.in<Dimension>(place)};
    }

    FLUXMARCH_INLINE static void add_corner(const Corner& corner, const Values& own, Fit& fit) {
        const auto sum = [&](int part) { return Values::template load<slice_width>(corner.sums + place_of(part)); };
        const Values excess = (sum(VertexSums::mean) - own) * *corner.sums;
        if constexpr (HasRange) {
            fit.widen(sum(lowest), sum(highest));
        }
        each_axis([&](int axis) {
            fit.moment[axis] = fit.moment[axis] + (sum(VertexSums::moment + axis) + excess * corner.arm[axis]);
        });
    }

    // In a cell that has any, this leaves the gradient in place of the moment.
    FLUXMARCH_INLINE void add_boundaries(const ListPlaces& half_faces, Fit& fit) const {
        const Id boundary = pass.boundary_fits != nullptr ? ~pass.medium.neighbour[half_faces.back()] : no_id;
        if (boundary < 0) {
            return;
        }
        const auto added = [&](int field) -> const BoundaryFit& {
            return pass.boundary_fits[pass.fields[field] * pass.medium.boundaries.face_count + boundary];
        };
        const Moments inner = fit.moment;
        each_axis([&](int axis) {
            fit.moment[axis] = Values::from([&](int field) {
                Triple<Real> moment{};
                each_axis([&](int other) { moment[other] = inner[other][field] + added(field).moment[other]; });
                return dot(added(field).inverse[axis], moment);
            });
        });
        fit.widen(Values::from([&](int field) { return added(field).range.lowest; }),
                  Values::from([&](int field) { return added(field).range.highest; }));
        fit.lowest = Values::from([&](int field) {
            return added(field).is_at_blind_inlet && !pass.is_sensor ? infinity : fit.lowest[field];
        });
    }

    // corner_of(place) gives a Corner.
    template <class CornerOf>
    FLUXMARCH_INLINE void fit_cell(Index cell, const CornerOf& corner_of) const {
        const MeshMedium& medium = pass.medium;
        const ListPlaces half_faces = medium.half_faces_of[cell];
        const Values own = values_at(cell);
        Fit fit = start_fit(own);
        for (const Id place : pass.corners.of_cell[cell]) {
            add_corner(corner_of(place), own, fit);
        }
        add_boundaries(half_faces, fit);
        if (pass.centroid_q != nullptr) {
            put(pass.centroid_q + cell, medium.field_stride, own + fit.along(pass.to_centroids, cell));
        }
        if (pass.skew != nullptr) {
            for (const Id half_face : half_faces) {
                put(pass.skew + half_face, medium.half_faces, fit.along(pass.skews, half_face));
            }
        }
        if (HasRange && pass.state != nullptr) {
            pass.is_sensor ? look_behind(half_faces, own, fit) : reconstruct(cell, half_faces, own, fit);
        }
    }

private:
    static constexpr int lowest = VertexSums::moment + Dimension;
    static constexpr int highest = lowest + 1;

    template <class Visit>
    FLUXMARCH_INLINE static void each_axis(const Visit& visit) {
        for_each_entry<Dimension>(Dimension, visit);
    }

    FLUXMARCH_INLINE static int place_of(int part) { return (1 + part * Fields) * slice_width; }

    FLUXMARCH_INLINE void put(Real* first, Index stride, const Values& values) const {
        for_each_entry<Fields>(Fields, [&](int field) { first[pass.fields[field] * stride] = values[field]; });
    }

    FLUXMARCH_INLINE void look_behind(const ListPlaces& half_faces, const Values& own, const Fit& fit) const {
        for (const Id half_face : half_faces) {
            const Id neighbour = pass.medium.neighbour[half_face];
            const Values change = fit.along(pass.offsets, half_face);
            put(pass.state + half_face, pass.medium.half_faces,
                neighbour < 0 ? own : (values_at(neighbour) - change * 2).higher(fit.lowest).lower(fit.highest));
        }
    }

    FLUXMARCH_INLINE void reconstruct(Index cell, const ListPlaces& half_faces, const Values& own,
                                      const Fit& fit) const {
        // The changes are needed twice. Those of a simplex wait in registers.
        constexpr int kept_count = Dimension + 1;
        Array<Values, kept_count> kept{};
        const auto each_kept = [&](const auto& visit) {
            for_each_entry<kept_count>(kept_count, [&](int slot) {
                if (half_faces.has(slot)) {
                    visit(half_faces[slot], kept[slot]);
                }
            });
        };
        const auto each_change = [&](const auto& visit) {
            each_kept(visit);
            for (const Id half_face : half_faces.from(kept_count)) {
                visit(half_face, fit.along(pass.offsets, half_face));
            }
        };
        each_kept([&](Id half_face, Values& change) { change = fit.along(pass.offsets, half_face); });
        Values largest = Values::zeros();
        each_change([&](Id /*half_face*/, const Values& change) { largest = largest.higher(change.magnitudes()); });
        const Values room = fit.room(own);
        if (pass.room != nullptr) {
            put(pass.room + cell, pass.medium.cells, room);
        }
        const Values scale = Values::from([&](int field) {
            return room[field] < 0 ? Real(0)
                                   : gradient_scale(pass.limiter, largest[field], room[field],
                                                    pass.smooth[pass.fields[field] * pass.medium.cells + cell]);
        });
        each_change([&](Id half_face, const Values& change) {
            put(pass.state + half_face, pass.medium.half_faces, own + scale * change);
        });
    }
};

template <class Steps>
struct VertexKernel {
    Steps steps;

    FLUXMARCH_INLINE void operator()(Index vertex) const { (*this)(Run{{{vertex, 0, 0}}, 1}); }

    [[gnu::flatten]] FLUXMARCH_LONG void operator()(const Run& run) const {
        // No store can change the copy.
        const Steps own = steps;
        for (Index vertex = run.first[0]; vertex < run.first[0] + run.lanes(); ++vertex) {
            if constexpr (!thread_per_cell) {
                own.foresee(vertex);
            }
            own.sum_vertex(vertex, own.pass.vertex_sums + sliced(vertex, Steps::entries_of_a_vertex));
        }
    }
};

template <class Steps>
struct GradientKernel {
    Steps steps;

    [[gnu::flatten]] FLUXMARCH_LONG void operator()(Index cell) const {
        steps.fit_cell(cell, [&](Id place) { return steps.corner_at(place); });
    }
};

constexpr int sums_of_a_cluster = 4096;

// Both passes of a 2-D mesh. In 3-D most vertices of a cluster would be those of others too.
template <class Steps>
struct ClusterKernel {
    using Team = fluxmarch::Team<8>;
    static constexpr int teams_of_a_processor = Steps::fields == 1 ? 3 : 2;

    Steps steps;

    FLUXMARCH_INLINE void operator()(const Team& team) const {
        const Corners& corners = steps.pass.corners;
        const Cluster cluster = corners.clusters[team.number];
        Real* const sums = Team::template scratch<Array<Real, sums_of_a_cluster>>().items;
        for (Id vertex = team.thread(); vertex < cluster.vertex_count; vertex += Team::threads) {
            steps.sum_vertex(cluster.first_vertex + vertex, sums + sliced(vertex, Steps::entries_of_a_vertex));
        }
        Team::meet();
        const Id first_corner = corners.of_vertex[cluster.first_vertex].first;
        for (Id cell = cluster.first_cell + team.thread(); cell < cluster.end_cell; cell += Team::threads) {
            steps.fit_cell(cell, [&](Id place) {
                const ClusterCorner own = ClusterCorner::unpacked(corners.vertex[place]);
                return typename Steps::Corner{sums + sliced(own.vertex, Steps::entries_of_a_vertex),
                                              corners.arm_at_vertex.in<2>(first_corner + own.corner)};
            });
        }
    }
};

}  // namespace fluxmarch
