#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/tiles/column_sweep.hpp"

namespace fluxmarch {

std::unique_ptr<TileSweep> make_general_sweep(const LawSetup<Real>& law, const Scheme& scheme, int dimension) {
    return with_law(law, [&](auto its_law) { return make_column_sweep<Methods::any>(its_law, scheme, dimension); });
}

}  // namespace fluxmarch
