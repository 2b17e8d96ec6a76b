#include "host/steady/floating_cells.hpp"

#include <numeric>

namespace fluxmarch {

List<Id> floating_cells(const SparseMatrix& matrix, const Vector& sinks) {
    const Id size = matrix.size();
    auto parents = List<Id>::filled(size);
    std::iota(parents.begin(), parents.end(), 0);
    const auto part_of = [&](Id cell) {
        while (parents[cell] != cell) {
            cell = parents[cell] = parents[parents[cell]];
        }
        return cell;
    };
    Vector row_sums = Vector::filled(size);
    Vector column_sums = row_sums;
    Vector sizes = row_sums;
    matrix.for_each_entry([&](Id row, Id column, Id entry) {
        const double value = matrix.values[entry];
        row_sums[row] += value;
        column_sums[column] += value;
        sizes[row] += std::abs(value);
        sizes[column] += std::abs(value);
        if (value != 0) {
            const Id one = part_of(row);
            const Id other = part_of(column);
            parents[std::max(one, other)] = std::min(one, other);
        }
    });
    auto fixes_level = List<char>::filled(size);
    auto leaks = fixes_level;
    for (Id cell = 0; cell < size; ++cell) {
        const auto counts = [&](double sum) { return sinks[cell] != 0 || std::abs(sum) > 1e-13 * sizes[cell]; };
        fixes_level[part_of(cell)] |= static_cast<char>(counts(row_sums[cell]));
        leaks[part_of(cell)] |= static_cast<char>(counts(column_sums[cell]));
    }
    List<Id> floating;
    for (Id cell = 0; cell < size; ++cell) {
        if (fixes_level[part_of(cell)] == 0 || leaks[part_of(cell)] == 0) {
            floating.push_back(cell);
        }
    }
    return floating;
}

}  // namespace fluxmarch
