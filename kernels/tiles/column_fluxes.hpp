// The flux through a face, from cells that lie in a thread's registers.
#pragma once

#include "kernels/numerics/fluxes/convection.hpp"
#include "kernels/numerics/reconstruction/cell_frame.hpp"
#include "kernels/tiles/launch.hpp"

namespace fluxmarch {

// One field's values at the lower and upper face of the middle one of five cells.
inline FLUXMARCH_OUTLINE FaceStates<Real> reconstruct_cell(ConvectionKind convection, int limiter,
                                                           bool has_classic_weights, bool is_in_waves,
                                                           Array<Real, 5> cells, Stretch<Real> stretch) {
    Scheme scheme;
    scheme.convection = convection;
    scheme.limiter = limiter;
    scheme.has_classic_weights = has_classic_weights;
    scheme.is_in_waves = is_in_waves;
    const UnevenSpacing<Real> spacing{stretch, {stretch.ahead, stretch.behind}};
    // A stencil reads both of its sides, though only one is used.
    const auto around = [&](int face) {
        return stencil_of([&cells, face](int offset) { return cells[clamp(face + offset, 0, 4)]; }, OpenRoom{},
                          spacing);
    };
    return with_reconstruction<Real>(scheme, [&](auto method) {
        return FaceStates<Real>{method.face_value(around(2).side(false)), method.face_value(around(3).side(true))};
    });
}

// A kernel for one kind of reconstruction is plain: it serves even grids of uniform density, with narrow diffusion, no
// gravity and the law's default flux. That spares it most choices, and the registers of the longest flux.
template <class ItsLaw, Methods Among>
struct ColumnFluxes {
    using Law = ItsLaw;
    using State = typename Law::State;
    using Fluxes = typename Law::Fluxes;
    using Face = typename AxisView<Law>::Face;
    using Method = ChosenMethod<Real, Among>;

    static constexpr bool is_plain = Among != Methods::any;
    using Riemann = std::conditional_t<is_plain, typename Law::Riemanns::First, CalledRiemann>;
    static constexpr int radius = Method::radius;
    // A law with a primitive form seldom diffuses, and its flux needs all the registers.
    static constexpr bool may_diffuse = !is_plain || !Law::has_primitive_form;
    static constexpr bool may_have_term = Law::has_nonconservative_term || (!is_plain && may_have_cell_term<Law>);
    // Whether each cell is reconstructed to both of its faces at once. If not, a face looks at all its stencil.
    static constexpr bool is_by_cells = !Law::is_scalar || (Among == Methods::muscl && !Law::is_linear);

    struct Cell {
        State state;
        Real auxiliary;
    };
    // The cells around a face. The one on its right is the present cell, at `radius`.
    using Window = Array<Cell, 2 * radius>;

    // A cell's states at its two faces.
    struct Edges {
        State lower;
        State upper;
        // True if both are known to be admissible.
        bool is_safe;
    };
    // The one that faces the next cell.
    struct Edge {
        State state;
        bool is_safe;
    };

    // What one face leaves for the next.
    struct Carried {
        Edge edge;
        Fluxes flux;
    };

    Law law;
    Convection<Method, Riemann> convection;
    // As in SafeChange.
    Array<Real, max(Law::fields, 1)> safe_shares{};

    ColumnFluxes(const Law& its_law, const Scheme& scheme) : law(its_law), convection{{scheme}, {}} {
        if constexpr (!is_plain) {
            convection.riemann = {scheme.riemann};
        } else if constexpr (Law::has_safe_changes) {
            for (int field = 0; field < Law::fields; ++field) {
                safe_shares[field] = law.safe_change(field).share;
            }
        }
    }

    // `reaches` says whether the cell and those beside it lie within the ghost layers.
    FLUXMARCH_INLINE Edges edges(const Window& cells, const Medium& medium, const AxisFaces& faces, Index at,
                                 bool reaches) const {
        if constexpr (is_plain) {
            return Limiters::visit(convection.method.scheme.limiter,
                                   [&](auto limiter) { return edges_of_one_slope(cells, limiter); });
        } else {
            Stretch<Real> stretch{1, 1};
            if (const Real* const inverse = faces.inverse_width.values;
                inverse != nullptr && medium.grid.radius > 1 && reaches) {
                stretch = Stretch<Real>::of(inverse[at - faces.stride], inverse[at], inverse[at + faces.stride]);
            }
            if constexpr (has_cell_frames<Law>) {
                if (convection.method.scheme.is_in_waves || feels_gravity(law)) {
                    // The widths have only the ghost cells that the scheme's own stencil needs.
                    const int reach = medium.grid.radius - 1;
                    return edges_in_frame(cells, stretch, [&](int offset) {
                        return reaches || faces.inverse_width.values == nullptr
                                   ? faces.fall(at + clamp(offset, -reach, reach) * faces.stride)
                                   : Real(0);
                    });
                }
            }
            return chosen_edges([&](int offset) -> const State& { return cells[radius + offset].state; }, stretch);
        }
    }

