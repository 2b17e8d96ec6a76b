// Treats both ends of each line, on a CPU.
#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/cartesian/folded_sides.hpp"
#include "kernels/cartesian/ghosts.hpp"
#include "kernels/cartesian/line_ends.hpp"
#include "kernels/cartesian/row_stage.hpp"
#include "kernels/cartesian/tiling.hpp"
#include "kernels/numerics/equations/with_law.hpp"

namespace fluxmarch {
namespace {

template <class Fill, class Book>
FLUXMARCH_INLINE void in_turn(const BoundaryPass& pass, const Fill& fill, const Book& book) {
    const bool books_own_fluxes = pass.part.terms != Terms::all;
    if (!books_own_fluxes) {
        book();
    }
    fill();
    if (books_own_fluxes) {
        book();
    }
}

template <class Law>
struct BoundaryKernel {
    BoundaryPass pass;
    Law law;
    Convection<ChosenMethod<Real>, ChosenRiemann> convection;

    // Gives the largest rate of the line's boundary cells, if that is wanted.
    FLUXMARCH_INLINE Real operator()(Index number) const {
        const Medium& medium = pass.medium;
        const Line line = line_of(medium.grid, number);
        const Index first = medium.grid.at(line.first_cell);
        if (medium.grid.periodic[line.axis]) {
            wrap_line(medium.grid, line.axis, medium.q + first, medium.arrays);
            return 0;
        }
        for (int side = 0; side < 2; ++side) {
            const LineEnd<Law> end{medium, law, line.axis, number, first, side};
            in_turn(
                pass, [&] { fluxes().fill(end); }, [&] { fluxes().book(end); });
        }
        if constexpr (Law::is_quadratic) {
            return pass.boundary_rate != nullptr ? rates_at_boundaries(medium, law, line).total : 0;
        } else {
            return 0;
        }
    }

    void treat_block(const Block& block) const {
        for_each_line_end(pass.medium, law, block, [&](const LineEnd<Law>& end) {
            fluxes().fill(end);
            fluxes().book(end);
        });
    }

    LineEndFluxes<Law, ChosenMethod<Real>, ChosenRiemann> fluxes() const { return {{pass, law}, convection}; }
};

struct TreatSlabs {
    const BoundaryPass* pass;
    // Null if there are no boundaries.
    const FoldedSides* sides;
    Index threads;

    void operator()(Index thread) const {
        const Medium& medium = pass->medium;
        const Block slab = slab_of(medium.grid, medium.grid.all(), thread, threads);
        wrap_ghosts(medium.grid, slab, medium.q, medium.arrays);
        if (sides != nullptr) {
            in_turn(
                *pass, [&] { sides->fill(*pass, slab); }, [&] { sides->book(*pass, slab); });
        }
    }
};

template <class Law>
class BoxBoundaries final : public BoundaryKernels {
public:
    BoxBoundaries(const Executor& executor, const Law& law, const Scheme& scheme)
        : executor_(executor), law_(law), convection_{{scheme}, {scheme.riemann}} {}

    void fold([[maybe_unused]] const Problem& problem, [[maybe_unused]] const List<Medium>& media) override {
        if constexpr (Law::is_linear) {
            for (const Medium& medium : media) {
                folded_.push_back(FoldedSides::of(problem, convection_.method.scheme, law_, medium));
            }
        }
    }

    void prepare(const BoundaryPass& pass) const override {
        const Grid& grid = pass.medium.grid;
        // Line by line, this would cost as much as the sweep of a small grid.
        if (folded(pass) != nullptr || (!grid.has_boundaries() && grid.is_at_least(grid.radius))) {
            const Index threads = slab_count(executor_, grid, grid.all());
            for_each_index(executor_, "boundaries", {threads, product(grid.cells)},
                           TreatSlabs{&pass, folded(pass), threads});
            return;
        }
        for_each_finding<Law::is_quadratic>(executor_, "boundaries",
                                            {grid.line_count(), grid.has_boundaries() ? 32 : 4},
                                            BoundaryKernel<Law>{pass, law_, convection_}, pass.boundary_rate);
    }

    void prepare_block(const BoundaryPass& pass, const Block& block) const override {
        if (const FoldedSides* const sides = folded(pass)) {
            sides->fill(pass, block);
            sides->book(pass, block);
        } else {
            BoundaryKernel<Law>{pass, law_, convection_}.treat_block(block);
        }
    }

private:
    const FoldedSides* folded(const BoundaryPass& pass) const {
        return !folded_.empty() && folded_[pass.medium.first_field] ? &*folded_[pass.medium.first_field] : nullptr;
    }

    // By group.
    List<std::optional<FoldedSides>> folded_;
    Executor executor_;
    Law law_;
    Convection<ChosenMethod<Real>, ChosenRiemann> convection_;
};

}  // namespace

void wrap_ghosts(const Executor& executor, const Medium& medium) {
    const Grid& grid = medium.grid;
    if (grid.is_at_least(grid.radius)) {
        const Index threads = slab_count(executor, grid, grid.all());
        const BoundaryPass pass{medium, {}};
        for_each_index(executor, "ghost cells", {threads, product(grid.cells)}, TreatSlabs{&pass, nullptr, threads});
        return;
    }
    for_each_index(executor, "ghost cells", {grid.line_count(), 4}, [&](Index number) {
        if (const Line line = line_of(grid, number); grid.periodic[line.axis]) {
            wrap_line(grid, line.axis, medium.q + grid.at(line.first_cell), medium.arrays);
        }
    });
}

std::unique_ptr<BoundaryKernels> make_boundary_kernels(const Executor& executor, const LawSetup<Real>& law,
                                                       const Scheme& scheme) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<BoundaryKernels> {
        return std::make_unique<BoxBoundaries<decltype(its_law)>>(executor, its_law, scheme);
    });
}

}  // namespace fluxmarch
