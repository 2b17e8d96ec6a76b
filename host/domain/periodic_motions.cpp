#include "host/domain/periodic_motions.hpp"

#include <algorithm>

#include "host/domain/mesh_patches.hpp"
#include "host/mesh/sides.hpp"

namespace fluxmarch {
namespace {

// The smallest turn from one direction to another. A half turn is about z.
Matrix<double> turn_between(const Point& from, const Point& to) {
    const double scale = 1 / (length(from) * length(to));
    const Point normal = scale * cross(from, to);
    const double cosine = scale * dot(from, to);
    const double sine = length(normal);
    if (!(sine > 1e-9)) {
        return cosine < 0 ? Matrix<double>{{{{-1, 0, 0}}, {{0, -1, 0}}, {{0, 0, 1}}}} : identity<double>();
    }
    Matrix<double> turn{
        {{{cosine, -normal[2], normal[1]}}, {{normal[2], cosine, -normal[0]}}, {{-normal[1], normal[0], cosine}}}};
    add_square(turn, (1 - cosine) / (sine * sine), normal);
    return turn;
}

struct Side {
    Point area{};
    Point moment{};
    double size = 0;

    Side(const FaceMesh& mesh, const List<Id>& boundary_faces) {
        for (const Id boundary : boundary_faces) {
            const Point own = mesh.area_of(mesh.boundary_faces[boundary]);
            area = area + own;
            moment = moment + length(own) * mesh.centre_of(mesh.boundary_faces[boundary]);
            size += length(own);
        }
    }

    Motion onto(const Side& other) const {
        const Matrix<double> turn = turn_between(area, -1.0 * other.area);
        return {turn, (1 / other.size) * other.moment - times(turn, (1 / size) * moment)};
    }
};

// A link without a matrix is taken to turn about the normal of the plane in which its ends move.
Motion motion_of(const Link& link, const List<Point>& vertices) {
    const auto [from, to] = link.pairs.front();
    const auto is_nearer = [&, start = vertices[from]](const auto& a, const auto& b) {
        return length(vertices[a.first] - start) < length(vertices[b.first] - start);
    };
    const auto [far_from, far_to] = *std::max_element(link.pairs.begin(), link.pairs.end(), is_nearer);
    const Matrix<double> turn =
        link.turn.value_or(turn_between(vertices[far_from] - vertices[from], vertices[far_to] - vertices[to]));
    return {turn, vertices[to] - times(turn, vertices[from])};
}

}  // namespace

std::vector<Motion> periodic_motions(const Case& description, const ConnectedMesh& connected,
                                     const List<PatchNumber>& patches) {
    const FaceMesh& mesh = connected.mesh;
    const auto faces_named = [&](const std::string& name) {
        const BoundaryGroup* const group = find_group(connected, name);
        List<Id> boundary_faces = group != nullptr ? group->boundary_faces : List<Id>{};
        for (Id boundary = 0; boundary < patches.count() && group == nullptr; ++boundary) {
            if (description.boundaries[patches[boundary]].name == name) {
                boundary_faces.push_back(boundary);
            }
        }
        return boundary_faces;
    };
    std::vector<Motion> motions;
    const auto add_pair = [&](const std::string& one, const std::string& other) {
        if (!faces_named(one).empty() && !faces_named(other).empty()) {
            motions.push_back(Side(mesh, faces_named(one)).onto(Side(mesh, faces_named(other))));
        }
    };
    for (const BoundaryCondition& condition : description.boundaries) {
        add_pair(condition.name, condition.partner);
    }
    for (int dimension = mesh.dimension - 1; dimension >= 0; --dimension) {
        for (const Link& link : connected.links) {
            if (link.dimension == dimension && !link.pairs.empty()) {
                motions.push_back(motion_of(link, mesh.vertices));
            }
        }
    }
    const Box bounds = bounds_of(mesh.vertices, mesh.dimension);
    for (int axis = 0; axis < mesh.dimension; ++axis) {
        add_pair(side_name(2 * axis), side_name(2 * axis + 1));
        motions.emplace_back().shift[axis] = bounds.upper[axis] - bounds.lower[axis];
    }
    return motions;
}

}  // namespace fluxmarch