    // Where cells are reconstructed. `left` is of the cell before the present one.
    FLUXMARCH_INLINE Fluxes flux(const Window& cells, const Edge& left, const Edges& own, const AxisView<Law>& view,
                                 const AxisFaces& faces) const {
        Face face = view.face(faces.speed.scale);
        face.auxiliary = max(cells[radius - 1].auxiliary, cells[radius].auxiliary);
        FaceStates<State> states{left.state, own.lower};
        if (!Law::is_scalar && !(left.is_safe && own.is_safe)) {
            make_admissible(face, states, {cells[radius - 1].state, cells[radius].state});
        }
        return riemann_flux(face, convection.riemann, states, {cells[radius - 1].state, cells[radius].state});
    }

    // Elsewhere.
    FLUXMARCH_INLINE Real flux(const Window& cells, const Medium& medium, const Face& face, int axis, Index at) const {
        const auto values = [&](int offset) { return cells[radius + offset].state; };
        if constexpr (is_plain) {
            return convection.method.flux(face, convection.riemann, stencil_of(values));
        } else {
            return convection.method.flux(face, convection.riemann,
                                          stencil_of(values, OpenRoom{}, medium.spacing(axis, at)));
        }
    }

    FLUXMARCH_INLINE void add_diffusion(const Window& cells, const Medium& medium, const AxisView<Law>& view,
                                        const AxisFaces& faces, Index at, Fluxes& fluxes) const {
        law.for_each_field([&](int field) {
            const auto values = [&](int offset) { return entry(cells[radius + offset].state, field); };
            Real conductance =
                faces.conductance[at + (Law::is_scalar ? 0 : view.place(field) * medium.conductance_stride)];
            if constexpr (!is_plain && Law::is_scalar) {
                entry(fluxes, field) += medium.diffusion.flux(conductance, view.face(faces.speed[at]), values);
            } else {
                if constexpr (Among == Methods::first_order) {
                    conductance =
                        medium.diffusion.weighted(conductance, view.face(faces.speed[at]), values(-1), values(0));
                }
                entry(fluxes, field) += Diffusion<Real>::narrow_flux(conductance, values(-1), values(0));
            }
        });
    }

private:
    template <class States>
    FLUXMARCH_INLINE Edges chosen_edges(const States& states, Stretch<Real> stretch) const {
        Edges both{law.zeros(), law.zeros(), false};
        const Scheme& scheme = convection.method.scheme;
        law.for_each_field([&](int field) {
            const auto value = [&](int offset) { return states(offset)[field]; };
            const FaceStates<Real> at_faces =
                reconstruct_cell(scheme.convection, scheme.limiter, scheme.has_classic_weights, scheme.is_in_waves,
                                 {{value(-2), value(-1), value(0), value(1), value(2)}}, stretch);
            both.lower[field] = at_faces.left;
            both.upper[field] = at_faces.right;
        });
        return both;
    }

    template <class Falls>
    FLUXMARCH_INLINE Edges edges_in_frame(const Window& cells, Stretch<Real> stretch, const Falls& falls) const {
        const Cell& own = cells[radius];
        const CellFrame<Law, decltype(Face::normal)> frame{law, {}, convection.method.scheme.is_in_waves, own.state};
        const auto differences =
            frame.template differences<2>([&](int offset) { return cells[radius + offset].state; }, falls);
        const Edges changes =
            chosen_edges([&](int offset) -> const State& { return differences[2 + offset]; }, stretch);
        const auto edge = [&](const State& change) {
            return law.state_from([&](int field) { return own.state[field] + change[field]; });
        };
        return {edge(frame.left(changes.lower, -falls(0))), edge(frame.left(changes.upper, falls(0))), false};
    }

    template <class Limiter>
    FLUXMARCH_INLINE Edges edges_of_one_slope(const Window& cells, Limiter /*limiter*/) const {
        const Cell& own = cells[radius];
        Edges both{own.state, own.state, Law::has_safe_changes};
        law.for_each_field([&](int field) {
            const Real value = entry(own.state, field);
            const Real behind = value - entry(cells[radius - 1].state, field);
            const Real ahead = entry(cells[radius + 1].state, field) - value;
            const Real change = Limiter::change(behind, ahead);
            entry(both.lower, field) -= Limiter::is_symmetric ? change : Limiter::change(ahead, behind);
            entry(both.upper, field) += change;
            if constexpr (Law::has_safe_changes) {
                const int scale = law.safe_change(field).scale;
                const Real size = scale < Law::fields ? own.state[min(scale, Law::fields - 1)] : own.auxiliary;
                both.is_safe &= Limiter::is_symmetric && magnitude(change) < safe_shares[field] * size;
            }
        });
        return both;
    }
};

}  // namespace fluxmarch
