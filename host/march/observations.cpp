#include "host/march/observations.hpp"

#include "host/march/problem.hpp"

namespace fluxmarch {

std::vector<double> read_probes(const Case& description, Marcher& marcher) {
    std::vector<double> values;
    for (const Index probe : description.output.probes) {
        for (std::size_t field = 0; field < description.fields.size(); ++field) {
            values.push_back(read_cells(marcher, field, probe, 1).front());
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
