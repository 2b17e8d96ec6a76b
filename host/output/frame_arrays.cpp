#include "host/output/frame_arrays.hpp"

#include "host/case/extents.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

// fill(arguments, components) works out one cell, at its centre.
FrameArray array_of_formula(const Case& description, const std::string& name, int components, bool needs_fields,
                            const std::function<void(const Arguments&, double*)>& fill) {
    const auto read = [=, &description](Marcher& marcher, double time, Index first, Index count) {
        std::vector<std::vector<double>> fields;
        while (needs_fields && fields.size() < description.fields.size()) {
            fields.push_back(read_cells(marcher, fields.size(), first, count));
        }
        List<double> values = List<double>::filled(count * components);
        Arguments at{{}, time};
        for (Index cell = 0; cell < count; ++cell) {
            at.place = description.centre(first + cell);
            std::transform(fields.begin(), fields.end(), at.q.items.items,
                           [&](const std::vector<double>& field) { return field.data()[cell]; });
            fill(at, &values[cell * components]);
        }
        return values;
    };
    return {name, components, read};
}

FrameArray velocity_array(const Case& description) {
    const Equation& equation = description.equation;
    return array_of_formula(
        description, "velocity", 3, equation.has_velocity(), [&](const Arguments& at, double* vector) {
            if (equation.has_velocity()) {
                std::copy_n(&at.q.items[equation.info.first_velocity], description.box.dimension, vector);
            } else {
                std::copy_n(velocity_at(description, at).items, 3, vector);
            }
        });
}

void add_diffusivity_arrays(const Case& description, std::vector<FrameArray>& arrays) {
    const Equation& equation = description.equation;
    if (!equation.diffusivity_tensor.empty()) {
        arrays.push_back(
            array_of_formula(description, "diffusivity", 9, false, [&](const Arguments& at, double* tensor) {
                auto entry = equation.diffusivity_tensor.begin();
                for (int row = 0; row < description.box.dimension; ++row) {
                    for (int column = row; column < description.box.dimension; ++column) {
                        tensor[3 * row + column] = tensor[3 * column + row] = (entry++)->expression(at);
                    }
                }
            }));
        return;
    }
    const std::vector<CaseFormula>& formulas = equation.diffusivities;
    const bool is_shared = formulas.front().id == formulas.back().id;
    for (std::size_t field = 0; field < (is_shared ? 1 : formulas.size()); ++field) {
        const Expression& formula = formulas[field].expression;
        arrays.push_back(array_of_formula(
            description, is_shared ? "diffusivity" : "diffusivity of " + description.fields[field], 1,
            formula.variables().has(Op::q), [&formula](const Arguments& at, double* value) { *value = formula(at); }));
    }
}

}  // namespace

std::vector<FrameArray> frame_arrays(const Case& description) {
    std::vector<FrameArray> arrays;
    for (const std::string& name : description.fields) {
        arrays.push_back(
            {name, 1, [field = arrays.size()](Marcher& marcher, double /*time*/, Index first, Index count) {
                 return read_cells(marcher, field, first, count);
             }});
    }
    for (const FrameExtra extra : description.output.extras) {
        if (extra == FrameExtra::velocity) {
            arrays.push_back(velocity_array(description));
        } else if (extra == FrameExtra::diffusivity) {
            add_diffusivity_arrays(description, arrays);
        } else {
            arrays.push_back(array_of_formula(
                description, "region", 1, false,
                [&](const Arguments& at, double* number) { *number = description.region_numbers(at); }));
        }
    }
    return arrays;
}

}  // namespace fluxmarch
