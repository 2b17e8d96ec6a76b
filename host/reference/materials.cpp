// Tensors on faces, and the boundaries that depend on the fields there.

#include "host/formula/derivative.hpp"
#include "host/reference/space.hpp"
#include "kernels/numerics/boundaries/face_balance.hpp"

namespace fluxmarch::reference {

void Space::refresh_conormals() {
    List<Matrix<double>> tensors = List<Matrix<double>>::filled(cell_count());
    for (Id cell = 0; cell < cell_count(); ++cell) {
        auto entry = equation_.diffusivity_tensor.begin();
        for (int row = 0; row < case_.box.dimension; ++row) {
            for (int column = row; column < case_.box.dimension; ++column) {
                tensors[cell][row][column] = tensors[cell][column][row] =
                    sample(*entry++, sampler_.centre(cell), arguments(cell));
            }
        }
    }
    conormals_.clear();
    for (Id number = 0; number < faces_.count(); ++number) {
        const Face& face = faces_[number];
        FaceStates<Matrix<double>> sides{tensors[face.left], tensors[face.right != no_id ? face.right : face.left]};
        for (int row = 0; row < 3 && scheme_.takes_arithmetic_mean; ++row) {
            sides.left[row] = sides.right[row] = 0.5 * (sides.left[row] + sides.right[row]);
        }
        // A face on an axis has no area, and still a normal.
        const Point area = case_.mesh->planar_area_of(number);
        conormals_.push_back({Conormal::of(sides.left, (1 / length(area)) * area),
                              Conormal::of(sides.right, (1 / length(area)) * area)});
    }
}

// As in face_balance.hpp.
class Space::FollowedFace {
public:
    FollowedFace(const Space& space, const BoundaryFace& boundary)
        : space_(space), number_(boundary.face), inflows_(space.inflows_.at(boundary.condition)) {}

    HalfCell half_cell(int field) const {
        const Face& face = space_.faces_[number_];
        const Condition& own = space_.condition_of(face, field);
        const double diffusivity = space_.conormals_.empty() ? space_.cell_diffusivities_[face.left][field]
                                                             : space_.conormals_[number_].left.across;
        return {own.kind, space_.q_[face.left][field], own.distance, face.area > 0 ? diffusivity / own.distance : 0,
                own.value};
    }

    Arguments at(const double* q) const {
        Arguments arguments{space_.face_centre(number_), space_.time_};
        std::copy_n(q, space_.field_count, arguments.q.items.items);
        return arguments;
    }

    double inflow(int field, const double* q) const { return inflows_.data()[field].first(at(q)); }
    double inflow_slope(int field, const double* q) const { return inflows_.data()[field].second(at(q)); }

private:
    const Space& space_;
    Id number_;
    const std::vector<std::pair<Expression, Expression>>& inflows_;
};

void Space::follow_fields() {
    for (Id number = 0; number < boundaries_.count() && equation_.has_nonlinear_boundary; ++number) {
        const BoundaryCondition& given = *boundaries_[number].condition;
        if (!given.follows_fields()) {
            continue;
        }
        for (auto& formulas = inflows_[&given]; formulas.size() < given.fields.size();) {
            const auto field = static_cast<int>(formulas.size());
            const Expression inflow = given.fields.data()[field].inflow(field);
            formulas.emplace_back(inflow, derivative(inflow, Op::q, field));
        }
        const FollowedFace face(*this, boundaries_[number]);
        StateBuffer q;
        balance_face(face, field_count, q);
        for (int field = 0; field < field_count; ++field) {
            const FieldBoundary& own = given.fields.data()[field];
            if (!own.follows_fields()) {
                continue;
            }
            const double coefficient = own.coefficient.expression(face.at(q));
            if (coefficient < 0 && !fault_) {
                fault_ = {own.coefficient.id, true, face.at(q).place, time_};
            }
            const LinearCondition linear = LinearCondition::of(
                own.kind, q[field],
                checked({own.inflow(field), Sign::any, own.value.id}, face.inflow(field, q), face.at(q)),
                face.inflow_slope(field, q), coefficient);
            conditions_[number * field_count + field].value = linear.value;
            conditions_[number * field_count + field].coefficient = linear.coefficient;
        }
    }
}

}  // namespace fluxmarch::reference
