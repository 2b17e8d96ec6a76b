// All that the kernels of one stage read on an unstructured mesh. Speeds, conductances and fluxes are those of whole
// faces, and point out of the cell that owns the half.
#pragma once

#include "kernels/boundaries/wall.hpp"
#include "kernels/fields/grid.hpp"
#include "kernels/systems/system.hpp"
#include "kernels/unstructured/tabulate.hpp"

namespace fluxmarch {

struct MeshWall {
    Id cell;
    Id half;
    Id behind;
    Real area;
    Real distance;
};

struct MeshMedium {
    Index cells = 0;
    // The first ones. The others are a halo.
    Index owned_cells = 0;
    bool is_dual = false;
    const Id* first_half = nullptr;
    // The cell across each half, or ~wall.
    const Id* neighbour = nullptr;
    const Real* inverse_volume = nullptr;

    Real* q = nullptr;
    // A system's fields lie `field_size` apart among the cells, and one count apart among the halves and the walls.
    SystemChoice<Real> system;
    Index field_size = 0;
    Index halves = 0;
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

    // What the gradients give each half, if the scheme needs it. `state` is muscl's value at the face, or the sensor's
    // value behind the cell. `skew` is this side's part of the non-orthogonal correction, in units of q.
    const Real* state = nullptr;
    const Real* skew = nullptr;
    // Under bounded diffusion, the most that a half's correction adds to its conductance, as a multiple of it.
    const Real* skew_gain = nullptr;
    const Id* twin = nullptr;
    // FaceView::share, for the sensor, central-nodal and a diffusivity that varies.
    const Real* share = nullptr;

    Index wall_count = 0;
    const MeshWall* wall_places = nullptr;
    WallData walls;
    Real* wall_flux = nullptr;

    FLUXMARCH_INLINE Real speed_of(Id half) const { return speed != nullptr ? speed[half] : Real(0); }
    FLUXMARCH_INLINE Real conductance_of(Id half) const { return conductance != nullptr ? conductance[half] : Real(0); }

    FLUXMARCH_INLINE UnevenSpacing<Real> spacing(Id half) const {
        return {{1, 2 * share[half]}, {1, 2 * share[twin[half]]}};
    }

    FLUXMARCH_INLINE Wall wall(Index number) const {
        const MeshWall place = wall_places[number];
        const BoundaryKind kind = walls.kind(number);
        return {kind,
                walls.value[number] * (kind == BoundaryKind::flux ? place.area : Real(1)),
                walls.coefficient[number] * place.area,
                place.distance,
                conductance_of(place.half),
                walls.eases_outlets};
    }

    // A node of a dual mesh holds the value of its dirichlet walls.
    FLUXMARCH_INLINE bool holds_node(Index wall) const {
        return is_dual && walls.kind(wall) == BoundaryKind::dirichlet;
    }

    FLUXMARCH_INLINE bool is_held(Id cell) const {
        bool holds = false;
        for (Id half = first_half[cell + 1] - 1; half >= first_half[cell] && neighbour[half] < 0; --half) {
            holds = holds || holds_node(~neighbour[half]);
        }
        return holds;
    }

    // What a wall's speed is judged against. A wall may be far smaller than the cell's other faces, and still be an
    // inlet.
    FLUXMARCH_INLINE Real inner_speed(Id cell) const {
        Real fastest = 0;
        for (Id half = first_half[cell]; half < first_half[cell + 1]; ++half) {
            fastest = max(magnitude(speed_of(half)), fastest);
        }
        return Real(0.01) * fastest;
    }

    template <class Law>
    FLUXMARCH_INLINE Mirror mirror(Index number) const {
        const MeshWall place = wall_places[number];
        return wall(number).mirror(Law{speed_of(place.half)}, inner_speed(place.cell), q[place.behind], q[place.cell]);
    }

    // Whether a wall copies the cell in, and the other cell lies opposite that wall or none does.
    template <class Law>
    FLUXMARCH_INLINE bool copies_towards(Id cell, Id other) const {
        bool copies = false;
        for (Id half = first_half[cell + 1] - 1; half >= first_half[cell] && neighbour[half] < 0; --half) {
            const Id behind = wall_places[~neighbour[half]].behind;
            copies = copies || ((behind == other || behind == cell) &&
                                wall(~neighbour[half]).copies_in(Law{speed[half]}, inner_speed(cell), q[cell]));
        }
        return copies;
    }
};

}  // namespace fluxmarch
