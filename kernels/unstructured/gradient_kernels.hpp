#pragma once

#include "kernels/portable/teams.hpp"
#include "kernels/unstructured/gradients.hpp"

namespace fluxmarch {

// Of the cells at one vertex: their count, and then these of each field. The moment is the sum of q times the way from
// the mean of the centres to the cell's.
struct VertexSums {
    enum Part { mean, lowest, highest, moment };

    static constexpr int entries(int dimension, int fields) { return 1 + (moment + dimension) * fields; }
};

// The two passes, for several fields at once.
template <int Dimension, int Fields>
struct GradientSteps {
    using Values = Array<Real, Fields>;
    using Moments = Array<Values, Dimension>;

    static constexpr int fields = Fields;
    static constexpr int entries_of_a_vertex = VertexSums::entries(Dimension, Fields);

    // The sums at a corner's vertex, and its arm.
    struct Corner {
        const Real* sums;
        Triple<Real> arm;
    };

    GradientPass pass;

    // It sums differences from the first cell, which keeps a constant field's gradient exactly zero.
    FLUXMARCH_INLINE void sum_vertex(Index vertex, Real* sums) const {
        const Corners& corners = pass.corners;
        const ListPlaces places = corners.of_vertex[vertex];
        const Values base = values_at(corners.cell[places.first]);
        Fit fit{{}, base, base};
        Values excess{};
        Real count = 1;
        for (const Id corner : places.from(1)) {
            const Values values = values_at(corners.cell[corner]);
            const Triple<Real> arm = corners.arm_at_vertex.in<Dimension>(corner);
            each_field([&](int field) {
                excess[field] += values[field] - base[field];
                fit.widen(field, values[field], values[field]);
                each_axis([&](int axis) { fit.moment[axis][field] += (base[field] - values[field]) * arm[axis]; });
            });
            count += 1;
        }
        *sums = count;
        each_field([&](int field) {
            sums[place_of(VertexSums::mean, field)] = base[field] + excess[field] / count;
            sums[place_of(VertexSums::lowest, field)] = fit.lowest[field];
            sums[place_of(VertexSums::highest, field)] = fit.highest[field];
            each_axis([&](int axis) { sums[place_of(VertexSums::moment + axis, field)] = fit.moment[axis][field]; });
        });
    }

    // corner_at(place) gives a Corner.
    template <class CornerAt>
    FLUXMARCH_INLINE void fit_cell(Index cell, const CornerAt& corner_at) const {
        const MeshMedium& medium = pass.medium;
        const ListPlaces half_faces = medium.half_faces_of[cell];
        const Values own = values_at(cell);
        Fit fit{{}, own, own};
        for (const Id place : pass.corners.of_cell[cell]) {
            const Corner corner = corner_at(place);
            const Real count = *corner.sums;
            each_field([&](int field) {
                const auto sum = [&](int part) { return corner.sums[place_of(part, field)]; };
                const Real excess = count * (sum(VertexSums::mean) - own[field]);
                fit.widen(field, sum(VertexSums::lowest), sum(VertexSums::highest));
                each_axis([&](int axis) {
                    fit.moment[axis][field] += sum(VertexSums::moment + axis) + excess * corner.arm[axis];
                });
            });
        }
        if (const Id last = pass.boundary_fits != nullptr ? medium.neighbour[half_faces.back()] : 0; last < 0) {
            add_boundaries(~last, fit);
        }
        if (pass.centroid_q != nullptr) {
            const Values change = fit.along(pass.to_centroids, cell);
            put(pass.centroid_q + cell, medium.field_stride, [&](int field) { return own[field] + change[field]; });
        }
        if (pass.skew != nullptr) {
            for (const Id half_face : half_faces) {
                const Values change = fit.along(pass.skews, half_face);
                put(pass.skew + half_face, medium.half_faces, [&](int field) { return change[field]; });
            }
        }
        if (pass.state != nullptr) {
            pass.is_sensor ? look_behind(half_faces, own, fit) : reconstruct(cell, half_faces, own, fit);
        }
    }

private:
    template <class Visit>
    FLUXMARCH_INLINE static void each_field(const Visit& visit) {
        for_each_entry<Fields>(Fields, visit);
    }

