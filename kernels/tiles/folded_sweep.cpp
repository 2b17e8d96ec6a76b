#include "kernels/tiles/folded_sweep.hpp"

#include "kernels/cartesian/flux_weights.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law>
using FoldedConvection = Convection<Blended<Real>, typename Law::Riemanns::First>;

Medium without_flow_arrays(Medium medium) {
    for (ScaledField& speed : medium.speed.items) {
        speed = speed.values != nullptr ? ScaledField{} : speed;
    }
    return medium;
}

template <class Law>
FoldedWeights weights_of(const Law& law, const FoldedConvection<Law>& convection, const Medium& medium,
                         bool is_turned) {
    FoldedWeights weights{
        {}, {}, medium.source.uniform, medium.inverse_width[1].uniform / medium.inverse_width[0].uniform};
    for (int axis = 0; axis < medium.grid.dimension; ++axis) {
        const Array<Real, 4> in_flux = linear_flux_weights(law, convection, medium, axis);
        const Real inverse_width = medium.inverse_width[axis].uniform;
        const Real speed = medium.speed[axis].scale;
        const FaceStates<Real> along_axis{in_flux[1] * inverse_width, -in_flux[2] * inverse_width};
        weights.linear[axis] =
            is_turned && speed < 0 ? FaceStates<Real>{along_axis.right, along_axis.left} : along_axis;
        weights.quadratic[axis] = magnitude(speed) / 2 * inverse_width;
    }
    return weights;
}

template <class Sweep>
class WithWeights final : public TileSweepBy<Sweep> {
public:
    WithWeights(const Sweep& sweep, DeviceArray<FoldedWeights> weights)
        : TileSweepBy<Sweep>(sweep, 0), weights_(std::move(weights)) {}

private:
    DeviceArray<FoldedWeights> weights_;
};

template <class Law, int Dimension, Folding Folds = Folding::whole>
std::unique_ptr<TileSweep> folded(const Executor& executor, const Law& law, const FoldedConvection<Law>& convection,
                                  const List<Medium>& media) {
    using Sweep = FoldedSweep<Law, Dimension, Folds>;
    std::vector<FoldedWeights> all;
    for (const Medium& medium : media) {
        all.push_back(
            weights_of(law, convection, without_flow_arrays(medium), FoldedRule<Law, Dimension, Folds>::is_turned));
    }
    const DeviceArray<FoldedWeights> weights(executor, "folded weights", all);
    return std::make_unique<WithWeights<Sweep>>(Sweep{law, convection, weights.data()}, weights);
}

template <class Law>
std::unique_ptr<TileSweep> fold(const Executor& executor, const Law& law, Real blend, const List<Medium>& media) {
    const FoldedConvection<Law> convection{{blend}, {}};
    const int dimension = media.front().grid.dimension;
    if (dimension != 2) {
        return (dimension == 1 ? folded<Law, 1> : folded<Law, 3>)(executor, law, convection, media);
    }
    if constexpr (Law::is_linear) {
        if (media.front().speed[0].values != nullptr) {
            return folded<Law, 2, Folding::all_but_flow>(executor, law, convection, media);
        }
        if (blend == 0 && std::none_of(media.begin(), media.end(), std::mem_fn(&Medium::diffuses))) {
            return folded<Law, 2, Folding::one_sided>(executor, law, convection, media);
        }
    }
    return folded<Law, 2>(executor, law, convection, media);
}

}  // namespace

std::unique_ptr<TileSweep> make_folded_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                             const List<Medium>& media, bool has_flow_factor) {
    const bool is_upwind = scheme.convection == ConvectionKind::upwind;
    const bool may_read_flow =
        is_upwind && scheme.peclet_weighting == PecletWeighting::none && media.front().grid.dimension == 2;
    const bool reads_flow = may_read_flow && media.front().speed[0].values != nullptr;
    const auto folds = [&](const Medium& medium) {
        return (reads_flow ? without_flow_arrays(medium) : medium).is_uniform();
    };
    if (stencil_radius(scheme) > 1 || (has_flow_factor && !reads_flow) ||
        !std::all_of(media.begin(), media.end(), folds)) {
        return nullptr;
    }
    return with_law(law, [&](auto its_law) -> std::unique_ptr<TileSweep> {
        using Law = decltype(its_law);
        if constexpr (Law::is_linear) {
            return fold(executor, its_law, is_upwind ? Real(0) : static_cast<Real>(scheme.blend), media);
        } else if constexpr (Law::is_quadratic && std::is_same_v<typename Law::Riemanns::First, Godunov>) {
            if (is_upwind && scheme.riemann == 0 && scheme.peclet_weighting == PecletWeighting::none) {
                return fold(executor, its_law, 0, media);
            }
        }
        return nullptr;
    });
}

}  // namespace fluxmarch
