#include "host/case/fixed_fields.hpp"

namespace fluxmarch {

Case with_fixed_fields(Case description) {
    Equation& equation = description.equation;
    for (int field = 0; field < equation.info.fixed_fields; ++field) {
        const CaseFormula& values = equation.data.data()[field];
        equation.info.fields.push_back({equation.info.data.data()[field].name});
        equation.diffusivities.emplace_back();
        equation.sources.emplace_back();
        description.initial.push_back(values);
        for (BoundaryCondition& condition : description.boundaries) {
            const BoundaryKind kind = condition.fields.front().kind;
            // The law reads the first one at the faces that are open.
            const bool is_read = field == 0 && kind != BoundaryKind::periodic && kind != BoundaryKind::symmetry;
            condition.fields.push_back({kind, is_read ? values : CaseFormula{}, {}});
        }
    }
    return description;
}

}  // namespace fluxmarch
