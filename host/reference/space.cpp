#include "host/reference/space.hpp"

namespace fluxmarch::reference {

Space::Space(const Case& description)
    : case_(description),
      equation_(description.equation),
      scheme_(description.scheme),
      sampler_(description.box, description.scheme.quadrature),
      volumes_(cell_count()),
      density_(cell_count()),
      diffusivity_(cell_count()) {
    for (Index cell = 0; cell < description.cell_count(); ++cell) {
        volumes_.data()[description.place_of(cell)] = description.volume(cell);
    }
}

FieldValues Space::fields_of(std::size_t cell) const {
    FieldValues fields;
    for (int field = 0; cell < q_.size(); cell += cell_count()) {
        fields.items[field++] = q_[cell];
    }
    return fields;
}

Values Space::initial_fields() {
    Values fields;
    if (case_.initial_data) {
        for (Index entry = 0; entry < case_.cell_count() * static_cast<Index>(case_.fields.size()); ++entry) {
            fields.push_back(
                case_.initial_data(static_cast<int>(entry / case_.cell_count()), entry % case_.cell_count()));
        }
        return fields;
    }
    for (const CaseFormula& formula : case_.initial) {
        const Values means = cell_means(formula, 0);
        fields.insert(fields.end(), means.begin(), means.end());
    }
    return fields;
}

Values Space::amounts_of(const Values& q) const {
    const std::size_t cells = cell_count();
    Values amounts = q;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        if (equation_.kind != EquationKind::gas) {
            amounts[cell] *= density_[cell];
            continue;
        }
        double& energy = amounts[q.size() - cells + cell];
        energy /= equation_.gamma - 1;
        for (std::size_t entry = cells + cell; entry < q.size() - cells; entry += cells) {
            amounts[entry] *= q[cell];
            energy += amounts[entry] * q[entry] / 2;
        }
    }
    return amounts;
}

void Space::take_amounts(const Values& amounts) {
    const std::size_t cells = cell_count();
    q_ = amounts;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        if (equation_.kind != EquationKind::gas) {
            q_[cell] /= density_[cell];
            continue;
        }
        double& pressure = q_[q_.size() - cells + cell];
        for (std::size_t entry = cells + cell; entry < q_.size() - cells; entry += cells) {
            q_[entry] /= amounts[cell];
            pressure -= amounts[entry] * q_[entry] / 2;
        }
        pressure *= equation_.gamma - 1;
    }
}

}  // namespace fluxmarch::reference
