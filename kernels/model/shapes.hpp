// The shapes of cells and faces, and the rules that average over them. Corners are in Gmsh's order.
#pragma once

#include "kernels/numerics/maths/quadrature.hpp"
#include "kernels/numerics/maths/vectors.hpp"

namespace fluxmarch {

enum class Shape : std::uint8_t {
    point,
    line,
    triangle,
    quadrilateral,
    polygon,
    tetrahedron,
    pyramid,
    prism,
    hexahedron
};

// The weights add up to the shape's measure, which is negative for a cell whose corners run backwards.
template <class T>
struct Node {
    // From the first corner.
    Triple<T> offset;
    T weight;
};

// Shapes other than simplices are images of a line, square or cube, and take a line's rule along each axis.
// Polygons have no rule: they are the cells of dual meshes, which hold values at points. Nor has any shape a midpoint
// rule here, since that is the value at its centroid.
FLUXMARCH_INLINE int node_count(Shape shape, Quadrature rule = Quadrature::gauss) {
    const int along = rule == Quadrature::trapezoid ? 2 : line_nodes;
    const int centres = rule == Quadrature::simpson ? 1 : 0;
    switch (shape) {
    case Shape::point:
        return 1;
    case Shape::line:
        return along;
    case Shape::triangle:
        return 3 + centres;
    case Shape::tetrahedron:
        return 4 + centres;
    case Shape::quadrilateral:
        return along * along;
    default:
        return along * along * along;
    }
}

// A node on the way from a simplex's centroid to each corner, and for Simpson's rule the centroid itself.
// `gauss_fraction` is the share of that way at which the corners' nodes alone are exact to degree 2.
template <class T, class Edge>
FLUXMARCH_INLINE Node<T> simplex_node(Quadrature rule, int corners, int number, T gauss_fraction, const Node<T>& centre,
                                      const Edge& edge) {
    const auto count = static_cast<T>(corners);
    if (number == corners) {
        return {centre.offset, centre.weight * (count / (count + T(1)))};
    }
    const T fraction = rule == Quadrature::gauss ? gauss_fraction : T(1);
    return {(T(1) - fraction) * centre.offset + fraction * edge(number),
            centre.weight / (rule == Quadrature::simpson ? count * (count + T(1)) : count)};
}

// A point of a bilinear patch, and the patch's slopes there.
template <class T>
struct OnPatch {
    Triple<T> place;
    Triple<T> along;
    Triple<T> across;
};

template <class T>
FLUXMARCH_INLINE OnPatch<T> on_patch(const Array<Triple<T>, 4>& corners, T u, T v) {
    const Triple<T> near = corners[1] - corners[0];
    const Triple<T> far = corners[2] - corners[3];
    const Triple<T> start = corners[0] + u * near;
    const Triple<T> across = corners[3] + u * far - start;
    return {start + v * across, near + v * (far - near), across};
}

// A node of the image of a line, square or cube. A prism is a cube with two edges drawn together, and a pyramid one
// with its top drawn to a point.
template <class T, class Edge, class Surface>
FLUXMARCH_INLINE Node<T> mapped_node(Shape shape, Quadrature rule, int number, const Edge& edge,
                                     const Surface& surface) {
    // The trapezoid rule weighs each corner at a point further in, which makes it exact for linear fields.
    const bool is_at_corner = rule == Quadrature::trapezoid;
    const LineRule<T> line = is_at_corner ? LineRule<T>{T(1.0 / 6), T(0.5)} : LineRule<T>::of(rule);
    const Triple<int> node = is_at_corner ? Triple<int>{{1 + number % 2, 1 + number / 2 % 2, 1 + number / 4}}
                                          : Triple<int>{{number % 3, number / 3 % 3, number / 9}};
    const int corner = node[1] == 1 ? node[0] - 1 : 4 - node[0];
    const T u = T(0.5) + line.offset(node[0]);
    if (shape == Shape::line) {
        return {(is_at_corner ? static_cast<T>(number) : u) * edge(1), line.weight(node[0])};
    }
    const bool is_prism = shape == Shape::prism;
    const auto bottom = [&](int k) { return edge(is_prism ? min(k, 2) : k); };
    const auto top = [&](int k) { return edge(shape == Shape::pyramid ? 4 : (is_prism ? 3 + min(k, 2) : 4 + k)); };
    const T v = T(0.5) + line.offset(node[1]);
    const T weight = line.weight(node[0]) * line.weight(node[1]);
    const OnPatch<T> low = on_patch<T>({{bottom(0), bottom(1), bottom(2), bottom(3)}}, u, v);
    if (shape == Shape::quadrilateral) {
        return {is_at_corner ? bottom(corner) : low.place, weight * surface(cross(low.along, low.across))};
    }
    const OnPatch<T> high = on_patch<T>({{top(0), top(1), top(2), top(3)}}, u, v);
    // A pyramid's apex takes a quarter of the weight.
    const T narrowing = is_at_corner && shape == Shape::pyramid ? T(0.80384757729336811942) : T(1);
    const T w = T(0.5) + narrowing * line.offset(node[2]);
    const Triple<T> up = high.place - low.place;
    const Triple<T> normal =
        cross(low.along + w * (high.along - low.along), low.across + w * (high.across - low.across));
    return {is_at_corner ? (node[2] == 1 ? bottom(corner) : top(corner)) : low.place + w * up,
            weight * line.weight(node[2]) * dot(normal, up)};
}

// corner(k) is the place of corner k. In a mesh of the shape's own dimension, weights have a sign.
template <class T, class Corner>
FLUXMARCH_INLINE Node<T> node_of(Shape shape, int dimension, int number, const Corner& corner,
                                 Quadrature rule = Quadrature::gauss) {
    const auto edge = [&](int to) { return corner(to) - corner(0); };
    const auto surface = [&](const Triple<T>& normal) { return dimension == 2 ? normal[2] : length(normal); };
    switch (shape) {
    case Shape::point:
        return {{}, T(1)};
    case Shape::triangle:
        return simplex_node<T>(rule, 3, number, T(0.5),
                               {T(1.0 / 3) * (edge(1) + edge(2)), T(0.5) * surface(cross(edge(1), edge(2)))}, edge);
    case Shape::tetrahedron:
        return simplex_node<T>(
            rule, 4, number, T(0.44721359549995793928),
            {T(0.25) * (edge(1) + edge(2) + edge(3)), dot(cross(edge(1), edge(2)), edge(3)) * T(1.0 / 6)}, edge);
    default:
        Node<T> node = mapped_node<T>(shape, rule, number, edge, surface);
        if (shape == Shape::line) {
            node.weight *= dimension == 1 ? edge(1)[0] : length(edge(1));
        }
        return node;
    }
}

}  // namespace fluxmarch
