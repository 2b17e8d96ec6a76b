#include "host/steady/floating_cells.hpp"

namespace fluxmarch {
namespace {

// Marks the cells whose row sum is not zero, and all whose rows lead to one of those. Or the same of columns.
// The pattern is symmetric.
List<char> anchored_cells(const SparseMatrix& matrix, const Vector& sizes, const Vector& sinks, bool by_rows) {
    Vector sums = Vector::filled(matrix.size());
    matrix.for_each_entry([&](Id row, Id column, Id entry) { sums[by_rows ? row : column] += matrix.values[entry]; });
    auto is_anchored = List<char>::filled(matrix.size());
    List<Id> pending;
    const auto anchor = [&](Id cell) {
        is_anchored[cell] = 1;
        pending.push_back(cell);
    };
    for (Id cell = 0; cell < matrix.size(); ++cell) {
        if (sinks[cell] != 0 || std::abs(sums[cell]) > 4e-13 * sizes[cell]) {
            anchor(cell);
        }
    }
    while (!pending.empty()) {
        const Id cell = pending.back();
        pending.pop_back();
        for (Id entry = matrix.first[cell]; entry < matrix.first[cell + 1]; ++entry) {
            const Id other = matrix.columns[entry];
            if (is_anchored[other] == 0 &&
                std::abs(matrix.values[by_rows ? matrix.entry(other, cell) : entry]) > 1e-15 * sizes[other]) {
                anchor(other);
            }
        }
    }
    return is_anchored;
}

}  // namespace

List<Id> floating_cells(const SparseMatrix& matrix, const Vector& sizes, const Vector& sinks) {
    const List<char> has_level = anchored_cells(matrix, sizes, sinks, true);
    const List<char> leaks = anchored_cells(matrix, sizes, sinks, false);
    List<Id> floating;
    for (Id cell = 0; cell < matrix.size(); ++cell) {
        if (has_level[cell] == 0 || leaks[cell] == 0) {
            floating.push_back(cell);
        }
    }
    return floating;
}

}  // namespace fluxmarch
