// A mesh of cells of any shape, known by its faces. Cells follow a space-filling curve.
#pragma once

#include <cmath>

#include "kernels/model/box.hpp"
#include "kernels/model/list.hpp"
#include "kernels/model/shapes.hpp"

namespace fluxmarch {

struct Span {
    const Id* first;
    int count;

    const Id* begin() const { return first; }
    const Id* end() const { return first + count; }
    Id operator[](int position) const { return first[position]; }
};

struct Shapes {
    List<Shape> kinds;
    List<Id> first{0};
    List<Id> corners;

    Id count() const { return kinds.count(); }
    Span operator[](Index number) const { return {corners.data() + first[number], first[number + 1] - first[number]}; }

    void add(Shape kind, const Span& its_corners) {
        kinds.push_back(kind);
        for (const Id corner : its_corners) {
            corners.push_back(corner);
        }
        first.push_back(corners.count());
    }
};

// A face's corners run so that its normal points out of its left cell.
struct Face {
    Id left;
    // no_id at a boundary.
    Id right;
    // For a face that joins periodic sides, its place in FaceMesh::joins.
    Id join = no_id;
};

struct Join {
    // Where the right cell's centre lies, seen from the left cell's side.
    Point right_centre;
    // Turns a vector on the left side into the same vector on the right.
    Matrix<double> turn = identity<double>();
};

// A face as one of its cells sees it.
struct FaceView {
    // Outward, and as long as the face is large.
    Point area;
    // From the cell's centre to the face's, and to the other cell's centre (or to the face's at a boundary).
    Point arm;
    Point span;
    // The diffusive flux out is -G coupling (E - P + skew . gradient).
    double coupling;
    Point skew;
    // The share of the distance between the centres that lies on this side, which is the other cell's weight.
    double share;
};

struct FaceMesh {
    int dimension = 1;
    // A dual mesh has a cell around each node of another mesh, and holds values at those nodes.
    bool is_dual = false;
    // A 2-D mesh may stand for its body of revolution about the x axis. Its areas, couplings and volumes are then the
    // body's, and its centres those of the plane.
    bool is_axisymmetric = false;
    List<Point> vertices;
    // Vertices that periodic sides make one have the same class, which is the number of one of them.
    List<Id> vertex_classes;

    Shapes cells;
    // Where each cell of the user's own order lies.
    List<Id> places;
    // Centroids, or the nodes of a dual mesh.
    List<Point> centres;
    // Of a dual mesh only.
    List<Point> centroids;
    List<double> volumes;

    Shapes face_shapes;
    List<Face> faces;
    List<Join> joins;
    // In 1-D, each face's cross-section, with the sign of its normal.
    List<double> sections;
    // On the dual of triangles, the cotangent weights. NaN leaves a face to the general rule.
    List<double> couplings;

    List<Id> boundary_faces;
    // For each boundary, the next cell on its normal where the mesh is as regular as a box, or else its own cell.
    List<Id> behind_boundary;

    // The length of the circle through a point, or 1.
    double girth(const Point& place) const { return is_axisymmetric ? 2 * M_PI * place[1] : 1; }
    Point planar_area_of(Id face) const;
    Point area_of(Id face) const {
        return is_axisymmetric ? girth(centre_of(face)) * planar_area_of(face) : planar_area_of(face);
    }
    Point centre_of(Id face) const;
    FaceView view(Id face, bool from_right = false) const;
    // FaceView::arm alone, which takes far less work.
    Point arm(Id face, bool from_right) const;
};

struct CornerPlaces {
    const Point* vertices;
    const Id* corners;

    FLUXMARCH_INLINE Point operator()(int number) const { return vertices[corners[number]]; }
};

struct Measure {
    double size;
    Point centroid;
};

inline Measure measure_of(Shape shape, const Span& corners, const List<Point>& vertices, int dimension) {
    const CornerPlaces corner{vertices.data(), corners.first};
    double size = 0;
    Point moment{};
    for (int number = 0; number < node_count(shape); ++number) {
        const Node<double> node = node_of<double>(shape, dimension, number, corner);
        size += node.weight;
        moment = moment + node.weight * node.offset;
    }
    return {size, size != 0 ? corner(0) + (1 / size) * moment : corner(0)};
}

inline Point FaceMesh::planar_area_of(Id face) const {
    const Span corners = face_shapes[face];
    const auto edge = [&](int from, int to) { return vertices[corners[to]] - vertices[corners[from]]; };
    if (dimension == 3) {
        return 0.5 * cross(edge(0, 2), edge(1, corners.count == 4 ? 3 : 0));
    }
    return dimension == 2 ? Point{{edge(0, 1)[1], -edge(0, 1)[0], 0}} : Point{{sections[face], 0, 0}};
}

inline Point FaceMesh::centre_of(Id face) const {
    const Span corners = face_shapes[face];
    if (corners.count <= 2) {
        return 0.5 * (vertices[corners[0]] + vertices[corners[corners.count - 1]]);
    }
    return measure_of(face_shapes.kinds[face], corners, vertices, dimension).centroid;
}

inline Point FaceMesh::arm(Id face, bool from_right) const {
    const Face& cells_of_face = faces[face];
    return cells_of_face.join != no_id
               ? view(face, from_right).arm
               : centre_of(face) - centres[from_right ? cells_of_face.right : cells_of_face.left];
}

inline FaceView FaceMesh::view(Id face, bool from_right) const {
    const auto [left, right, join] = faces[face];
    FaceView seen{planar_area_of(face), centre_of(face) - centres[left], {}, 0, {}, 1};
    seen.span = right == no_id ? seen.arm : (join == no_id ? centres[right] : joins[join].right_centre) - centres[left];
    const double size = length(seen.area);
    const double along = dot(seen.area, seen.span);
    // A dual's node lies on its boundary. A cell that is far from convex may lie behind its own face.
    const bool is_on_boundary = is_dual && right == no_id;
    const bool is_ahead = along > 1e-9 * size * length(seen.span);
    if (is_on_boundary) {
        seen.span = (1e-14 * std::pow(volumes[left], 1.0 / dimension) / (size > 0 ? size : 1)) * seen.area;
        seen.coupling = size > 0 ? size / length(seen.span) : 0;
    } else if (!couplings.empty() && !std::isnan(couplings[face])) {
        seen.coupling = couplings[face];
    } else if (size > 0) {
        seen.coupling = is_ahead ? size * size / along : size / length(seen.span);
        seen.skew = (1 / seen.coupling) * seen.area - seen.span;
    }
    if (right != no_id) {
        seen.share = is_ahead && !is_dual ? clamp(dot(seen.area, seen.arm) / along, 0.0, 1.0) : 0.5;
    }
    if (is_axisymmetric) {
        const double around = girth(centre_of(face));
        seen.area = around * seen.area;
        seen.coupling *= around;
    }
    if (!from_right) {
        return seen;
    }
    const auto turned = [&, turn = join == no_id ? nullptr : &joins[join].turn](const Point& vector) {
        return turn != nullptr ? times(*turn, vector) : vector;
    };
    return {turned(-1.0 * seen.area), turned(seen.arm - seen.span),
            turned(-1.0 * seen.span), seen.coupling,
            turned(-1.0 * seen.skew), 1 - seen.share};
}

// Whether the line between the centres is normal to every face, to within an angle in radians.
inline bool is_orthogonal(const FaceMesh& mesh, double angle = 1e-13) {
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        if (const FaceView view = mesh.view(face); length(view.skew) > angle * length(view.span)) {
            return false;
        }
    }
    return true;
}

}  // namespace fluxmarch
