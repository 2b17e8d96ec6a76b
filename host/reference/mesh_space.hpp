// An unstructured mesh. Each face's flux is computed once and scattered to its two cells.
#pragma once

#include "host/reference/line_end.hpp"
#include "host/reference/space.hpp"
#include "host/reference/system_faces.hpp"
#include "kernels/numerics/fluxes/bounded_diffusion.hpp"

namespace fluxmarch::reference {

class MeshSpace final : public Space {
public:
    explicit MeshSpace(const Case& description);

    double move_to(Values& amounts, double time) override;
    Values cell_means(const CaseFormula& formula, double time) override;
    Values source_slopes() const override;
    Values add_inflows(Values& change) const override;
    void add_rates(CellRates& rates) const override;
    double wall_supply(double dt) const override;
    bool holds(std::size_t cell) const override { return is_held(static_cast<Id>(cell)); }

private:
    struct FaceState {
        // From the left cell, and from the right.
        std::array<FaceView, 2> views;
        // Of the whole face.
        double speed = 0;
        double diffusivity = 0;
        // Of bounded diffusion: the correction as the left cell sees it, and each side's gain.
        double correction = 0;
        std::array<double, 2> gains{};
        // At a wall.
        Side side;
        Id behind = no_id;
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

    // Of one field, as is all that is worked out from slopes.
    double q_of(Id cell, int field = 0) const { return q_.data()[field * mesh_.cells.count() + cell]; }
    const Slope& slope_of(Id cell, int field) const { return slopes_[field * mesh_.cells.count() + cell]; }
    // A system meets its walls' values through their fluxes alone, and takes its sources at the nodes.
    bool is_nodal() const { return mesh_.is_dual && !equation_.is_system(); }
    bool is_held(const FaceState& state) const { return is_nodal() && state.side.kind == BoundaryKind::dirichlet; }

    bool is_held(Id cell) const {
        return std::any_of(faces_of_cells_[cell].begin(), faces_of_cells_[cell].end(),
                           [&](const auto& entry) { return is_held(faces_[entry.first]); });
    }

    // mesh_space.cpp
    Nodes nodes_of(const Shapes& shapes, Id number) const;
    void sample_centres(const CaseFormula& formula, Values& values);
    Nodes source_nodes(Id cell) const;
    FieldValues source_q(Id cell) const;
    void refresh_given();
    double hold_nodes(Values& amounts) const;
    void refresh_dependent();
    double flow_through(Id face);

    template <class Law>
    LineEnd<Law> wall_of(Id face) const;

    // mesh_slopes.cpp
    void list_neighbours();
    void refresh_slopes();
    template <class Law>
    void fit_slope(Id cell, int field);
    double face_value(Id face, bool from_right, int field = 0) const;

    // mesh_corrections.cpp
    void find_correction_gains();
    double boundary_value(Id face) const;
    double layer_of(Id cell) const;
    LayeredFace layered_face(Id face, bool from_right) const;
    Point layered_gradient(Id cell) const;
    void refresh_corrections();

    // mesh_fluxes.cpp
    double skew_correction(Id face) const;
    std::vector<SystemFace> system_faces() const;
    template <class Law>
    bool is_anchored(Id cell, Id other) const;
    template <class Law>
    double flux_through(Id face) const;

    // mesh_rates.cpp
    template <class Law>
    void add_rates_of(CellRates& rates) const;

    const FaceMesh& mesh_;
    List<FaceState> faces_;
    List<List<std::pair<Id, bool>>> faces_of_cells_;
    List<List<Neighbour>> neighbours_;
    List<Slope> slopes_;
    Values initial_ranges_;
    double measure_ = 0;
};

template <class Law>
LineEnd<Law> MeshSpace::wall_of(Id face) const {
    const FaceState& state = faces_[face];
    const Id cell = mesh_.faces[face].left;
    double fastest = 0;
    for (const auto& entry : faces_of_cells_[cell]) {
        fastest = std::max(fastest, std::abs(faces_[entry.first].speed));
    }
    // A face of no area lets nothing through.
    const double area = length(state.views[0].area);
    if (area == 0) {
        return {{BoundaryKind::symmetry}, 0, 0, 1, 0, q_of(cell), q_of(cell)};
    }
    return {state.side,        state.speed / area, 0.01 * fastest / area, area / state.views[0].coupling,
            state.diffusivity, q_of(cell),         q_of(state.behind)};
}

}  // namespace fluxmarch::reference
