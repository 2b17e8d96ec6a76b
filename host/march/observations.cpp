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

Extreme largest_value(const Case& description, Marcher& marcher) {
    return find_extreme(
        description.fields.size(), description.cell_count(),
        [&](std::size_t field, Index first, Index count) { return read_cells(marcher, field, first, count); });
}

}  // namespace fluxmarch
