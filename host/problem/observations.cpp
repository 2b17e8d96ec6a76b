#include "host/problem/observations.hpp"

#include <numeric>

#include "host/problem/problem.hpp"

namespace fluxmarch {

std::vector<double> read_probes(const Case& description, Marcher& marcher) {
    // A few are cheaper one by one: no cell between them is copied, and on ranks they came with the statistics.
    constexpr std::size_t most_read_singly = 32;
    const std::vector<Index>& probes = description.output.probes;
    const std::size_t fields = description.fields.size();
    std::vector<double> values(probes.size() * fields);
    if (probes.size() <= most_read_singly) {
        for (std::size_t entry = 0; entry < values.size(); ++entry) {
            marcher.read(static_cast<int>(entry % fields), probes[entry / fields], 1, &values[entry]);
        }
        return values;
    }
    std::vector<std::size_t> order(probes.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return probes[a] < probes[b]; });
    List<Index> cells(probes.size());
    std::transform(order.begin(), order.end(), cells.begin(), [&](std::size_t probe) { return probes[probe]; });
    std::vector<double> picked(probes.size());
    for (std::size_t field = 0; field < fields; ++field) {
        marcher.pick(static_cast<int>(field), cells, picked.data());
        for (std::size_t place = 0; place < order.size(); ++place) {
            values[order[place] * fields + field] = picked[place];
        }
    }
    return values;
}

std::vector<ErrorNorms> measure_errors(const Case& description, Marcher& marcher, double time, Warnings& warnings) {
    try {
        std::vector<ErrorNorms> errors = marcher.errors(time);
        refuse_faulty_formula(description, marcher);
        return errors;
    } catch (const InputError& error) {
        warnings.add(error.what());
        return {};
    }
}

std::optional<Extreme> unphysical_value(const Case& description, Marcher& marcher) {
    if (description.equation.kind != EquationKind::gas) {
        return std::nullopt;
    }
    const Extreme worst = find_extreme(description.fields.size(), description.cell_count(),
                                       [&](std::size_t field, Index first, Index count) {
                                           std::vector<double> values = read_cells(marcher, field, first, count);
                                           const bool has_sign = description.initial[field].sign == Sign::positive;
                                           std::transform(values.begin(), values.end(), values.begin(),
                                                          [=](double value) { return has_sign && value <= 0 ? 1 : 0; });
                                           return values;
                                       });
    return worst.size > 0 ? std::optional(worst) : std::nullopt;
}

Extreme largest_value(const Case& description, Marcher& marcher) {
    return find_extreme(
        description.fields.size(), description.cell_count(),
        [&](std::size_t field, Index first, Index count) { return read_cells(marcher, field, first, count); });
}

}  // namespace fluxmarch
