// Picks the loops of a CPU's sweep, by the properties of the law and the scheme.
#include "kernels/cartesian/cpu_sweep.hpp"
#include "kernels/cartesian/method_rows.hpp"
#include "kernels/cartesian/riemann_rows.hpp"
#include "kernels/cartesian/split_rows.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law, class Riemann>
auto method_rows_of(const Law& law, Riemann riemann) {
    return [=](auto method) -> std::unique_ptr<FluxRows> {
        return std::make_unique<MethodRows<Law, decltype(method), Riemann>>(law, method, riemann);
    };
}

template <class Law>
std::unique_ptr<FluxRows> riemann_rows(const Law& law, const Scheme& scheme, std::unique_ptr<const FrameRows> frames) {
    return Law::Riemanns::visit(scheme.riemann, [&](auto riemann) -> std::unique_ptr<FluxRows> {
        return std::make_unique<RiemannRows<Law, decltype(riemann)>>(law, scheme, std::move(frames));
    });
}

template <class Law>
std::unique_ptr<FluxRows> nonlinear_rows(const Law& law, const Scheme& scheme,
                                         std::unique_ptr<const FrameRows> frames) {
    if constexpr (Law::is_quadratic) {
        if (scheme.convection == ConvectionKind::upwind) {
            return Law::Riemanns::visit(scheme.riemann,
                                        [&](auto riemann) { return method_rows_of(law, riemann)(Upwind{}); });
        }
        // A vector loop pays for every flux that it might choose, so the default has loops of its own.
        if (scheme.riemann == Law::Riemanns::template row_of<Godunov>() && !is_reconstruction(scheme)) {
            return with_blend(BlendChoice<Real>::of(scheme), method_rows_of(law, Godunov{}));
        }
    }
    if constexpr (Law::is_scalar) {
        if (!is_reconstruction(scheme)) {
            return with_blend(BlendChoice<Real>::of(scheme), method_rows_of(law, ChosenRiemann{scheme.riemann}));
        }
    }
    return riemann_rows(law, scheme, std::move(frames));
}

}  // namespace

std::unique_ptr<CpuSweep> make_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                     const Grid& grid) {
    return std::make_unique<CpuSweep>(executor, grid, with_law(law, [&](auto its_law) {
                                          using Law = decltype(its_law);
                                          if constexpr (Law::is_linear) {
                                              return with_method<Real>(
                                                  scheme, method_rows_of(its_law, typename Law::Riemanns::First{}));
                                          } else {
                                              return nonlinear_rows(its_law, scheme, make_frame_rows(law, scheme));
                                          }
                                      }));
}

std::unique_ptr<CpuSweep> make_split_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                           const Grid& grid) {
    std::unique_ptr<FluxRows> joins = with_law(law, [&](auto its_law) -> std::unique_ptr<FluxRows> {
        if constexpr (decltype(its_law)::is_linear) {
            return nullptr;
        } else {
            return riemann_rows(its_law, scheme, nullptr);
        }
    });
    auto rows = std::make_unique<SplitRows>(executor, grid, law, scheme, joins.get());
    return std::make_unique<CpuSweep>(executor, grid, std::move(joins), std::move(rows));
}

}  // namespace fluxmarch
