#include "host/mesh/cell_locator.hpp"

#include "host/mesh/shape_facts.hpp"
#include "host/mesh/sorter.hpp"

namespace fluxmarch {
namespace {

std::uint64_t morton_key(const Point& point, const Extent& all) {
    constexpr unsigned bits = 21;
    const double scale = std::ldexp(0.999, bits) / std::max(length(all.upper - all.lower), 1e-200);
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const auto position = static_cast<std::uint64_t>((point[axis] - all.lower[axis]) * scale);
        for (unsigned bit = 0; bit < bits; ++bit) {
            key |= (position >> bit & 1U) << (3 * bit + static_cast<unsigned>(axis));
        }
    }
    return key;
}

bool is_near(const Extent& extent, const Point& point, double slack) {
    const Point margin{{slack, slack, slack}};
    return extent.meets({point - margin, point + margin});
}

// Of the edges that lead from a centre, in the mean that comes nearest to `offset`, and how far that is off.
struct SimplexWeights {
    Point weights{};
    double gap = HUGE_VAL;
};

SimplexWeights weigh_simplex(Matrix<double> edges, int dimension, const Point& offset) {
    for (int axis = dimension; axis < 3; ++axis) {
        edges[axis] = identity<double>()[axis];
    }
    const double volume = dot(edges[0], cross(edges[1], edges[2]));
    if (!(volume * volume > 1e-28 * dot(edges[0], edges[0]) * dot(edges[1], edges[1]) * dot(edges[2], edges[2]))) {
        return {};
    }
    SimplexWeights found;
    double of_centre = 1;
    double lacking = 0;
    for (int edge = 0; edge < dimension; ++edge) {
        const double weight = dot(offset, cross(edges[(edge + 1) % 3], edges[(edge + 2) % 3])) / volume;
        of_centre -= weight;
        lacking -= std::min(weight, 0.0);
        found.weights[edge] = std::max(weight, 0.0);
    }
    lacking -= std::min(of_centre, 0.0);
    found.weights = (1 / (1 + lacking)) * found.weights;
    found.gap =
        lacking < 1e-10
            ? 0
            : length(found.weights[0] * edges[0] + found.weights[1] * edges[1] + found.weights[2] * edges[2] - offset);
    return found;
}

}  // namespace

CellLocator::CellLocator(std::shared_ptr<const FaceMesh> mesh) : mesh_(std::move(mesh)) {
    Extent all;
    std::for_each(mesh_->centres.begin(), mesh_->centres.end(), [&](const Point& centre) { all.add(centre); });
    List<std::uint64_t> keys;
    for (Id cell = 0; cell < mesh_->cells.count(); ++cell) {
        keys.push_back(morton_key(mesh_->centres[cell], all));
        cells_.push_back(cell);
    }
    sort_on_host(keys, cells_);
    for (const Id cell : cells_) {
        Extent& extent = extents_.emplace_back();
        for (const Id corner : mesh_->cells[cell]) {
            extent.add(mesh_->vertices[corner]);
        }
    }
    split(keys, 0, cells_.count());
}

// At the highest bit in which the keys differ.
void CellLocator::split(const List<std::uint64_t>& keys, Id begin, Id end) {
    constexpr Id cells_of_a_leaf = 8;
    const Id number = nodes_.count();
    Node node = nodes_.emplace_back(Node{{}, 0, begin, end, no_id});
    const auto include = [&](const Extent& extent, double diameter) {
        node.extent.add(extent.lower);
        node.extent.add(extent.upper);
        node.largest_diameter = std::max(node.largest_diameter, diameter);
    };
    if (end - begin <= cells_of_a_leaf) {
        std::for_each(&extents_[begin], &extents_[end - 1] + 1,
                      [&](const Extent& extent) { include(extent, length(extent.upper - extent.lower)); });
    } else {
        const std::uint64_t differing = keys[begin] ^ keys[end - 1];
        const auto is_low = [&](std::uint64_t key) { return (key ^ keys[begin]) < (key ^ keys[end - 1]); };
        const Id middle = differing == 0
                              ? begin + (end - begin) / 2
                              : static_cast<Id>(std::partition_point(keys.begin() + begin, keys.begin() + end, is_low) -
                                                keys.begin());
        split(keys, begin, middle);
        node.second_child = nodes_.count();
        split(keys, middle, end);
        for (const Id child : {number + 1, node.second_child}) {
            include(nodes_[child].extent, nodes_[child].largest_diameter);
        }
    }
    nodes_[number] = node;
}

void CellLocator::try_cell(Id cell, double diameter, const Point& point, CellWeights& best) const {
    const FaceMesh& mesh = *mesh_;
    const Span corners = mesh.cells[cell];
    const Point& centre = mesh.centres[cell];
    // A face of four corners is cut about their mean, which is then the third corner of the simplex.
    const auto try_simplex = [&](const Array<Id, 4>& face, int count) {
        Matrix<double> edges{};
        for (int corner = 0; corner < std::min(count, 3); ++corner) {
            edges[corner] = mesh.vertices[face[corner]] - centre;
        }
        if (count == 4) {
            edges[2] = 0.25 * (edges[0] + edges[1] + edges[2] + (mesh.vertices[face[3]] - centre));
        }
        const auto [weights, gap] = weigh_simplex(edges, mesh.dimension, point - centre);
        if (gap < best.gap * diameter) {
            const double shared = count == 4 ? weights[2] / 4 : 0;
            best = {cell,
                    gap / diameter,
                    count,
                    face,
                    {{weights[0] + shared, weights[1] + shared, count == 4 ? shared : weights[2], shared}}};
        }
    };
    for (int corner = 0; corner < corners.count && mesh.dimension < 3 && best.gap > 0; ++corner) {
        try_simplex({{corners[corner], corners[(corner + 1) % corners.count], 0, 0}}, mesh.dimension);
    }
    for (const std::vector<int>& face : facts_of(mesh.cells.kinds[cell]).faces) {
        const auto count = static_cast<int>(face.size());
        for (int turn = 0; turn < (count == 4 ? 4 : 1) && mesh.dimension == 3 && best.gap > 0; ++turn) {
            const auto corner = [&](int place) { return corners[face.data()[(turn + place) % count]]; };
            try_simplex({{corner(0), corner(1), corner(2), corner(3)}}, count);
        }
    }
}

// `slack` is in diameters.
void CellLocator::search(Id number, const Point& point, double slack, CellWeights& best) const {
    const Node& node = nodes_[number];
    if (best.gap == 0 || !is_near(node.extent, point, slack * node.largest_diameter)) {
        return;
    }
    if (node.second_child != no_id) {
        search(number + 1, point, slack, best);
        search(node.second_child, point, slack, best);
        return;
    }
    for (Id place = node.begin; place < node.end && best.gap > 0; ++place) {
        if (const Extent& extent = extents_[place]; is_near(extent, point, slack * node.largest_diameter)) {
            try_cell(cells_[place], length(extent.upper - extent.lower), point, best);
        }
    }
}

CellWeights CellLocator::locate(const Point& point) const {
    CellWeights best;
    search(0, point, 1e-9, best);
    search(0, point, 1, best);
    return best;
}

}  // namespace fluxmarch
