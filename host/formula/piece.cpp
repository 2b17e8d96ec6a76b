#include "host/formula/piece.hpp"

#include <numeric>

namespace fluxmarch {
namespace {

using Rows = std::vector<std::vector<double>>;

// Factors, not all zero, with which these vectors add up to nothing. There is one more of them than they are long.
std::vector<double> dependence_of(Rows vectors) {
    const std::size_t length = vectors.front().size();
    for (std::size_t number = 0; number < vectors.size(); ++number) {
        vectors[number].resize(length + vectors.size());
        vectors[number][length + number] = 1;
    }
    for (std::size_t entry = 0; entry < length; ++entry) {
        std::iter_swap(vectors.end() - 1, std::max_element(vectors.begin(), vectors.end(), [&](auto& a, auto& b) {
                           return std::abs(a[entry]) < std::abs(b[entry]);
                       }));
        const std::vector<double> pivot = std::move(vectors.back());
        vectors.pop_back();
        for (std::vector<double>& vector : vectors) {
            const double factor = pivot[entry] != 0 ? vector[entry] / pivot[entry] : 0;
            std::transform(vector.begin(), vector.end(), pivot.begin(), vector.begin(),
                           [=](double own, double other) { return own - factor * other; });
        }
    }
    return {vectors.front().begin() + static_cast<Index>(length), vectors.front().end()};
}

}  // namespace

Piece Piece::of_box(const Point& lower, const Point& upper, int axes) {
    Piece piece{0, {lower}};
    for (int axis = 0; axis < axes; ++axis) {
        for (int corner = 0; corner < 1 << piece.dimension && upper[axis] > lower[axis]; ++corner) {
            Point& far = piece.corners.data()[corner + (1 << piece.dimension)] = piece.corners.data()[corner];
            far[axis] = upper[axis];
        }
        piece.dimension += upper[axis] > lower[axis] ? 1 : 0;
    }
    return piece;
}

Domain Piece::bounds() const {
    Domain domain;
    for (int axis = 0; axis < 3; ++axis) {
        domain.place[axis] = corners.front()[axis];
        for (int corner = 1; corner < 1 << dimension; ++corner) {
            domain.place[axis] = hull(domain.place[axis], corners.data()[corner][axis]);
        }
    }
    return domain;
}

Point Piece::extent(int direction) const {
    Point longest{};
    for (int corner = 0; corner < 1 << dimension; ++corner) {
        const Point edge = corners.data()[corner ^ (1 << direction)] - corners.data()[corner];
        for (int axis = 0; axis < 3; ++axis) {
            longest[axis] = std::max(longest[axis], edge[axis]);
        }
    }
    return longest;
}

Piece Piece::half(int direction, int which) const {
    Piece result = *this;
    for (int corner = 0; corner < 1 << dimension; ++corner) {
        if ((corner >> direction & 1) != which) {
            result.corners.data()[corner] = 0.5 * (corners.data()[corner] + corners.data()[corner ^ (1 << direction)]);
        }
    }
    return result;
}

Nodes Piece::nodes(int space_dimension) const {
    const Shape shape =
        std::array{Shape::point, Shape::line, Shape::quadrilateral, Shape::hexahedron}.data()[dimension];
    // Gmsh's corners run round a face.
    const auto corner = [&](int number) { return corners.data()[number ^ (number >> 1 & 1)]; };
    Nodes all;
    for (int number = 0; number < node_count(shape); ++number) {
        const Node<double> node = node_of<double>(shape, space_dimension, number, corner);
        all.emplace_back(corners.front() + node.offset, std::abs(node.weight));
    }
    return all;
}

std::vector<Piece> pieces_of(Shape shape, const Span& corners, const List<Point>& vertices, const Point& centre) {
    std::vector<Piece> pieces;
    for (int corner = 0; shape == Shape::polygon && corner < corners.count; ++corner) {
        pieces.push_back(
            {2, {vertices[corners[corner]], vertices[corners[(corner + 1) % corners.count]], centre, centre}});
    }
    const auto add = [&](int dimension, std::initializer_list<int> order) {
        std::transform(order.begin(), order.end(), pieces.emplace_back(Piece{dimension}).corners.begin(),
                       [&](int corner) { return vertices[corners[corner]]; });
    };
    // clang-format off
    switch (shape) {
    case Shape::point:         add(0, {0}); break;
    case Shape::line:          add(1, {0, 1}); break;
    case Shape::triangle:      add(2, {0, 1, 2, 2}); break;
    case Shape::quadrilateral: add(2, {0, 1, 3, 2}); break;
    case Shape::tetrahedron:   add(3, {0, 1, 2, 2, 3, 3, 3, 3}); break;
    case Shape::pyramid:       add(3, {0, 1, 3, 2, 4, 4, 4, 4}); break;
    case Shape::prism:         add(3, {0, 1, 2, 2, 3, 4, 5, 5}); break;
    case Shape::hexahedron:    add(3, {0, 1, 3, 2, 4, 5, 7, 6}); break;
    case Shape::polygon:       break;
    }
    // clang-format on
    return pieces;
}

double measure_of(const Nodes& nodes) { return integral_of(1, nodes); }

double integral_of(const Expression& function, const Nodes& nodes) {
    return std::accumulate(nodes.begin(), nodes.end(), 0.0, [&](double sum, const auto& node) {
        const double value = function({node.first});
        return std::isfinite(value) ? sum + node.second * value : sum;
    });
}

// Caratheodory's reduction: weight moves along a combination that changes no integral, until a node has none left.
Nodes thinned(const Nodes& nodes, const std::vector<Expression>& functions) {
    Nodes kept;
    Rows values;
    for (const auto& node : nodes) {
        std::vector<double> own{1};
        for (const Expression& function : functions) {
            own.push_back(function({node.first}));
        }
        if (!std::isfinite(std::accumulate(own.begin(), own.end(), 0.0))) {
            continue;
        }
        kept.push_back(node);
        values.push_back(std::move(own));
        if (kept.size() <= functions.size() + 1) {
            continue;
        }
        const std::vector<double> factors = dependence_of(values);
        Index spent = 0;
        double amount = HUGE_VAL;
        for (std::size_t number = 0; number < kept.size(); ++number) {
            if (factors[number] != 0 && std::abs(kept[number].second / factors[number]) < std::abs(amount)) {
                amount = kept[number].second / factors[number];
                spent = static_cast<Index>(number);
            }
        }
        for (std::size_t number = 0; number < kept.size(); ++number) {
            kept[number].second = std::max(kept[number].second - amount * factors[number], 0.0);
        }
        kept.erase(kept.begin() + spent);
        values.erase(values.begin() + spent);
    }
    return kept;
}

}  // namespace fluxmarch
