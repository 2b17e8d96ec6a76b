#include <numeric>

#include "kernels/unstructured/batch_gradients.hpp"

namespace fluxmarch {
namespace {

template <int Dimension, int Fields, bool HasRange = true>
void launch_for(const Executor& executor, const GradientPass& pass, const VertexStencils& stencils,
                const ActiveCells& active) {
    using Steps = GradientSteps<Dimension, Fields, HasRange>;
    if constexpr (thread_per_cell && Dimension == 2) {
        if (stencils.cluster_count() > 0) {
            return for_each_team("gradients", stencils.cluster_count(), ClusterKernel<Steps>{{pass}});
        }
    }
    if constexpr (!thread_per_cell && HasRange && Fields == 1) {
        if (pass.state == nullptr) {
            return launch_for<Dimension, Fields, false>(executor, pass, stencils, active);
        }
    }
    if constexpr (thread_per_cell) {
        for_each_index(executor, "vertex sums", {stencils.vertex_count(active.end_class), 1},
                       VertexKernel<Steps>{{pass}});
    } else {
        for_each_run_in(executor, "vertex sums", whole_range(stencils.vertex_count(active.end_class)),
                        Index{4} * Fields, VertexKernel<Steps>{{pass}});
        const auto fit_batches = [&](auto sides) {
            for_each_run_in(executor, "gradients", active.own.cells, Index{4} * Fields,
                            BatchGradients<Dimension, Steps, sides>(pass));
        };
        const auto all_have = [&](int sides) {
            return pass.medium.faces_of_each_cell == sides && stencils.corners_of_each_cell() == sides;
        };
        if (BatchGradients<Dimension, Steps, 0>::serves(pass)) {
            if (all_have(Dimension + 1)) {
                return fit_batches(std::integral_constant<int, Dimension + 1>{});
            }
            return all_have(4) ? fit_batches(std::integral_constant<int, 4>{})
                               : fit_batches(std::integral_constant<int, 0>{});
        }
    }
    for_each_index_in(executor, "gradients", active.own.cells, Index{16} * Fields, GradientKernel<Steps>{{pass}});
}

void find_gradients(const Executor& executor, const GradientPass& pass, const VertexStencils& stencils,
                    const ActiveCells& active, int dimension, int fields) {
    const auto of_one = dimension == 1 ? launch_for<1, 1> : (dimension == 2 ? launch_for<2, 1> : launch_for<3, 1>);
    const auto of_several = dimension == 2 ? launch_for<2, 4> : launch_for<3, 5>;
    (fields == 1 ? of_one : of_several)(executor, pass, stencils, active);
}

int entries_of_a_vertex(const Problem& problem) {
    const int dimension = problem.mesh->dimension;
    return VertexSums::entries(dimension, Gradients::fields_at_once(dimension, problem.field_count()));
}

bool keeps_rooms(const Problem& problem) {
    return problem.has_gravity() || (problem.predicts() && !problem.equation.is_system && is_bounded(problem.scheme));
}

// A team's threads take one or two cells each. Those of local steps would not keep to its cluster.
ClusterLimits cluster_limits(const Problem& problem) {
    if (!thread_per_cell || problem.mesh->dimension != 2 || problem.step_classes) {
        return {};
    }
    return {problem.field_count() > 1 ? 256 : 512,
            sums_of_a_cluster / entries_of_a_vertex(problem) / slice_width * slice_width};
}

}  // namespace

Gradients::Needs Gradients::needs_of(const Problem& problem) {
    const ConvectionKind convection = problem.scheme.convection;
    return {convection == ConvectionKind::muscl || convection == ConvectionKind::sensor,
            problem.diffuses() && !problem.scheme.limits_skew && !is_orthogonal(problem.whole_mesh()),
            problem.holds_nodes() && variables_of(problem.sources).has(Op::q)};
}

Gradients::Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
                     const std::vector<double>& ranges)
    : Gradients(executor, problem, layout, needs, ranges, VertexLists(executor, problem)) {}

