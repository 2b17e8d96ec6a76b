// A scalar law's fluxes along a row in one loop, for a method that needs no rows of face states: any method of a linear
// law, whose flux reads one side, and the blends. Those with fixed weights also fold.
#pragma once

#include "kernels/cartesian/cell_kernel.hpp"
#include "kernels/cartesian/flux_rows.hpp"
#include "kernels/cartesian/flux_weights.hpp"

namespace fluxmarch {

template <class Law, class Method, class Riemann>
class MethodRows final : public LawRows<Law> {
public:
    MethodRows(const Law& law, const Method& method, Riemann riemann)
        : LawRows<Law>(law), convection_{method, riemann} {}

    [[gnu::flatten]] void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes,
                                  ScratchRows& /*scratch*/) const override {
        const Real* const q = medium.q + first;
        const Index stride = medium.grid.stride[axis];
        const ScaledField speed = medium.speed[axis];
        const auto flux = [view = AxisView<Law>{this->law_, axis}, convection = convection_](Real flow,
                                                                                             const auto& stencil) {
            return convection.method.flux(view.face(flow), convection.riemann, stencil);
        };
        if (Method::radius == 2 && medium.inverse_width[axis].values != nullptr) {
            const Real* const inverse_width = medium.inverse_width[axis].values + first;
            for_lanes(count, [=](int face) {
                const auto spacing = UnevenSpacing<Real>::from(StridedCells<Real>{inverse_width + face, stride});
                fluxes[face] =
                    flux(speed[first + face], stencil_of(StridedCells<Real>{q + face, stride}, OpenRoom{}, spacing));
            });
        } else if (speed.values == nullptr) {
            // The axis is turned to run with the flow, so that the loop has no side to choose.
            const Real* const ahead = speed.scale < 0 ? q - stride : q;
            const Index onward = speed.scale < 0 ? -stride : stride;
            const Real scale = Law::follows_flow ? speed.scale / unit_flow : 1;
            fill_lanes<(Method::radius > 2)>(count, fluxes, [=](int face) FLUXMARCH_IN_LOOP {
                return scale * flux(unit_flow, stencil_of(StridedCells<Real>{ahead + face, onward}));
            });
        } else if constexpr (Law::is_linear) {
            const Real* const field = speed.values + first;
            for_lanes(count, [=](int face) {
                fluxes[face] = flux(speed.scale * field[face], stencil_of(StridedCells<Real>{q + face, stride}));
            });
        }
    }

    bool is_linear_upwind() const override { return Law::is_linear && std::is_same_v<Method, Upwind>; }

    bool folds(const Medium& medium) const override {
        const Diffusion<Real>& diffusion = medium.diffusion;
        return may_fold && (Law::is_linear ||
                            (diffusion.peclet_weighting == PecletWeighting::none && diffusion.third_difference == 0));
    }

    void fold_axis([[maybe_unused]] const SweepPass& pass, [[maybe_unused]] int axis,
                   [[maybe_unused]] FoldedStencil& stencil) const override {
        if constexpr (may_fold) {
            const Medium& medium = pass.medium;
            const Real speed = medium.speed[axis].scale;
            const Index stride = medium.grid.stride[axis];
            const Real step_over_width = pass.update.step * medium.inverse_width[axis].uniform;
            const Array<Real, 4> in_flux = linear_flux_weights(this->law_, convection_, medium, axis);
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
            if constexpr (Law::is_quadratic) {
                stencil.is_quadratic = true;
                stencil.riemann = folded_riemann;
                stencil.waves.add({speed < 0 ? -stride : stride, magnitude(speed) / 2 * step_over_width});
            }
        }
    }

    void update_one_by_one([[maybe_unused]] const SweepPass& pass, [[maybe_unused]] const Block& block) const override {
        if constexpr (may_fold && Law::is_linear) {
            const CellKernel<Law, Method, Riemann> kernel{pass, this->law_, convection_};
            block.for_each_cell([&](const Triple<Index>& cell) { kernel.update(cell); });
        }
    }

private:
    using LawRows<Law>::unit_flow;

    static constexpr int folded_riemann = QuadraticRiemanns::row_of<Riemann>();
    static constexpr bool may_fold = Law::is_linear
                                         ? Method::has_fixed_weights
                                         : Law::is_quadratic && std::is_same_v<Method, Upwind> &&
                                               folded_riemann < static_cast<int>(QuadraticRiemanns::names.size());

    Convection<Method, Riemann> convection_;
};

}  // namespace fluxmarch
