#include "host/case/extents.hpp"

namespace fluxmarch {
namespace {

// Sides are numbered as on a box, by the largest component of a face's normal.
std::map<int, Domain> sides_of_patch(const Case& description, std::size_t patch, const Domain& whole) {
    const FaceMesh& mesh = *description.mesh;
    std::map<int, Domain> sides;
    for (Id boundary = 0; boundary < mesh.boundary_faces.count(); ++boundary) {
        if (description.patch_of_boundary_face.data()[boundary] != patch) {
            continue;
        }
        const Point area = mesh.area_of(mesh.boundary_faces[boundary]);
        const auto* const largest =
            std::max_element(area.items, area.items + 3, [](double a, double b) { return std::abs(a) < std::abs(b); });
        const int side = 2 * static_cast<int>(largest - area.items) + (*largest > 0 ? 1 : 0);
        for (const Id corner : mesh.face_shapes[mesh.boundary_faces[boundary]]) {
            const auto [entry, is_first] = sides.emplace(side, whole);
            for (int axis = 0; axis < mesh.dimension; ++axis) {
                Interval& span = entry->second.place[axis];
                span = hull(is_first ? mesh.vertices[corner][axis] : span, mesh.vertices[corner][axis]);
            }
        }
    }
    return sides;
}

}  // namespace

Domain whole_domain(const Case& description, double horizon) {
    Domain domain;
    domain.time = {0, horizon};
    for (int axis = 0; axis < description.box.dimension; ++axis) {
        domain.place[axis] = {description.box.lower[axis], description.box.upper[axis]};
    }
    return domain;
}

std::vector<Domain> boundary_domains(const Case& description, std::size_t patch, double horizon) {
    const Domain whole = whole_domain(description, horizon);
    std::vector<Domain> domains;
    if (description.mesh) {
        for (const auto& side : sides_of_patch(description, patch, whole)) {
            domains.push_back(side.second);
        }
        return domains;
    }
    const BoundaryCondition& own = description.boundaries[patch];
    for (int side = 0; side < 2 * description.box.dimension; ++side) {
        const auto takes_side = [&](const BoundaryCondition& other) { return other.side == side && !other.where; };
        const bool is_taken = std::any_of(description.boundaries.begin(), description.boundaries.end(), takes_side);
        if (own.side ? own.side == side : own.where || !is_taken) {
            Interval& across = domains.emplace_back(whole).place[side / 2];
            across = side % 2 == 0 ? across.low : across.high;
        }
    }
    return domains;
}

double cell_width(const Case& description, int axis) {
    const Box& box = description.box;
    if (!description.mesh) {
        return box.width(axis);
    }
    double measure = 1;
    for (int other = 0; other < box.dimension; ++other) {
        measure *= box.upper[other] - box.lower[other];
    }
    return std::pow(measure / static_cast<double>(description.cell_count()), 1.0 / box.dimension);
}

Point velocity_at(const Case& description, const Arguments& at) {
    const Equation& equation = description.equation;
    if (!equation.stream_function) {
        return {{equation.given_velocity()[0].expression(at), equation.given_velocity()[1].expression(at),
                 equation.given_velocity()[2].expression(at)}};
    }
    const auto slope = [&](int axis) {
        Arguments ahead = at;
        ahead.place[axis] += 1e-3 * cell_width(description, axis);
        return (equation.stream_function->expression(ahead) - equation.stream_function->expression(at)) /
               ((ahead.place[axis] - at.place[axis]) * description.girth(at.place));
    };
    return {{slope(1), -slope(0), 0}};
}

Arguments spread_point(const Domain& domain, int number) {
    // Powers of the root of x^5 = x + 1, whose multiples fill four dimensions evenly.
    constexpr double ratio = 0.8566748838545029;
    const auto share = [&](int dimension) { return std::fmod(0.5 + (number + 1) * std::pow(ratio, dimension + 1), 1); };
    Arguments point{{}, domain.time.at(share(3))};
    for (int axis = 0; axis < 3; ++axis) {
        point.place[axis] = domain.place[axis].at(share(axis));
    }
    return point;
}

double off_round(double value) { return std::isfinite(value) && std::abs(value) > 1e-30 ? 0.9382 * value : 0.618; }

FieldValues typical_fields(const Case& description) {
    FieldValues values;
    int field = 0;
    for (const CaseFormula& initial : description.initial) {
        const double value = initial.expression(spread_point(whole_domain(description), 0));
        values.items[field++] = off_round(value);
    }
    return values;
}

}  // namespace fluxmarch
