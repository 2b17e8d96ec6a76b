#pragma once

#include "kernels/coefficients/tensor_cells.hpp"
#include "kernels/unstructured/bounded_skew_kernels.hpp"

namespace fluxmarch {

// What FitGradientWeights does, under a tensor. The conductances and the gains depend on that too.
struct FitTensorFaces {
    // Its spans are FaceView::span, at boundaries too.
    FitGradientWeights plain;
    TensorCells tensor;
    bool takes_arithmetic_mean;
    const Real* coupling;
    Real* conductance;
    Real* gain;

    FLUXMARCH_OUTLINE TensorFace face_of(Index cell, Id half_face) const {
        const Id neighbour = plain.medium.neighbour[half_face];
        const Triple<double> span = FitGradientWeights::widened(plain.spans[half_face]);
        const Triple<double> skew = FitGradientWeights::widened(plain.tangents[half_face]);
        const Triple<double> normal = TensorFace::normal_of(span, skew);
        Matrix<double> own = tensor[cell];
        Matrix<double> other = neighbour >= 0 ? tensor[neighbour] : own;
        for (int row = 0; row < 3 && takes_arithmetic_mean; ++row) {
            own[row] = other[row] = 0.5 * (own[row] + other[row]);
        }
        return {span, skew, neighbour >= 0 ? static_cast<double>(plain.medium.share[half_face]) : 1,
                Conormal::of(own, normal), Conormal::of(other, normal)};
    }

    FLUXMARCH_OUTLINE GradientEquation equation_of(const TensorFace& face, Id half_face) const {
        const Id neighbour = plain.medium.neighbour[half_face];
        if (neighbour >= 0) {
            return face.equation();
        }
        const bool is_given = plain.medium.boundaries.kind(~neighbour) == BoundaryKind::dirichlet;
        return GradientEquation::towards(is_given ? face.span : face.span + face.skew());
    }

    // Both cells of a face must find the same bits.
    FLUXMARCH_INLINE double mean_across(const TensorFace& face, Id half_face) const {
        const MeshMedium& medium = plain.medium;
        if (medium.neighbour[half_face] < 0) {
            return face.own.across;
        }
        const double weighted = face.share * face.other.across +
                                static_cast<double>(medium.share[medium.twin[half_face]]) * face.own.across;
        return weighted > 0
                   ? min(face.own.across, face.other.across) * (max(face.own.across, face.other.across) / weighted)
                   : 0;
    }

    FLUXMARCH_INLINE void operator()(Index cell) const {
        const ListPlaces half_faces = plain.medium.half_faces_of[cell];
        Matrix<double> matrix{};
        for (const Id half_face : half_faces) {
            add_square(matrix, 1.0, equation_of(face_of(cell, half_face), half_face).direction);
        }
        matrix = pseudo_inverse(matrix);
        const double margin = plain.medium.neighbour[half_faces.back()] < 0 ? TensorFace::gain_at_boundary : 1;
        for (const Id half_face : half_faces) {
            const TensorFace face = face_of(cell, half_face);
            const GradientEquation equation = equation_of(face, half_face);
            plain.put_weight(half_face, equation.scale * times(matrix, equation.direction));
            plain.put_weighted_tangent(half_face,
                                       (plain.medium.neighbour[half_face] >= 0 ? face.own_weight() : 1) * face.skew());
            conductance[half_face] =
                static_cast<Real>(static_cast<double>(coupling[half_face]) * mean_across(face, half_face));
            double needed = 0;
            for (const Id side : half_faces) {
                needed = max(face_of(cell, side).gain_for(face.skew()), needed);
            }
            gain[half_face] = static_cast<Real>(margin * needed);
        }
    }
};

}  // namespace fluxmarch
