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
    Vector column_sums = Vector::filled(size);
    matrix.for_each_entry([&](Id row, Id column, Id entry) {
        const double value = matrix.values[entry];
        column_sums[column] += value;
        if (value != 0 && row != column) {
            const Id one = part_of(row);
            const Id other = part_of(column);
            parents[std::max(one, other)] = std::min(one, other);
        }
    });
    auto fixes_level = List<char>::filled(size);
    auto leaks = fixes_level;
    for (Id cell = 0; cell < size; ++cell) {
        double row_sum = 0;
        double row_size = 0;
        for (Id entry = matrix.first[cell]; entry < matrix.first[cell + 1]; ++entry) {
            row_sum += matrix.values[entry];
            row_size += std::abs(matrix.values[entry]);
        }
        const auto counts = [&](double sum) { return sinks[cell] != 0 || std::abs(sum) > 2e-13 * row_size; };
        const Id part = part_of(cell);
        fixes_level[part] |= static_cast<char>(counts(row_sum));
        leaks[part] |= static_cast<char>(counts(column_sums[cell]));
    }
    List<Id> floating;
    for (Id cell = 0; cell < size; ++cell) {
        if (const Id part = part_of(cell); fixes_level[part] == 0 || leaks[part] == 0) {
            floating.push_back(cell);
        }
    }
    return floating;
}

}  // namespace fluxmarch
