// All that the kernels of one stage read on an unstructured mesh. Speeds, conductances and fluxes are those of whole
// faces, and point out of the cell that owns the half-face.
#pragma once

#include "kernels/boundaries/boundary.hpp"
#include "kernels/numerics/equations/system.hpp"
#include "kernels/portable/tabulate.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

struct BoundaryFace {
    Id cell;
    Id half_face;
    Id behind;
    Real area;
    Real distance;
};

struct MeshMedium {
    Index cells = 0;
    // The first ones. The others are a halo.
    Index owned_cells = 0;
    bool is_dual = false;
    const Id* first_half_face = nullptr;
    // The cell across each half-face, or ~boundary.
    const Id* neighbour = nullptr;
    const Real* inverse_volume = nullptr;

    Real* q = nullptr;
    // A system's fields lie `field_size` apart among the cells, and one count apart among the half-face-faces and the
    // boundaries.
    SystemChoice<Real> system;
    Index field_size = 0;
    Index half_faces = 0;
    Real* products = nullptr;

    // For a system: outward, and as long as the face is large.
    Vectors areas;
    Coefficient density;
    Coefficient source;
    Coefficient source_slope;
    // Null without a flow, and without diffusion.
    const Real* speed = nullptr;
    const Real* conductance = nullptr;
    Diffusion<Real> diffusion;

    // What the gradients give each half-face, if the scheme needs it. `state` is muscl's value at the face, or the
    // sensor's value behind the cell. `skew` is this side's part of the non-orthogonal correction, in units of q.
    const Real* state = nullptr;
    const Real* skew = nullptr;
    // Under bounded diffusion, the most that a half-face's correction adds to its conductance, as a multiple of it.
    const Real* skew_gain = nullptr;
    const Id* twin = nullptr;
    // FaceView::share, for the sensor, central-nodal and a diffusivity that varies.
    const Real* share = nullptr;

    Index boundary_count = 0;
    const BoundaryFace* boundary_faces = nullptr;
    BoundaryData boundaries;
    Real* boundary_flux = nullptr;

    FLUXMARCH_INLINE Real speed_of(Id half_face) const { return speed != nullptr ? speed[half_face] : Real(0); }
    FLUXMARCH_INLINE Real conductance_of(Id half_face) const {
        return conductance != nullptr ? conductance[half_face] : Real(0);
    }

    FLUXMARCH_INLINE UnevenSpacing<Real> spacing(Id half_face) const {
        return {{1, 2 * share[half_face]}, {1, 2 * share[twin[half_face]]}};
    }

    FLUXMARCH_INLINE FaceCondition boundary(Index number) const {
        const BoundaryFace place = boundary_faces[number];
        const BoundaryKind kind = boundaries.kind(number);
        return {kind,
                boundaries.value[number] * (kind == BoundaryKind::flux ? place.area : Real(1)),
                boundaries.coefficient[number] * place.area,
                place.distance,
                conductance_of(place.half_face),
                boundaries.eases_outlets};
    }

    // A node of a dual mesh holds the value of its dirichlet boundaries.
    FLUXMARCH_INLINE bool holds_node(Index boundary) const {
        return is_dual && boundaries.kind(boundary) == BoundaryKind::dirichlet;
    }

    FLUXMARCH_INLINE bool is_held(Id cell) const {
        bool holds = false;
        for (Id half_face = first_half_face[cell + 1] - 1;
             half_face >= first_half_face[cell] && neighbour[half_face] < 0; --half_face) {
            holds = holds || holds_node(~neighbour[half_face]);
        }
        return holds;
    }

    // What a boundary's speed is judged against. A boundary may be far smaller than the cell's other faces, and still
    // be an inlet.
    FLUXMARCH_INLINE Real inner_speed(Id cell) const {
        Real fastest = 0;
        for (Id half_face = first_half_face[cell]; half_face < first_half_face[cell + 1]; ++half_face) {
            fastest = max(magnitude(speed_of(half_face)), fastest);
        }
        return Real(0.01) * fastest;
    }

    template <class Law>
    FLUXMARCH_INLINE Mirror mirror(Index number) const {
        const BoundaryFace place = boundary_faces[number];
        return boundary(number).mirror(Law{speed_of(place.half_face)}, inner_speed(place.cell), q[place.behind],
                                       q[place.cell]);
    }

    // Whether a boundary copies the cell in, and the other cell lies opposite that boundary or none does.
    template <class Law>
    FLUXMARCH_INLINE bool copies_towards(Id cell, Id other) const {
        bool copies = false;
        for (Id half_face = first_half_face[cell + 1] - 1;
             half_face >= first_half_face[cell] && neighbour[half_face] < 0; --half_face) {
            const Id behind = boundary_faces[~neighbour[half_face]].behind;
            copies = copies ||
                     ((behind == other || behind == cell) &&
                      boundary(~neighbour[half_face]).copies_in(Law{speed[half_face]}, inner_speed(cell), q[cell]));
        }
        return copies;
    }
};

}  // namespace fluxmarch
