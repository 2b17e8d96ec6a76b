// The few loops of a CPU's sweep that depend on the law and the scheme.
#pragma once

#include <utility>

#include "kernels/cartesian/cell_kernel.hpp"
#include "kernels/cartesian/folded_rows.hpp"
#include "kernels/numerics/fluxes/convection.hpp"

namespace fluxmarch {

// Where a thread keeps rows of limited slopes, so that both faces of a cell can use one.
struct SlopeRows {
    Real* lower;
    Real* upper;
    Real* along_x;
    // For a system, whose rows hold the values at faces.
    Real* spare;
    // From a row of one field to that of the next, here and among the fluxes.
    Index to_next_field;
    // What the fluxes are for, so that its arrays can be fetched early.
    const StageUpdate* update;
    // The index of the first cell of `upper`.
    Index upper_first = -1;
    bool is_upper_gentle = false;
};

class SchemeLoops {
public:
    SchemeLoops() = default;
    SchemeLoops(const SchemeLoops&) = delete;
    SchemeLoops& operator=(const SchemeLoops&) = delete;
    virtual ~SchemeLoops() = default;

    virtual int flux_count() const { return 1; }

    // The convective fluxes of `count` faces in a row, from index `first` on.
    virtual void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                         SlopeRows& slopes) const = 0;

    // Whether the rest may be called, given constant coefficients.
    virtual bool folds(const Medium& /*medium*/) const { return false; }
    virtual void fold_axis(const SweepPass& /*pass*/, int /*axis*/, FoldedStencil& /*stencil*/) const {}
    virtual void update_one_by_one(const SweepPass& /*pass*/, const Block& /*block*/) const {}
};

std::unique_ptr<SchemeLoops> make_advection_loops(const Scheme& scheme);

template <class Convection>
inline constexpr bool has_fixed_weights = Convection::radius == 1;

template <class Riemann>
inline constexpr bool has_fixed_weights<Wide<Riemann, Real, false>> = true;

template <class Convection>
inline constexpr bool has_one_slope = false;

template <class Riemann, class Limiter>
inline constexpr bool has_one_slope<Muscl<Riemann, Limiter>> = Limiter::is_symmetric;

template <class Law, class Convection>
class ComposedLoops final : public SchemeLoops {
public:
    explicit ComposedLoops(const Convection& scheme) : scheme_(scheme) {}

