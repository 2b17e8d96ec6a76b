#include "host/mesh/box_elements.hpp"

#include <algorithm>

#include "host/mesh/sides.hpp"

namespace fluxmarch {
namespace {

struct Piece {
    Shape shape;
    // Corners of the box's cell: bit k is set at the upper end of axis k.
    std::vector<int> corners;
};

// All tetrahedra share one diagonal, which makes the faces of neighbouring cells fit.
std::vector<Piece> pieces_of_a_cell(int dimension, bool splits) {
    if (dimension == 1) {
        return {{Shape::line, {0, 1}}};
    }
    if (!splits) {
        return {dimension == 2 ? Piece{Shape::quadrilateral, {0, 1, 3, 2}}
                               : Piece{Shape::hexahedron, {0, 1, 3, 2, 4, 5, 7, 6}}};
    }
    if (dimension == 2) {
        return {{Shape::triangle, {0, 1, 3}}, {Shape::triangle, {0, 3, 2}}};
    }
    std::vector<Piece> pieces;
    for (const auto& [one, other] : {std::pair(1, 3), {3, 2}, {2, 6}, {6, 4}, {4, 5}, {5, 1}}) {
        pieces.push_back({Shape::tetrahedron, {0, one, other, 7}});
    }
    return pieces;
}

void add_faces_on_side(const Piece& piece, const Id* corners, int side, Shapes& faces) {
    for (const std::vector<int>& face : facts_of(piece.shape).faces) {
        const auto is_on_side = [&](int corner) { return (piece.corners.data()[corner] >> side / 2 & 1) == side % 2; };
        if (std::all_of(face.begin(), face.end(), is_on_side)) {
            Array<Id, 4> own{};
            std::transform(face.begin(), face.end(), own.items, [&](int corner) { return corners[corner]; });
            faces.add(face_shape(face.size()), {own.items, static_cast<int>(face.size())});
        }
    }
}

}  // namespace

Elements box_elements(const Box& box, bool splits) {
    Elements elements;
    elements.dimension = box.dimension;
    Box nodes = box;
    for (int axis = 0; axis < box.dimension; ++axis) {
        ++nodes.cells[axis];
    }
    elements.vertices.reserve(static_cast<std::size_t>(nodes.cell_count()));
    for (Index node = 0; node < nodes.cell_count(); ++node) {
        const Triple<Index> at = nodes.cell_at(node);
        elements.vertices.push_back(
            box.point({{static_cast<double>(at[0]), static_cast<double>(at[1]), static_cast<double>(at[2])}}));
    }
    for (const std::string& name : side_names(box.dimension)) {
        elements.groups.push_back({name, "", {}});
    }
    const std::vector<Piece> pieces = pieces_of_a_cell(box.dimension, splits);
    for (Index cell = 0; cell < box.cell_count(); ++cell) {
        const Triple<Index> at = box.cell_at(cell);
        for (const Piece& piece : pieces) {
            Array<Id, 8> corners{};
            std::transform(piece.corners.begin(), piece.corners.end(), corners.items, [&](int bits) {
                return static_cast<Id>(at[0] + (bits & 1) +
                                       nodes.cells[0] *
                                           (at[1] + (bits >> 1 & 1) + nodes.cells[1] * (at[2] + (bits >> 2))));
            });
            elements.cells.add(piece.shape, {corners.items, static_cast<int>(piece.corners.size())});
            for (int side = 0; side < 2 * box.dimension; ++side) {
                if (at[side / 2] == side % 2 * (box.cells[side / 2] - 1)) {
                    add_faces_on_side(piece, corners.items, side, elements.groups.data()[side].faces);
                }
            }
        }
    }
    return elements;
}

}  // namespace fluxmarch