    template <class Visit>
    FLUXMARCH_INLINE static void each_axis(const Visit& visit) {
        for_each_entry<Dimension>(Dimension, visit);
    }

    struct Fit {
        Moments moment;
        Values lowest;
        Values highest;
        Array<bool, Fields> is_flat{};

        FLUXMARCH_INLINE void widen(int field, Real low, Real high) {
            lowest[field] = min(low, lowest[field]);
            highest[field] = max(high, highest[field]);
        }

        // The change in each field along one of the pass's vectors.
        FLUXMARCH_INLINE Values along(const Vectors& vectors, Index place) const {
            const Triple<Real> vector = vectors.in<Dimension>(place);
            Values change{};
            each_axis([&](int axis) {
                each_field([&](int field) {
                    const Real term = vector[axis] * moment[axis][field];
                    change[field] = axis == 0 ? term : change[field] + term;
                });
            });
            return change;
        }
    };

    FLUXMARCH_INLINE static int place_of(int part, int field) { return (1 + part * Fields + field) * slice_width; }

    FLUXMARCH_INLINE Values values_at(Index cell) const {
        Values values;
        each_field(
            [&](int field) { values[field] = pass.medium.q[pass.fields[field] * pass.medium.field_stride + cell]; });
        return values;
    }

    template <class Value>
    FLUXMARCH_INLINE void put(Real* first, Index stride, const Value& value_of) const {
        each_field([&](int field) { first[pass.fields[field] * stride] = value_of(field); });
    }

    // This leaves the gradient in place of the moment.
    FLUXMARCH_INLINE void add_boundaries(Id boundary, Fit& fit) const {
        each_field([&](int field) {
            const BoundaryFit& added =
                pass.boundary_fits[pass.fields[field] * pass.medium.boundaries.face_count + boundary];
            Triple<Real> moment{};
            each_axis([&](int axis) { moment[axis] = fit.moment[axis][field] + added.moment[axis]; });
            each_axis([&](int axis) { fit.moment[axis][field] = dot(added.inverse[axis], moment); });
            fit.widen(field, added.range.lowest, added.range.highest);
            fit.is_flat[field] = added.is_at_blind_inlet;
        });
    }

    FLUXMARCH_INLINE void look_behind(const ListPlaces& half_faces, const Values& own, const Fit& fit) const {
        for (const Id half_face : half_faces) {
            const Id neighbour = pass.medium.neighbour[half_face];
            const Values change = fit.along(pass.offsets, half_face);
            const Values ahead = neighbour < 0 ? own : values_at(neighbour);
            put(pass.state + half_face, pass.medium.half_faces, [&](int field) {
                return neighbour < 0 ? own[field]
                                     : clamp(ahead[field] - 2 * change[field], fit.lowest[field], fit.highest[field]);
            });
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
        Values largest{};
        each_change([&](Id /*half_face*/, const Values& change) {
            each_field([&](int field) { largest[field] = max(magnitude(change[field]), largest[field]); });
        });
        Values scale;
        each_field([&](int field) {
            const Real room = min(fit.highest[field] - own[field], own[field] - fit.lowest[field]);
            scale[field] = fit.is_flat[field]
                               ? Real(0)
                               : gradient_scale(pass.limiter, largest[field], room,
                                                pass.smooth[pass.fields[field] * pass.medium.cells + cell]);
        });
        each_change([&](Id half_face, const Values& change) {
            put(pass.state + half_face, pass.medium.half_faces,
                [&](int field) { return own[field] + scale[field] * change[field]; });
        });
    }
};

template <class Steps>
struct VertexKernel {
    Steps steps;

    FLUXMARCH_INLINE void operator()(Index vertex) const {
        steps.sum_vertex(vertex, steps.pass.vertex_sums + sliced(vertex, Steps::entries_of_a_vertex));
    }
};

template <int Dimension, class Steps>
struct GradientKernel {
    Steps steps;

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const Corners& corners = steps.pass.corners;
        steps.fit_cell(cell, [&](Id place) {
            return typename Steps::Corner{
                steps.pass.vertex_sums + sliced(corners.vertex[place], Steps::entries_of_a_vertex),
                corners.arm_at_cell.in<Dimension>(place)};
        });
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
