// The shapes of cells and faces, and the rules that average over them. Corners are in Gmsh's order.
#pragma once

#include "kernels/portable/vectors.hpp"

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

// The three-point Gauss rule, exact to degree 5. Node 0 is the centre.
constexpr int gauss_nodes = 3;

template <class Number>
FLUXMARCH_INLINE Number node_offset(int node) {
    const auto offset = Number(0.38729833462074168852);
    return node == 0 ? Number(0) : (node == 1 ? -offset : offset);
}

template <class Number>
FLUXMARCH_INLINE Number node_weight(int node, int nodes = gauss_nodes) {
    return nodes == 1 ? Number(1) : (node == 0 ? Number(4.0 / 9.0) : Number(5.0 / 18.0));
}

// The weights add up to the shape's measure, which is negative for a cell whose corners run backwards.
template <class T>
struct Node {
    // From the first corner.
    Triple<T> offset;
    T weight;
};

// Simplices take a rule of degree 2. All others are images of a line, square or cube, and take the Gauss rule.
// Polygons have no rule: they are the cells of dual meshes, which hold values at points.
FLUXMARCH_INLINE int node_count(Shape shape) {
    switch (shape) {
    case Shape::point:
        return 1;
    case Shape::line:
    case Shape::triangle:
        return 3;
    case Shape::tetrahedron:
        return 4;
    case Shape::quadrilateral:
        return 9;
    default:
        return 27;
    }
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

// corner(k) is the place of corner k. In a mesh of the shape's own dimension, weights have a sign.
template <class T, class Corner>
FLUXMARCH_INLINE Node<T> node_of(Shape shape, int dimension, int number, const Corner& corner) {
    const auto edge = [&](int to) { return corner(to) - corner(0); };
    const auto surface = [&](const Triple<T>& normal) { return dimension == 2 ? normal[2] : length(normal); };
    const T u = T(0.5) + node_offset<T>(number % 3);
    const T v = T(0.5) + node_offset<T>(number / 3 % 3);
    const T weight = node_weight<T>(number % 3) * node_weight<T>(number / 3 % 3);
    switch (shape) {
    case Shape::point:
        return {{}, T(1)};
    case Shape::line:
        return {u * edge(1), node_weight<T>(number) * (dimension == 1 ? edge(1)[0] : length(edge(1)))};
    case Shape::triangle:
        return {T(1.0 / 6) * (edge(1) + edge(2)) + T(0.5) * edge(number),
                surface(cross(edge(1), edge(2))) * T(1.0 / 6)};
    case Shape::tetrahedron:
        return {T(0.13819660112501051518) * (edge(1) + edge(2) + edge(3)) + T(0.44721359549995793928) * edge(number),
                dot(cross(edge(1), edge(2)), edge(3)) * T(1.0 / 24)};
    case Shape::quadrilateral: {
        const OnPatch<T> on = on_patch<T>({{edge(0), edge(1), edge(2), edge(3)}}, u, v);
        return {on.place, weight * surface(cross(on.along, on.across))};
    }
    default: {
        // A prism is a cube with two edges drawn together, and a pyramid one with its top drawn to a point.
        const bool is_prism = shape == Shape::prism;
        const auto top = [&](int k) { return edge(shape == Shape::pyramid ? 4 : (is_prism ? 3 + min(k, 2) : 4 + k)); };
        const OnPatch<T> low = on_patch<T>({{edge(0), edge(1), edge(2), edge(is_prism ? 2 : 3)}}, u, v);
        const OnPatch<T> high = on_patch<T>({{top(0), top(1), top(2), top(3)}}, u, v);
        const T w = T(0.5) + node_offset<T>(number / 9);
        const Triple<T> up = high.place - low.place;
        const Triple<T> normal =
            cross(low.along + w * (high.along - low.along), low.across + w * (high.across - low.across));
        return {low.place + w * up, weight * node_weight<T>(number / 9) * dot(normal, up)};
    }
    }
}

}  // namespace fluxmarch
