// The sweep of a one-step scheme on a GPU: the fluxes at a tile's boundaries, and then its columns.
#include "kernels/cartesian/split_ends.hpp"
#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/tiles/split_march.hpp"
#include "kernels/tiles/tile_ends.hpp"
#include "kernels/tiles/tile_kernel.hpp"

namespace fluxmarch {
namespace {

template <class Law>
struct SplitSweep {
    using Team = fluxmarch::Team<warps_of_a_column_tile>;
    // With four, a long state would spill registers where it calls a flux or a limiter other than the default.
    static constexpr int teams_of_a_processor = Law::is_formula || Law::fields > 4 ? 2 : (Law::fields > 2 ? 3 : 4);
    static constexpr bool chains = false;
    static constexpr bool reads_flow = false;
    static constexpr int radius = 2;

    Law law;
    OneStep scheme;
    int riemann;

    static Triple<int> most_extent(int dimension) { return column_tile_extent(dimension, radius); }

    FLUXMARCH_INLINE void operator()(const Team& team, const TileTask& task) const {
        if (task.tile.clearance < radius) {
            find_boundary_fluxes(team, task, law,
                                 SplitEndFluxes<Law, CalledRiemann>(task.boundaries, law, scheme, {riemann}));
            Team::meet();
        }
        const int axis = task.update.part.axis;
        for_each_column(team, task.tile.cells(), max(axis, 1), axis == 0 ? radius : 0, [&](const Column& column) {
            const SplitMarch<Law> march(law, scheme, riemann, task, column);
            if constexpr (Law::is_formula) {
                march.run(axis == 0);
            } else {
                axis == 0 ? march.run(true) : march.run(false);
            }
        });
    }
};

}  // namespace

std::unique_ptr<TileSweep> make_split_sweep(const LawSetup<Real>& law, const Scheme& scheme, int dimension) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<TileSweep> {
        using Sweep = SplitSweep<decltype(its_law)>;
        return std::make_unique<TileSweepBy<Sweep>>(
            Sweep{its_law, OneStep::of(scheme, its_law.is_linear), scheme.riemann}, dimension);
    });
}

}  // namespace fluxmarch