    void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                 [[maybe_unused]] SlopeRows& slopes) const override {
        if constexpr (!Law::is_linear && has_one_slope<Convection>) {
            if (axis < 2 && medium.volumes == nullptr) {
                convect_with_shared_slopes(scheme_, medium, axis, first, count, fluxes, slopes);
                return;
            }
        }
        const Convection scheme = scheme_;
        const Real* const q = medium.q + first;
        const Index stride = medium.grid.stride[axis];
        const ScaledField speed = medium.speed[axis];
        if (Convection::radius > 1 && medium.inverse_width[axis].values != nullptr) {
            const Real* const inverse_width = medium.inverse_width[axis].values + first;
            for_lanes(count, [=](int face) {
                fluxes[face] = scheme.flux(Law{speed[first + face]}, StridedCells<Real>{q + face, stride}, OpenRoom{},
                                           UnevenSpacing<Real>::from(StridedCells<Real>{inverse_width + face, stride}));
            });
        } else if (speed.values == nullptr) {
            // The axis is turned to run with the flow, so that the loop has no side to choose.
            const Real* const ahead = speed.scale < 0 ? q - stride : q;
            const Index onward = speed.scale < 0 ? -stride : stride;
            const Real scale = speed.scale / unit_law.speed;
            for_lanes(count, [=](int face) {
                fluxes[face] = scale * scheme.flux(unit_law, StridedCells<Real>{ahead + face, onward}, OpenRoom{});
            });
        } else if constexpr (Law::is_linear) {
            const Real* const field = speed.values + first;
            for_lanes(count, [=](int face) {
                fluxes[face] =
                    scheme.flux(Law{speed.scale * field[face]}, StridedCells<Real>{q + face, stride}, OpenRoom{});
            });
        }
    }

    bool folds(const Medium& medium) const override {
        return may_fold && (Law::is_linear || (medium.diffusion.peclet_weighting == PecletWeighting::none &&
                                               medium.diffusion.third_difference == 0));
    }

    void fold_axis(const SweepPass& pass, int axis, FoldedStencil& stencil) const override {
        if constexpr (may_fold) {
            const Medium& medium = pass.medium;
            const Real speed = medium.speed[axis].scale;
            const Index stride = medium.grid.stride[axis];
            const Real step_over_width = pass.update.step * medium.inverse_width[axis].uniform;
            // The weights are read off the scheme's own flux.
            const auto weight_in_flux = [&](int place) {
                const auto cells = [&](int offset) { return offset == place ? Real(1) : Real(0); };
                return (Law::is_linear ? scheme_.flux(Law{speed}, cells, OpenRoom{}) : Real(0)) +
                       medium.diffusion.flux(medium.conductance[axis].uniform, speed, cells);
            };
            const Array<Real, 4> in_flux{
                {weight_in_flux(-2), weight_in_flux(-1), weight_in_flux(0), weight_in_flux(1)}};
            const auto add_neighbour = [&](int offset, Real weight) {
                stencil.differences.add({stencil.state + offset * stride, weight * step_over_width});
            };
            const Real before = in_flux[1] - in_flux[0];
            const Real after = in_flux[3] - in_flux[2];
            if (before == after && in_flux[0] == 0 && in_flux[3] == 0) {
                stencil.bends.add({stride, before * step_over_width});
            } else {
                add_neighbour(-1, before);
                add_neighbour(1, after);
                add_neighbour(-2, in_flux[0]);
                add_neighbour(2, -in_flux[3]);
            }
            if constexpr (!Law::is_linear) {
                stencil.waves.add({speed < 0 ? -stride : stride, magnitude(speed) / 2 * step_over_width});
            }
        }
    }

    void update_one_by_one(const SweepPass& pass, const Block& block) const override {
        if constexpr (may_fold) {
            const CellKernel<ScalarFaces<Law, Convection>> kernel{pass, {scheme_}};
            block.for_each_cell([&](const Triple<Index>& cell) { kernel.update(cell); });
        }
    }

private:
    static constexpr bool may_fold =
        Law::is_linear ? has_fixed_weights<Convection> : std::is_same_v<Convection, Upwind<Godunov>>;
    // Its flux, q or q^2, takes no further product.
    static constexpr Law unit_law{Law::is_linear ? 1 : 2};

    // A nonlinear law needs the states on both sides of a face, and so each cell's slope twice.
    template <class Riemann, class Limiter>
    static void convect_with_shared_slopes(Muscl<Riemann, Limiter> scheme, const Medium& medium, int axis, Index first,
                                           int count, Real* fluxes, SlopeRows& slopes) {
        const Index stride = medium.grid.stride[axis];
        const Real scale = medium.speed[axis].scale / unit_law.speed;
        const Index onward = scale < 0 ? -stride : stride;
        const auto fill = [onward](const Real* q, int cells, Real* changes) {
            for_lanes(cells, [=](int cell) {
                changes[cell] = Limiter::change(q[cell] - q[cell - onward], q[cell + onward] - q[cell]);
            });
        };
        std::pair<const Real*, const Real*> behind{medium.q + first - stride, slopes.along_x};
        std::pair<const Real*, const Real*> ahead{medium.q + first, slopes.along_x + 1};
        if (axis == 0) {
            fill(behind.first, count + 1, slopes.along_x);
        } else {
            std::swap(slopes.lower, slopes.upper);
            if (std::exchange(slopes.upper_first, first) != first - stride) {
                fill(behind.first, count, slopes.lower);
            }
            fill(ahead.first, count, slopes.upper);
            behind.second = slopes.lower;
            ahead.second = slopes.upper;
        }
        if (scale < 0) {
            std::swap(behind, ahead);
        }
        for_lanes(count, [=](int face) {
            fluxes[face] = scale * scheme.riemann.flux(unit_law, behind.first[face] + behind.second[face],
                                                       ahead.first[face] - ahead.second[face]);
        });
    }

    Convection scheme_;
};

}  // namespace fluxmarch