Gradients::Gradients(const Executor& executor, const Problem& problem, const Layout& layout, const Needs& needs,
                     const std::vector<double>& ranges, const VertexLists& lists)
    : executor_(executor),
      dimension_(layout.mesh.dimension),
      field_count_(problem.field_count()),
      stencils_(executor, lists, cluster_limits(problem)) {
    const FaceMesh& mesh = layout.mesh;
    const Id cells = mesh.cells.count();
    const Id half_faces = layout.neighbours.count();
    // The boundaries of a system give no value to any one field.
    if (!problem.equation.is_system && !mesh.boundary_faces.empty()) {
        boundary_fits_.emplace(executor, lists, field_count_);
    }
    // Each cell gives its own vectors, through put(place, vector).
    const auto with_inverse = [&](Id count, const auto& fill_cell) {
        return VectorArray::filled(executor, "offsets", count, dimension_, [&](const auto& put) {
            for_each_on_host(executor, count > 0 ? cells : 0, [&](Index cell) {
                const bool has_fit = boundary_fits_ && layout.neighbours[layout.half_faces_of[cell].back()] < 0;
                const Matrix<double> inverse =
                    has_fit ? identity<double>() : pseudo_inverse(lists.fit_matrix(static_cast<Id>(cell)));
                fill_cell(cell, [&](Index place, const Point& vector) { put(place, times(inverse, vector)); });
            });
        });
    };
    const auto on_half_faces = [&](bool is_needed, const auto& vector_of) {
        return with_inverse(is_needed ? half_faces : 0, [&](Index cell, const auto& put) {
            for (const Id half_face : layout.half_faces_of[cell]) {
                put(half_face, vector_of(half_face));
            }
        });
    };
    vertex_sums_ = DeviceArray<Real>(
        executor, "vertex sums",
        stencils_.cluster_count() > 0 ? 0 : entries_of_a_vertex(problem) * in_whole_slices(lists.vertex_count()));

    const bool is_sensor = problem.scheme.convection == ConvectionKind::sensor;
    const GradientLimiter limiter = problem.scheme.gradient_limiter.value_or(GradientLimiter::none);
    offsets_ = on_half_faces(
        needs.states, [&](Id half_face) { return is_sensor ? layout.view(half_face).span : layout.arm(half_face); });
    state_ = DeviceArray<Real>(executor, "face states", needs.states ? Index{half_faces} * field_count_ : 0);

    room_ =
        DeviceArray<Real>(executor, "rooms", needs.states && keeps_rooms(problem) ? Index{cells} * field_count_ : 0);
    const List<double>& volumes = problem.whole_mesh().volumes;
    const double measure = std::accumulate(volumes.begin(), volumes.end(), 0.0);
    smooth_ = tabulate(
        executor, "smoothness", limiter == GradientLimiter::venkatakrishnan ? cells * field_count_ : 0, [&](Id entry) {
            return ranges.data()[entry / cells] * smooth_share(mesh.volumes[entry % cells] / measure, mesh.dimension);
        });
    skews_ = on_half_faces(needs.skews, [&](Id half_face) {
        const FaceView view = layout.view(half_face);
        return (layout.neighbours[half_face] < 0 ? 1 : 1 - view.share) * view.skew;
    });
    skew_ = DeviceArray<Real>(executor, "corrections", needs.skews ? Index{half_faces} * field_count_ : 0);
    to_centroids_ = with_inverse(needs.centroids ? cells : 0, [&](Index cell, const auto& put) {
        put(cell, mesh.centroids[cell] - mesh.centres[cell]);
    });
    centroid_q_ =
        DeviceArray<Real>(executor, "centroid q", needs.centroids ? field_count_ * Grid::row_of(cells).size : 0);

    pass_ = {{},
             stencils_.view(),
             vertex_sums_.data(),
             boundary_fits_ ? boundary_fits_->data() : nullptr,
             {},
             is_sensor,
             limiter,
             {smooth_.data(), 0},
             offsets_.view(),
             state_.data(),
             room_.data(),
             skews_.view(),
             skew_.data(),
             to_centroids_.view(),
             centroid_q_.data()};
}

void Gradients::update(const MeshMedium& first_group, Terms terms, const ActiveCells& active) const {
    GradientPass pass = pass_;
    pass.medium = first_group;
    if (terms == Terms::convection) {
        pass.skew = pass.centroid_q = nullptr;
    } else if (terms == Terms::diffusion) {
        pass.state = nullptr;
    }
    if (pass.state == nullptr && pass.skew == nullptr && pass.centroid_q == nullptr) {
        return;
    }
    if (boundary_fits_) {
        boundary_fits_->update(first_group, active.own.faces);
    }
    for (int first = 0, count = 0; first < field_count_; first += count) {
        count = fields_at_once(dimension_, field_count_ - first);
        for (int slot = 0; slot < count; ++slot) {
            pass.fields[slot] = min(first + slot, field_count_ - 1);
        }
        find_gradients(executor_, pass, stencils_, active, dimension_, count);
    }
}

HydrostaticPass Gradients::unlimit(const MeshMedium& medium, int pressure, const ActiveCells& active) const {
    GradientPass pass = pass_;
    pass.medium = medium;
    pass.fields[0] = pressure;
    pass.limiter = GradientLimiter::none;
    find_gradients(executor_, pass, stencils_, active, dimension_, 1);
    const Index first = pressure * medium.cells;
    return {medium, pass.state, pass.room + first, pass_.limiter, {shifted(pass.smooth.values, first), 0}};
}

}  // namespace fluxmarch
