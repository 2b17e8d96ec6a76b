#include "host/steady/coupling.hpp"

#include "host/formula/derivative.hpp"
#include "host/steady/sparse_matrix.hpp"

namespace fluxmarch {
namespace {

// The space that some vectors span, in reduced echelon form. Round-off is judged entry by entry, so units do not
// matter.
class Echelon {
public:
    explicit Echelon(int size) : by_pivot_(List<Vector>::filled(size)) {}

    bool is_full() const { return rank_ == by_pivot_.count(); }

    void add(Vector vector) {
        for (int pivot = 0; pivot < by_pivot_.count(); ++pivot) {
            eliminate(pivot, vector);
        }
        const auto first = std::find_if(vector.begin(), vector.end(), [](double entry) { return entry != 0; });
        if (first == vector.end()) {
            return;
        }
        const auto pivot = static_cast<int>(first - vector.begin());
        by_pivot_[pivot] = vector;
        ++rank_;
        for (int other = 0; other < by_pivot_.count(); ++other) {
            if (other != pivot && !by_pivot_[other].empty()) {
                eliminate(pivot, by_pivot_[other]);
            }
        }
    }

    // Whether a vector that is normal to them all can have this entry.
    bool leaves_free(int entry) const {
        const Vector& own = by_pivot_[entry];
        return own.empty() || std::count(own.begin(), own.end(), 0.0) < own.count() - 1;
    }

private:
    void eliminate(int pivot, Vector& vector) const {
        const Vector& row = by_pivot_[pivot];
        const double factor = row.empty() ? 0 : vector[pivot] / row[pivot];
        for (int entry = 0; entry < row.count() && factor != 0; ++entry) {
            const double rest = vector[entry] - factor * row[entry];
            vector[entry] = std::abs(rest) > 1e-13 * std::abs(vector[entry]) ? rest : 0;
        }
    }

    List<Vector> by_pivot_;
    int rank_ = 0;
};

}  // namespace

bool depends_on_others(const Equation& equation, int field) {
    return equation.sources.data()[field].expression.uses_fields_besides(field) ||
           equation.diffusivities.data()[field].expression.uses_fields_besides(field);
}

SourceJacobian::SourceJacobian(const Case& description) : case_(description), sampler_(description) {
    const int count = description.equation.field_count();
    for (int row = 0; row < count; ++row) {
        const Expression& source = description.equation.sources.data()[row].expression;
        const bool is_coupled = source.uses_fields_besides(row);
        for (int column = 0; column < count && is_coupled; ++column) {
            if (source.uses_field(column)) {
                blocks_.push_back({row, column, derivative(source, Op::q, column)});
            }
        }
    }
}

bool SourceJacobian::has_row(int field) const {
    return std::any_of(blocks_.begin(), blocks_.end(), [&](const Block& block) { return block.row == field; });
}

bool SourceJacobian::depends_on(int field) const {
    return std::any_of(blocks_.begin(), blocks_.end(),
                       [&](const Block& block) { return block.derivative.uses_field(field); });
}

// The sum of sqrt |J_fg J_gf| over all g. A field that only drives another makes no eigenvalue.
Expression SourceJacobian::stiffness(int field) const {
    Expression sum;
    for (const Block& own : blocks_) {
        for (const Block& other : blocks_) {
            if (own.row != field || other.row != own.column || other.column != field) {
                continue;
            }
            const auto root = [](const Block& block) {
                return Expression::apply(Op::sqrt, {Expression::apply(Op::abs, {block.derivative})});
            };
            sum = Expression::apply(
                Op::add, {sum, own.column == field ? Expression::apply(Op::abs, {own.derivative})
                                                   : Expression::apply(Op::multiply, {root(own), root(other)})});
        }
    }
    return sum;
}

double SourceJacobian::mean(const Block& block, Index cell, const FieldValues& q) const {
    Arguments at{{}, 0, q};
    const double value = block.derivative.variables().within(Variables::only(Op::q))
                             ? block.derivative(at)
                             : sampler_.source_mean(block.derivative, static_cast<Id>(case_.place_of(cell)), at);
    return std::isfinite(value) ? value : 0;
}

// It looks at every cell, and at states of many sizes, until the rows or the columns have proved independent.
List<int> SourceJacobian::dependent_among(const List<int>& fields, bool by_rows) const {
    const int count = case_.equation.field_count();
    const bool is_uniform = variables_of(case_.equation.sources).within(Variables::only(Op::q));
    const Index samples = std::max<Index>(is_uniform ? 0 : case_.cell_count(), 1000);
    Echelon span(fields.count());
    for (Index sample = 0; sample < samples && !span.is_full(); ++sample) {
        FieldValues q;
        for (int field = 0; field < count; ++field) {
            const double turn = std::fmod(static_cast<double>(sample + 1) * std::sqrt(2.1 + field), 1);
            q.items[field] = std::pow(sample % 2 == 0 ? 10 : 1e12, 2 * turn - 1);
        }
        auto vectors = List<Vector>::filled(count, Vector::filled(fields.count()));
        for (const Block& block : blocks_) {
            const auto place = std::find(fields.begin(), fields.end(), by_rows ? block.row : block.column);
            if (place != fields.end()) {
                vectors[by_rows ? block.column : block.row][place - fields.begin()] =
                    mean(block, sample % case_.cell_count(), q);
            }
        }
        for (const Vector& vector : vectors) {
            span.add(vector);
        }
    }
    List<int> dependent;
    for (int entry = 0; entry < fields.count(); ++entry) {
        if (span.leaves_free(entry)) {
            dependent.push_back(fields[entry]);
        }
    }
    return dependent;
}

}  // namespace fluxmarch
