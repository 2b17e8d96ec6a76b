#include "kernels/tiles/product_flow.hpp"

namespace fluxmarch {

bool ProductFlow::serves(const Problem& problem) {
    const auto is_sampled = [](const FieldSource& component) {
        return !component.variables().has(Op::t) || component.formula().products > 0;
    };
    return problem.flow_uses(Op::t) && !problem.has_changing_data && !problem.stream_function && !problem.part &&
           !problem.is_split() && problem.lets_stages_wait_but_for_flow() &&
           std::all_of(problem.velocity.items, problem.velocity.items + 3, is_sampled);
}

ProductFlow::ProductFlow(const Executor& executor, const Problem& problem, const Grid& grid, int tiles,
                         const Triple<int>& extent) {
    FlowTables tables{{}, static_cast<Real>(problem.density.constant())};
    for (int axis = 0; axis < grid.dimension; ++axis) {
        if (problem.velocity[axis].variables().has(Op::t)) {
            const Formula formula = problem.velocity[axis].formula();
            samplings_.push_back(std::make_unique<LatticeSampling>(
                executor, formula, problem.box, Lattice::cells(problem.box).on_faces(axis, 0, grid.cells[axis] + 1),
                LatticeLayout::on(grid)));
            ProductTables own{nullptr, formula.products, grid.dimension, max(max(extent[0], extent[1]), extent[2]) + 1};
            values_[axis] = {executor, "flow tables", tiles * own.size_of_a_time()};
            own.values = values_[axis].data();
            tables.components[axis] = {samplings_.back()->context_at(0), own};
        }
    }
    tables_ = {executor, "flow tables", std::vector{tables}};
}

}  // namespace fluxmarch
