// Cells and faces of any shape as images of a line, a square or a cube, which can be halved again and again.
#pragma once

#include <array>
#include <vector>

#include "host/formula/bounds.hpp"
#include "kernels/model/problem.hpp"

namespace fluxmarch {

struct Piece {
    int dimension = 0;
    // Bit k of a corner's number says at which end of direction k it lies.
    std::array<Point, 8> corners{};

    static Piece of_box(const Point& lower, const Point& upper, int axes);

    Domain bounds() const;
    // Along one of its directions, the longest way that each coordinate goes.
    Point extent(int direction) const;
    Piece half(int direction, int which) const;
    // Gauss's rule. The weights add up to the piece's measure in a space of so many dimensions.
    Nodes nodes(int space_dimension) const;
};

// A polygon is a fan of triangles about `centre`, and any other shape one piece.
std::vector<Piece> pieces_of(Shape shape, const Span& corners, const List<Point>& vertices, const Point& centre = {});

double measure_of(const Nodes& nodes);
double integral_of(const Expression& function, const Nodes& nodes);

// At most one node more than there are functions, with the same measure and the same integral of each.
Nodes thinned(const Nodes& nodes, const std::vector<Expression>& functions);

}  // namespace fluxmarch
