// An unstructured mesh, which reconstructs from least-squares gradients.
#pragma once

#include "host/reference/space.hpp"
#include "kernels/numerics/fluxes/bounded_diffusion.hpp"

namespace fluxmarch::reference {

class MeshSpace final : public Space {
public:
    MeshSpace(const Case& description, const BoundaryMap& map);

private:
    struct HalfFace {
        Id face;
        bool from_right;
    };

    // A point of a cell's least-squares fit. A cell that shares several vertices is listed as often.
    struct Neighbour {
        Id cell;
        Point offset;
    };

    struct Slope {
        Point gradient{};
        double lowest = 0;
        double highest = 0;
        double scale = 1;
    };

    const FaceView& view(Id face, bool from_right = false) const { return views_[face][from_right ? 1 : 0]; }
    Id cell_of(Id face, bool from_right) const { return from_right ? faces_[face].right : faces_[face].left; }
    const Slope& slope_of(Id cell, int field) const { return slopes_[Index{cell} * field_count + field]; }
    ScalarRules rules_of(Id face, int field) const { return ScalarRules(setting_of(faces_[face], field)); }

    // mesh_space.cpp
    double change_to_face(Id face, bool from_right, int field) const;
    FaceStates<double> reconstruct(Id face, int field) const override;
    FaceStencil stencil(Id face, int field) const override;
    void reconstruct_in_frame(Id face, bool from_right, double* state) const override;
    bool is_first_order(Id number, int field) const override;
    Point face_centre(Id face) const override { return mesh_.centre_of(face); }
    double face_mean(const Expression& expression, Id face, Arguments& at) const override {
        return sampler_.shape_mean(expression, mesh_.face_shapes, face, at);
    }
    double stream_velocity(Id face) override;
    double inner_flow(const BoundaryFace& boundary) const override;
    Arguments source_arguments(Id cell) const override;

    // mesh_gradients.cpp
    void list_neighbours();
    Slope fit_slope(Id cell, int field) const;
    void refresh_gradients() override;

    // mesh_predictor.cpp
    void predict_cells(const Fields& conserved) override;
    // Of a bounded scheme. It leaves the swing of a local step.
    double share_of(Id cell, int field, double drift);
    void predict(Id face, bool from_right, int first, double* state) const override;
    Fields midway_states() const override;

    // mesh_corrections.cpp
    void find_gains(int field);
    double gain(Id face, int field, bool from_right) const override { return gains_[from_right ? 1 : 0][face][field]; }
    double boundary_value(Id face, int field) const;
    double layer_of(Id cell, int field) const;
    LayeredFace layered_face(Id face, int field, bool from_right) const;
    TensorFace tensor_face(Id face, bool from_right) const;
    Point skew_of(Id face, bool from_right) const;
    GradientEquation equation_of(Id face, int field, bool from_right) const;
    void find_tensor_gains(int field);
    Point layered_gradient(Id cell, int field) const;
    void estimate_skews(int field);
    void limit_skews(int field);

    const FaceMesh& mesh_;
    List<Array<FaceView, 2>> views_;
    List<List<HalfFace>> faces_of_cells_;
    List<List<Neighbour>> neighbours_;
    List<Slope> slopes_;
    Array<Fields, 2> gains_;
    // Each side's part of a face's correction before the limiter, and how far each cell may rise and fall.
    Array<Fields, 2> estimates_;
    List<Headroom<double>> rooms_;
    // After half a step a face has the cell's state, this share of the change to it, and the drift.
    Fields shares_;
    Fields drifts_;
    Values initial_ranges_;
    double measure_ = 0;
};

}  // namespace fluxmarch::reference
