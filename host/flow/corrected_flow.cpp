#include "host/flow/corrected_flow.hpp"

#include <fmt/format.h>

#include "host/case/extents.hpp"
#include "host/flow/projection.hpp"
#include "host/formula/bounds.hpp"
#include "host/formula/separation.hpp"
#include "host/mesh/point_tree.hpp"

namespace fluxmarch {
namespace {

List<Point> centres_of(const List<CaseFace>& faces) {
    List<Point> centres;
    std::transform(faces.begin(), faces.end(), std::back_inserter(centres), std::mem_fn(&CaseFace::centre));
    return centres;
}

class CorrectedFlow {
public:
    CorrectedFlow(const Case& description, Triple<Expression> velocity, const Origin& origin)
        : given(std::move(velocity)),
          box_(description.box),
          is_box_(!description.mesh),
          origin_(origin),
          mesh_(description, origin),
          projection_(mesh_),
          centres_(centres_of(mesh_.faces)),
          tree_(centres_) {}

    const Triple<Expression> given;

    // At a face only the part along its normal counts.
    double velocity(int axis, const Point& place, double time) {
        const Id face = face_at(place);
        if (face == no_id) {
            return given[axis]({place, time});
        }
        const Point& area = mesh_.faces[face].area;
        return mesh_.densities[face] > 0 ? flows_at(time)[face] / mesh_.densities[face] * (area[axis] / dot(area, area))
                                         : 0;
    }

    // Over all faces, beside the flow itself.
    double share_changed(double time) {
        const List<double> before = mesh_.sample(given, time);
        const List<double>& after = flows_at(time);
        double change = 0;
        double size = 0;
        for (Id face = 0; face < before.count(); ++face) {
            change += std::abs(after[face] - before[face]);
            size += std::abs(before[face]);
        }
        return size > 0 ? change / size : 0;
    }

private:
    Id nearest_face(const Point& place) const {
        const double slack = 1e-13 * (length(box_.lower) + length(box_.upper));
        const Point margin{{slack, slack, slack}};
        Id nearest = no_id;
        tree_.for_each_within({place - margin, place + margin}, [&](Id face) {
            nearest =
                nearest == no_id || length(centres_[face] - place) < length(centres_[nearest] - place) ? face : nearest;
        });
        return nearest;
    }

    Id face_at(const Point& place) const {
        Id face = nearest_face(place);
        // The upper side of a periodic box is its lower one.
        for (int axis = 0; axis < box_.dimension && face == no_id && is_box_; ++axis) {
            Point opposite = place;
            opposite[axis] = box_.lower[axis];
            face = place[axis] == box_.upper[axis] ? nearest_face(opposite) : no_id;
        }
        return face;
    }

    // Each component asks for the same one or two times.
    const List<double>& flows_at(double time) {
        if (solved_[0].first != time) {
            std::swap(solved_[0], solved_[1]);
        }
        if (solved_[0].first != time) {
            List<double> flows = mesh_.sample(given, time);
            // The march refuses a flow that is not finite, and names its place.
            const bool is_finite =
                std::all_of(flows.begin(), flows.end(), [](double flow) { return std::isfinite(flow); });
            if (is_finite && !projection_.correct(flows)) {
                throw InputError(origin_, fmt::format("the flow of t = {:g} could not be freed of its divergence. "
                                                      "Check the density, and the mesh for flat cells",
                                                      time));
            }
            solved_[0] = {time, std::move(flows)};
        }
        return solved_[0].second;
    }

