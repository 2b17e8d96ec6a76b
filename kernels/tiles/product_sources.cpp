#include "kernels/tiles/product_sources.hpp"

namespace fluxmarch {
namespace {

int products_of(const FieldSource& source) { return source.variables().has(Op::t) ? source.formula().products : 0; }

}  // namespace

std::optional<Problem> ProductSources::leaving_them_out(const Problem& problem, const Grid& grid) {
    const Index longest_axis = *std::max_element(grid.cells.items, grid.cells.items + 3);
    Problem rest = problem;
    Index tables = 0;
    for (FieldSource& source : rest.sources) {
        if (const int products = products_of(source); products > 0) {
            tables += Index{products} * grid.dimension * ProductTables::most_times;
            source = CellValues([](Index /*cell*/) { return 0.0; });
        }
    }
    // They count among the small arrays.
    constexpr Index most_entries = 1 << 20;
    const bool pays = tables > 0 && tables * longest_axis <= most_entries && rest.lets_stages_wait();
    return pays && !problem.has_changing_data && !problem.part && !problem.is_split() &&
                   problem.subdivision.cells.empty()
               ? std::optional(std::move(rest))
               : std::nullopt;
}

ProductSources::ProductSources(const Executor& executor, const Problem& problem, const Grid& grid) {
    std::vector<ProductTables> tables;
    for (const FieldSource& source : problem.sources) {
        ProductTables& own = tables.emplace_back();
        if (products_of(source) > 0) {
            auto sampling = std::make_unique<LatticeSampling>(executor, source.formula(), problem.box,
                                                              Lattice::cells(problem.box), LatticeLayout::on(grid));
            const DeviceArray<double> values(
                executor, "source tables",
                ProductTables::most_times * sampling->product_tables(nullptr).size_of_a_time());
            own = sampling->product_tables(values.data());
            sources_.push_back({std::move(sampling), values});
        }
    }
    tables_ = {executor, "source tables", tables};
}

void ProductSources::tabulate() {
    for (auto source = sources_.begin(); source != sources_.end() && !times_.empty(); ++source) {
        source->sampling->tabulate(times_, source->values.data());
    }
    times_.clear();
}

}  // namespace fluxmarch
