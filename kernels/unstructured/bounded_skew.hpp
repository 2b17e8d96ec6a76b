// The non-orthogonal corrections of bounded diffusion. A stage finds the values at the boundary, the extremes at each
// vertex and each cell's gradient, and then limits the correction of each face.
#pragma once

#include "kernels/unstructured/bounded_skew_kernels.hpp"
#include "kernels/unstructured/layout.hpp"
#include "kernels/unstructured/selection.hpp"
#include "kernels/unstructured/tensor_faces.hpp"

namespace fluxmarch {

class BoundedSkew {
public:
    // What conducts one field.
    struct Material {
        // The diffusivity of each cell if it may jump at faces, or else null.
        const Real* layers;
        TensorCells tensor;
        // Under a tensor they are filled here.
        Real* conductances;
    };

    // For one field. `medium` must have its twins and mirrors.
    BoundedSkew(const Executor& executor, const Problem& problem, const Layout& layout, const MeshMedium& medium,
                const Material& material);

    // It comes before all that reads the conductances.
    void follow_tensor() const;
    void update(const MeshMedium& medium, const ActiveCells& active) const;

    // For MeshMedium::skew and MeshMedium::skew_gain.
    const Real* skews() const { return skew_.data(); }
    const Real* gains() const { return gain_.data(); }

private:
    void set_up_stencils(const Problem& problem, int field, const Layout& layout);

    Executor executor_;
    // The geometry is kept only if the layers change in time.
    std::optional<FitGradientWeights> refit_;
    std::optional<FitTensorFaces> refit_tensor_;
    DeviceArray<Real> couplings_;
    VectorArray spans_;
    VectorArray tangents_;

    IdLists vertices_of_cell_;
    IdLists neighbours_of_vertex_;
    // As in VertexLists.
    List<Id> vertices_of_classes_;
    DeviceArray<Real> gain_;
    DeviceArray<Real> weights_;
    DeviceArray<Real> weighted_tangents_;
    DeviceArray<Real> boundary_q_;
    DeviceArray<ValueRange<Real>> ranges_;
    DeviceArray<Headroom<Real>> rooms_;
    DeviceArray<Real> estimate_;
    DeviceArray<Real> skew_;
    SkewPass pass_{};
};

}  // namespace fluxmarch
