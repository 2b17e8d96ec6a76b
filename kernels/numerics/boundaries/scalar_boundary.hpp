// The boundary policy of a scalar law: ghost cells mirror about the value at the face, and the flux is the scheme's
// own.
#pragma once

#include "kernels/numerics/boundaries/condition.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"
#include "kernels/numerics/maths/vectors.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"

namespace fluxmarch {

template <class T>
struct Mirror {
    // The value at the face.
    T face;
    // How far a bounded scheme may move the boundary cell on the way to its other face.
    T room;
    // False where the face only continues the slope inside.
    bool is_given = true;
    // Where the flow enters and brings only what the cell already has.
    bool is_blind_inlet = false;
};

template <class Face>
class ScalarBoundary {
public:
    using T = typename Face::T;

    template <class Conditions>
    FLUXMARCH_INLINE ScalarBoundary(const Face& face, const Conditions& condition_of, const BoundaryCells<T, T>& cells)
        : face_(face),
          condition_(condition_of(0)),
          cell_(cells.cell),
          inner_(cells.inner),
          speed_(face.wave_speed(cells.cell)),
          is_inflow_(enters(cell_, cells.inner_flow) ||
                     (condition_.kind == BoundaryKind::dirichlet &&
                      enters(T(0.5) * (cell_ + condition_.value), cells.inner_flow))),
          mirror_(find_mirror()) {}

    template <class Conditions>
    FLUXMARCH_INLINE static T outside(const Face& face, const Conditions& condition_of, T cell) {
        return condition_of(0).outside(face.wave_speed(cell) < 0, cell);
    }

    FLUXMARCH_INLINE const Mirror<T>& mirror() const { return mirror_; }
    FLUXMARCH_INLINE T room() const { return mirror_.room; }

    template <class Inside>
    FLUXMARCH_INLINE T ghost(int layer, const Inside& inside) const {
        return 2 * mirror_.face - inside(layer - 1);
    }

    // Whether the flow brings in a copy of the cell, at a cell Peclet number clearly above 2.
    FLUXMARCH_INLINE bool copies_in() const {
        const BoundaryKind kind = condition_.kind;
        return (kind == BoundaryKind::outflow || (kind == BoundaryKind::neumann && condition_.value == 0)) &&
               is_inflow_ && -speed_ > T(1.001) * condition_.conductance;
    }

    // For diffusion alone, the face is that of a law at rest.
    template <class Convection, class AtFace>
    FLUXMARCH_INLINE T outward_flux(const Convection& convection, const Diffusion<T>& diffusion,
                                    const AtFace& /*at_face*/, Terms terms = Terms::all) const {
        const auto [kind, value, coefficient, distance, felt, eases_outlet] = condition_;
        const T conductance = terms == Terms::convection ? T(0) : felt;
        if (kind == BoundaryKind::flux || kind == BoundaryKind::symmetry) {
            return kind == BoundaryKind::flux ? -value : 0;
        }
        const T beyond = condition_.outside(speed_ < 0, cell_);
        if (kind == BoundaryKind::neumann) {
            return face_.flux(beyond) - conductance * distance * value;
        }
        BoundaryStencil<T> stencil{cell_, cell_, cell_, beyond, false};
        if (kind == BoundaryKind::dirichlet) {
            stencil = {inner_, cell_, mirror_.face, value, felt > 0};
        } else if (kind == BoundaryKind::robin) {
            stencil = {inner_, cell_, beyond, beyond, true};
        }
        const T convective = convection.method.boundary_flux(face_, convection.riemann, stencil);
        if (kind == BoundaryKind::robin) {
            return through_robin(convective, beyond, conductance) +
                   conductance * condition_.robin_share() * (cell_ - value);
        }
        return kind == BoundaryKind::dirichlet
                   ? convective + diffusion.boundary_flux(conductance, face_, inner_, cell_, value)
                   : convective;
    }

private:
    // Along a streamline the speed is round-off of either sign, which must not choose the ghost cells.
    FLUXMARCH_INLINE bool enters(T q, [[maybe_unused]] T inner_flow) const {
        if constexpr (Face::Law::follows_flow) {
            return magnitude(face_.normal.speed) > T(1e-3) * magnitude(inner_flow) && face_.wave_speed(q) < 0;
        } else {
            T size = 0;
            FLUXMARCH_KEEP_LOOP
            for (int axis = 0; axis < 3; ++axis) {
                size += magnitude(face_.law.wave_speed(q, decltype(Face::normal)::along_axis(axis, 1)));
            }
            return face_.wave_speed(q) < T(-1e-5) * size * length(face_.normal.normal);
        }
    }

    FLUXMARCH_INLINE Mirror<T> find_mirror() const {
        const auto [kind, value, coefficient, distance, conductance, eases_outlet] = condition_;
        if (kind == BoundaryKind::dirichlet && !is_inflow_) {
            const T continued = cell_ + T(0.5) * (cell_ - inner_);
            if (conductance == 0) {
                // Inviscid outflow: ignore the Dirichlet value and take no slope.
                return {continued, 0, false};
            }
            if (eases_outlet && speed_ > conductance) {
                return {continued + (value - continued) * (conductance / speed_), 0};
            }
        }
        T face = condition_.outside(is_inflow_, cell_);
        if (kind == BoundaryKind::flux && Face::Law::is_linear && is_inflow_) {
            face = (value + conductance * cell_) / (conductance - speed_);
        } else if (kind == BoundaryKind::flux && conductance > 0) {
            // Diffusion carries what the flow does not. Where it is too weak for that, the face goes back to its cell.
            face = cell_ + (value + face_.flux(cell_)) / (conductance + speed_ * (speed_ / conductance));
        }
        return {face, magnitude(face - cell_), true,
                is_inflow_ && (kind == BoundaryKind::outflow || kind == BoundaryKind::neumann)};
    }

    // The flow carries the face's value. Where it leaves faster than diffusion acts, that would make new extrema,
    // so it then carries no more than the scheme itself would, or than diffusion makes up for.
    FLUXMARCH_INLINE T through_robin(T of_scheme, T at_face, T conductance) const {
        const T diffused = conductance * magnitude(at_face - cell_);
        const T of_cell = face_.flux(cell_);
        return clamp(face_.flux(at_face), min(of_scheme, of_cell - diffused), max(of_scheme, of_cell + diffused));
    }

    Face face_;
    FaceCondition<T> condition_;
    T cell_;
    T inner_;
    T speed_;
    bool is_inflow_;
    Mirror<T> mirror_;
};

}  // namespace fluxmarch
