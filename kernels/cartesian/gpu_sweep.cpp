// The sweep in a GPU's shape: one thread for each cell, and neighbours in memory for neighbours in a warp.
#include "kernels/cartesian/cell_kernel.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law, class Method>
class GpuSweep final : public Sweep {
public:
    GpuSweep(const Executor& executor, const Law& law, const Method& method, int riemann)
        : executor_(executor), law_(law), convection_{method, {riemann}} {}

    void run(const SweepPass& pass) const override {
        for_each_finding<Law::is_quadratic>(executor_, "sweep", {pass.cells.cell_count(), 1},
                                            CellKernel<Law, Method, ChosenRiemann>{pass, law_, convection_}, pass.peak);
    }

private:
    Executor executor_;
    Law law_;
    Convection<Method, ChosenRiemann> convection_;
};

}  // namespace

std::unique_ptr<Sweep> make_sweep(const Executor& executor, const LawSetup<Real>& law, const Scheme& scheme,
                                  const Grid& /*grid*/) {
    return with_law(law, [&](auto its_law) {
        using Law = decltype(its_law);
        const auto with = [&](auto method) -> std::unique_ptr<Sweep> {
            return std::make_unique<GpuSweep<Law, decltype(method)>>(executor, its_law, method, scheme.riemann);
        };
        // Beside a long flux, the choice of method costs little.
        if constexpr (Law::follows_flow) {
            return with_method<Real>(scheme, with);
        } else {
            return with(ChosenMethod<Real>{scheme});
        }
    });
}

}  // namespace fluxmarch
