// All that the kernels of one stage read of a group of fields on an unstructured mesh. Speeds, conductances and fluxes
// are those of whole faces, and point out of the cell that owns the half-face.
#pragma once

#include "kernels/numerics/boundaries/boundary.hpp"
#include "kernels/numerics/equations/law.hpp"
#include "kernels/portable/tabulate.hpp"
#include "kernels/state/field_group.hpp"

namespace fluxmarch {

struct BoundaryFace {
    Id cell;
    Id half_face;
    Id behind;
    Real area;
    Real distance;
};

// They are a cell's last half-faces.
FLUXMARCH_CALLS_EITHER
template <class Visit>
FLUXMARCH_INLINE void for_each_boundary_half_face(const ListPlaces& of_cell, const Id* neighbours, const Visit& visit) {
    for (Id half_face = of_cell.back(); half_face >= of_cell.first && neighbours[half_face] < 0;
         half_face -= slice_width) {
        visit(half_face);
    }
}

// In arrays over half-faces, or over boundary faces, one field follows another.
struct MeshMedium : FieldGroup {
    Index cells = 0;
    // The first ones. The others are a halo.
    Index owned_cells = 0;
    Index half_faces = 0;
    // As in Problem.
    bool holds_nodes = false;
    SlicedLists half_faces_of;
    int most_faces_of_a_cell = 0;
    // 0 if they differ.
    int faces_of_each_cell = 0;
    // On a CPU, a flag for each stretch of so many cells.
    static constexpr Index cells_of_a_flag = 64;
    const bool* touches_boundary = nullptr;
    // The cell across each half-face, or ~boundary face.
    const Id* neighbour = nullptr;
    const Real* inverse_volume = nullptr;

    // For a law that follows no flow: outward, and as long as the face is large.
    Vectors areas;
    // As in CellFaces. Null without gravity.
    const Real* falls = nullptr;
    // In a split step's convection, the cells' states after half of it, if a cell term needs them. Else null.
    const Real* midway = nullptr;
    // Null without a flow, and without diffusion.
    const Real* speed = nullptr;
    const Real* conductance = nullptr;

    // What the gradients give each half-face, if the scheme needs it. `state` is muscl's value at the face, or the
    // sensor's value behind the cell. `skew` is this side's part of the non-orthogonal correction, in units of q.
    const Real* state = nullptr;
    const Real* skew = nullptr;
    // Under bounded diffusion, the most that a half-face's correction adds to its conductance, as a multiple of it.
    const Real* skew_gain = nullptr;
    // As in Layout.
    const Id* twin = nullptr;
    // FaceView::share, for the sensor, central-nodal and a diffusivity that varies.
    const Real* share = nullptr;

    const BoundaryFace* boundary_faces = nullptr;
    Real* boundary_flux = nullptr;
    // Of a scalar law's boundary policy, where the gradients and the scheme need them. Else null.
    Mirror<Real>* mirrors = nullptr;
    bool* copies_in = nullptr;

    template <bool MayRest = true, class Law>
    FLUXMARCH_INLINE FaceOf<Law> face_law(const Law& law, Index half_face) const {
        if constexpr (Law::follows_flow) {
            return {law, {!MayRest || speed != nullptr ? speed[half_face] : Real(0)}};
        } else if constexpr (Law::is_scalar) {
            return {law, {areas[half_face]}};
        } else {
            const Triple<Real> vector =
                Law::fields == any_count ? areas[half_face] : areas.in<Law::dimension>(half_face);
            const Real area = length(vector);
            // A dual may have faces of no area, which have no normal either.
            return {law, {(area > 0 ? 1 / area : Real(0)) * vector}, area};
        }
    }

    FLUXMARCH_INLINE Real fall(Index half_face) const { return falls != nullptr ? falls[half_face] : Real(0); }

    // The states that cell terms take.
    FLUXMARCH_INLINE const Real* term_states() const { return midway != nullptr ? midway : q; }

    FLUXMARCH_INLINE Real conductance_of(Id half_face, int field = 0) const {
        return conductance != nullptr ? conductance[field * conductance_stride + half_face] : Real(0);
    }

    FLUXMARCH_INLINE UnevenSpacing<Real> spacing(Id half_face) const {
        return {{1, 2 * share[half_face]}, {1, 2 * share[twin[half_face]]}};
    }

    // Calls visit(boundary face) for those of a cell.
    template <class Visit>
    FLUXMARCH_INLINE void for_each_boundary_face(Index cell, const Visit& visit) const {
        for_each_boundary_half_face(half_faces_of[cell], neighbour,
                                    [&](Id half_face) { visit(~neighbour[half_face]); });
    }

    FLUXMARCH_INLINE bool holds_node(Index boundary) const {
        return holds_nodes && boundaries.kind(boundary) == BoundaryKind::dirichlet;
    }

    FLUXMARCH_INLINE bool is_held(Index cell) const {
        bool holds = false;
        for_each_boundary_face(cell, [&](Id boundary) { holds = holds || holds_node(boundary); });
        return holds;
    }
};

// Gives each field's condition at one boundary face.
struct MeshConditions {
    const MeshMedium& medium;
    Index number;

    FLUXMARCH_INLINE FaceCondition<Real> operator()(int field) const {
        const BoundaryFace place = medium.boundary_faces[number];
        return medium.boundaries.condition(number, field, place.area, place.distance,
                                           medium.conductance_of(place.half_face, field));
    }
};

}  // namespace fluxmarch
