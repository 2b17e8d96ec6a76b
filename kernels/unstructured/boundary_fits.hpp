// What the boundaries of a scalar law add to the least-squares fit of their cell. A face may give a value in one stage
// and none in the next, and then the fit's matrix is inverted anew.
#pragma once

#include "kernels/numerics/maths/pseudo_inverse.hpp"
#include "kernels/portable/ranges.hpp"
#include "kernels/portable/runs.hpp"
#include "kernels/unstructured/medium.hpp"
#include "kernels/unstructured/vertex_lists.hpp"

namespace fluxmarch {

// It lies at the number of the cell's last boundary face, field after field.
struct BoundaryFit {
    Matrix<Real> inverse;
    Triple<Real> moment;
    ValueRange<Real> range;
    // A slope there would follow the cells downwind, with nothing to hold it, and grow.
    bool is_at_blind_inlet;
    // A bit for each of the cell's boundary faces that the inverse allows for, under a leading 1.
    std::uint32_t given_faces;
};

struct FitBoundaries {
    struct Geometry {
        // That of the cell's neighbours.
        Matrix<Real> matrix;
        // Where a dirichlet boundary's value stands, and where any other's does: the foot of the normal.
        Triple<Real> arm;
        Triple<Real> foot;
    };

    MeshMedium medium;
    const Geometry* geometry;
    BoundaryFit* fits;
    Index first_face;
    Index faces;

    FLUXMARCH_INLINE void operator()(Index item) const {
        Triple<Index> place = unflatten(item, faces, most_fields);
        place[0] += first_face;
        const auto field = static_cast<int>(place[1]);
        const Index number = field * medium.boundaries.face_count + place[0];
        const BoundaryFace last = medium.boundary_faces[place[0]];
        if (last.half_face != medium.half_faces_of[last.cell].back()) {
            return;
        }
        const Real own = medium.q[field * medium.field_stride + last.cell];
        Matrix<Real> matrix = geometry[place[0]].matrix;
        BoundaryFit fit{{}, {}, {own, own}, false, 1};
        medium.for_each_boundary_face(last.cell, [&](Id boundary) {
            const Mirror<Real> mirror = medium.mirrors[field * medium.boundaries.face_count + boundary];
            fit.is_at_blind_inlet = fit.is_at_blind_inlet || mirror.is_blind_inlet;
            fit.given_faces = fit.given_faces >> 31 == 0 ? 2 * fit.given_faces + (mirror.is_given ? 1 : 0) : ~0U;
            if (mirror.is_given) {
                const bool is_dirichlet = medium.boundaries.kind(boundary, field) == BoundaryKind::dirichlet;
                const Triple<Real> arm = is_dirichlet ? geometry[boundary].arm : geometry[boundary].foot;
                add_square(matrix, Real(1), arm);
                fit.moment = fit.moment + (mirror.face - own) * arm;
                fit.range.merge({mirror.face, mirror.face});
            }
        });
        const bool is_known = fit.given_faces == fits[number].given_faces && fit.given_faces != ~0U;
        fit.inverse = is_known ? fits[number].inverse : pseudo_inverse(matrix);
        fits[number] = fit;
    }
};

class BoundaryFits {
public:
    static constexpr double bytes_of_a_face = sizeof(FitBoundaries::Geometry) + sizeof(BoundaryFit);

    BoundaryFits(const Executor& executor, const VertexLists& lists, int fields)
        : executor_(executor),
          geometry_(tabulate<FitBoundaries::Geometry>(
              executor, "boundary fits", lists.mesh.boundary_faces.count(),
              [&](Id boundary) { return geometry_of(lists, lists.mesh.boundary_faces[boundary]); })),
          fits_(executor, "boundary fits", fields * geometry_.size()) {}

    void update(const MeshMedium& first_group, const IndexRanges& faces) const {
        for_each_range(faces, [&](const IndexRange& range) {
            for_each_index(executor_, "boundary fits", {fits_.size() / geometry_.size() * range.count(), 8},
                           FitBoundaries{first_group, geometry_.data(), fits_.data(), range.first, range.count()});
        });
    }

    const BoundaryFit* data() const { return fits_.data(); }

private:
    static Triple<Real> rounded(const Point& vector) {
        return {{static_cast<Real>(vector[0]), static_cast<Real>(vector[1]), static_cast<Real>(vector[2])}};
    }

    static FitBoundaries::Geometry geometry_of(const VertexLists& lists, Id face) {
        const Matrix<double> matrix = lists.fit_matrix(lists.mesh.faces[face].left);
        const FaceView view = lists.mesh.view(face);
        return {{{rounded(matrix[0]), rounded(matrix[1]), rounded(matrix[2])}},
                rounded(view.span),
                rounded(view.span + view.skew)};
    }

    Executor executor_;
    DeviceArray<FitBoundaries::Geometry> geometry_;
    DeviceArray<BoundaryFit> fits_;
};

}  // namespace fluxmarch
