// Treats the ends of the lines of a sweep, on a CPU.
#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/split_ends.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Law>
class SplitBoundaries final : public BoundaryKernels {
public:
    SplitBoundaries(const Executor& executor, const Law& law, const Scheme& scheme)
        : executor_(executor), law_(law), scheme_(OneStep::of(scheme, Law::is_linear)), riemann_{scheme.riemann} {}

    void prepare(const BoundaryPass& pass) const override {
        const Grid& grid = pass.medium.grid;
        const auto treat_line = [this, &pass, &grid](Index number) {
            const Line line = line_of(grid, number);
            for (int side = 0; side < 2 && !grid.periodic[line.axis]; ++side) {
                treat(pass, {pass.medium, law_, line.axis, number, grid.at(line.first_cell), side});
            }
        };
        for_each_index(executor_, "boundaries", {grid.has_boundaries() ? grid.line_count() : 0, 16}, treat_line);
    }

    void prepare_block(const BoundaryPass& pass, const Block& block) const override {
        for_each_line_end(pass.medium, law_, block, [&](const LineEnd<Law>& end) { treat(pass, end); });
    }

private:
    void treat(const BoundaryPass& pass, const LineEnd<Law>& end) const {
        const SplitEndFluxes<Law, CalledRiemann> fluxes(pass, law_, scheme_, riemann_);
        fluxes.fill(end);
        fluxes.book(end);
    }

    Executor executor_;
    Law law_;
    OneStep scheme_;
    CalledRiemann riemann_;
};

}  // namespace

std::unique_ptr<BoundaryKernels> make_split_boundary_kernels(const Executor& executor, const LawSetup<Real>& law,
                                                             const Scheme& scheme) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<BoundaryKernels> {
        return std::make_unique<SplitBoundaries<decltype(its_law)>>(executor, its_law, scheme);
    });
}

}  // namespace fluxmarch