    Box box_;
    bool is_box_;
    Origin origin_;
    FaceFlows mesh_;
    Projection projection_;
    List<Point> centres_;
    PointTree tree_;
    Array<std::pair<double, List<double>>, 2> solved_{{{NAN, {}}, {NAN, {}}}};
};

// Whether it is linear in time between the snapshots of its data.
bool is_linear_in_data(const Expression& expression) {
    const auto changes = [](const Expression& part) { return part.variables().has(Op::t); };
    const std::vector<Expression>& operands = expression.operands();
    const Op op = expression.op();
    if (!changes(expression) || op == Op::data) {
        return true;
    }
    const bool keeps_lines = op == Op::add || op == Op::subtract || op == Op::negate ||
                             (op == Op::multiply && !(changes(operands[0]) && changes(operands[1]))) ||
                             (op == Op::divide && !changes(operands[1])) || (op == Op::select && !changes(operands[0]));
    return keeps_lines && std::all_of(operands.begin(), operands.end(), is_linear_in_data);
}

// The data whose snapshots are those of the whole flow, if there are such. The correction is linear too.
const Data* leading_data(const Triple<Expression>& velocity) {
    const Data* leader = nullptr;
    for (const Expression& component : velocity.items) {
        for (const std::shared_ptr<const Data>& data : component.all_data()) {
            if (!data->variables.has(Op::t)) {
                continue;
            }
            leader = leader != nullptr ? leader : data.get();
            if (data->times != leader->times || data->is_stepwise != leader->is_stepwise) {
                return nullptr;
            }
        }
    }
    return std::all_of(velocity.items, velocity.items + 3, is_linear_in_data) ? leader : nullptr;
}

class CorrectedComponent final : public Data {
public:
    CorrectedComponent(std::shared_ptr<CorrectedFlow> flow, int axis, const Domain& domain)
        : flow_(std::move(flow)), axis_(axis), domain_(domain) {
        const Triple<Expression>& given = flow_->given;
        const bool changes = (given[0].variables() | given[1].variables() | given[2].variables()).has(Op::t);
        variables = Variables::only(Op::data) | (changes ? Variables::only(Op::t) : Variables{});
        if (const Data* const leader = leading_data(given)) {
            times = leader->times;
            is_stepwise = leader->is_stepwise;
        }
    }

    double value(const Point& place, double time) const override {
        if (times.empty()) {
            return flow_->velocity(axis_, place, variables.has(Op::t) ? time : 0);
        }
        const auto [snapshot, share] = moment_of(time);
        const double earlier = flow_->velocity(axis_, place, times.data()[snapshot]);
        return share > 0 ? interpolated(earlier, flow_->velocity(axis_, place, times.data()[snapshot + 1]), share)
                         : earlier;
    }

    Interval range(const Interval& time) const override {
        Domain part = domain_;
        part.time = time;
        return bounds_of(flow_->given[axis_], part).value;
    }

private:
    std::shared_ptr<CorrectedFlow> flow_;
    int axis_;
    Domain domain_;
};

}  // namespace

void make_divergence_free(Case& description, const Origin& origin, Warnings& warnings) {
    Equation& equation = description.equation;
    if (equation.density.expression.variables().has(Op::t)) {
        throw InputError(
            origin,
            "where the density changes in time, a flow must have a divergence to keep its mass. Take this key out");
    }
    std::vector<Expression> parts{equation.velocity[0].expression, equation.velocity[1].expression,
                                  equation.velocity[2].expression};
    // A flow that only waxes and wanes is corrected once.
    const std::optional<Separated> separated = separate_time(parts);
    parts = separated ? separated->fields : parts;
    const auto flow =
        std::make_shared<CorrectedFlow>(description, Triple<Expression>{{parts[0], parts[1], parts[2]}}, origin);
    if (const double share = flow->share_changed(0); share > 0.25) {
        warnings.add(origin, fmt::format("the correction changes the flow by {:.0f}%. Check that the boundaries let it "
                                         "in and out, and that it suits the mesh",
                                         100 * share));
    }
    equation.uncorrected_velocity = equation.velocity;
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        const Expression corrected =
            Expression::of_data(std::make_shared<CorrectedComponent>(flow, axis, whole_domain(description)));
        equation.velocity[axis].expression =
            separated ? Expression::apply(Op::multiply, {separated->of_time, corrected}) : corrected;
    }
}

}  // namespace fluxmarch
