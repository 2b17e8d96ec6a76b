// Where a coefficient, a boundary value or an initial field takes its values from.
#pragma once

#include <functional>
#include <variant>

#include "kernels/numerics/formula/program.hpp"

namespace fluxmarch {

// The value in a cell. Cells count as a FaceMesh stores them, or with x fastest on a box.
using CellValues = std::function<double(Index cell)>;

class FieldSource {
public:
    // NOLINTBEGIN(google-explicit-constructor): each of these is a FieldSource.
    FieldSource(double value = 0, int id = 0) : content_(Constant{value, id}) {}
    FieldSource(CellValues values) : content_(std::move(values)) {}
    FieldSource(const Formula& formula) : FieldSource(formula.constant, formula.id) {
        if (!formula.is_constant()) {
            content_ = formula;
        }
    }
    // NOLINTEND(google-explicit-constructor)

    bool is_constant() const { return std::holds_alternative<Constant>(content_); }
    // 0 unless it is one.
    double constant() const { return is_constant() ? std::get<Constant>(content_).value : 0; }
    bool is_zero() const { return is_constant() && constant() == 0; }

    // Null unless it is data, which only cells can take.
    const CellValues* data() const { return std::get_if<CellValues>(&content_); }

    // Of anything but data.
    Formula formula() const {
        if (!is_constant()) {
            return std::get<Formula>(content_);
        }
        const auto [value, id] = std::get<Constant>(content_);
        return {id, {}, Sign::any, Quadrature::midpoint, value, {{Op::number, 0, {}, 0, value}}, {0, 1}, {}};
    }

    Variables variables() const {
        const Formula* const written = std::get_if<Formula>(&content_);
        return written != nullptr ? written->variables : (is_constant() ? Variables{} : Variables::only(Op::x));
    }

    // Formulas are the same if they have one id.
    bool is_same_as(const FieldSource& other) const {
        if (is_constant() || other.is_constant()) {
            return is_constant() && other.is_constant() && constant() == other.constant();
        }
        return data() == nullptr && other.data() == nullptr &&
               std::get<Formula>(content_).id == std::get<Formula>(other.content_).id;
    }

private:
    struct Constant {
        double value;
        // As in Formula, since single precision may not hold the value.
        int id;
    };

    std::variant<Constant, Formula, CellValues> content_;
};

inline Variables variables_of(const std::vector<FieldSource>& sources) {
    Variables used;
    for (const FieldSource& source : sources) {
        used = used | source.variables();
    }
    return used;
}

}  // namespace fluxmarch
