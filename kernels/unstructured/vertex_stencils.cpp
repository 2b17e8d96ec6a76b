#include "kernels/unstructured/vertex_stencils.hpp"

#include <optional>
#include <utility>

namespace fluxmarch {
namespace {

// The vertices as the device holds them, with no_id where a cluster leaves part of a slice empty.
struct VertexOrder {
    List<Id> vertices;
    List<Cluster> clusters;
};

ListLayout corners_of(const VertexLists& lists, const List<Id>& vertices) {
    List<Id> lengths;
    lengths.reserve(vertices.size());
    for (const Id vertex : vertices) {
        lengths.push_back(vertex != no_id ? lists.corner_count(vertex) : 0);
    }
    return ListLayout(std::move(lengths));
}

// Adds whole slices of cells while they fit. `cluster_of` holds the last cluster that listed each vertex.
Cluster grow_cluster(const VertexLists& lists, const ClusterLimits& limits, Id first_cell, List<Id>& cluster_of,
                     VertexOrder& order) {
    const Shapes& cells = lists.mesh.cells;
    Cluster cluster{first_cell, first_cell, order.vertices.count(), 0};
    while (cluster.end_cell < min(first_cell + limits.cells, cells.count())) {
        const Id end = min(cluster.end_cell + slice_width, cells.count());
        for (Id corner = cells.first[cluster.end_cell]; corner < cells.first[end]; ++corner) {
            const Id vertex = lists.number_of(corner);
            if (std::exchange(cluster_of[vertex], order.clusters.count()) != order.clusters.count()) {
                order.vertices.push_back(vertex);
            }
        }
        if (order.vertices.count() - cluster.first_vertex > limits.vertices) {
            break;
        }
        cluster = {first_cell, end, cluster.first_vertex, order.vertices.count() - cluster.first_vertex};
    }
    order.vertices.resize(static_cast<std::size_t>(cluster.first_vertex) +
                          static_cast<std::size_t>(cluster.vertex_count));
    // Lists of one length leave no gaps in a slice.
    std::stable_sort(order.vertices.begin() + cluster.first_vertex, order.vertices.end(),
                     [&](Id one, Id other) { return lists.corner_count(one) > lists.corner_count(other); });
    order.vertices.resize(static_cast<std::size_t>(in_whole_slices(order.vertices.count())), no_id);
    return cluster;
}

std::optional<VertexOrder> in_clusters(const VertexLists& lists, const ClusterLimits& limits) {
    VertexOrder order;
    List<Id> cluster_of = List<Id>::filled(lists.vertex_count(), no_id);
    Index corners = 0;
    for (Id cell = 0; cell < lists.mesh.cells.count(); cell = order.clusters.back().end_cell) {
        const Cluster cluster = grow_cluster(lists, limits, cell, cluster_of, order);
        const List<Id> own(order.vertices.begin() + cluster.first_vertex, order.vertices.end());
        const Id places = corners_of(lists, own).size();
        if (own.empty() || places > 1 << ClusterCorner::bits) {
            return std::nullopt;
        }
        for (Id number = 0; number < cluster.vertex_count; ++number) {
            corners += lists.corner_count(own[number]);
        }
        order.clusters.push_back(cluster);
    }
    // Without clusters each arm is read twice, and the sums pass through memory.
    return corners <= 2 * Index{lists.corners.count()} ? std::optional(std::move(order)) : std::nullopt;
}

VertexOrder order_of(const VertexLists& lists, const ClusterLimits& limits) {
    if (std::optional<VertexOrder> order = limits.cells > 0 ? in_clusters(lists, limits) : std::nullopt) {
        return std::move(*order);
    }
    VertexOrder order{List<Id>::filled(lists.vertex_count()), {}};
    std::iota(order.vertices.begin(), order.vertices.end(), 0);
    return order;
}

// Calls visit(place, cell, corner) for the corners at one vertex.
template <class Visit>
void for_each_corner_at(const VertexLists& lists, Id vertex, const ListPlaces& places, const Visit& visit) {
    for (int slot = 0; places.has(slot); ++slot) {
        const Id entry = lists.first[vertex] + slot;
        visit(places[slot], lists.cells[entry], lists.corners[entry]);
    }
}

}  // namespace

VertexStencils::VertexStencils(const Executor& executor, const VertexLists& lists, const ClusterLimits& limits)
    : vertex_counts_(lists.counts_of_classes) {
    const Shapes& cells = lists.mesh.cells;
    const VertexOrder order = order_of(lists, limits);
    const ListLayout of_vertex = corners_of(lists, order.vertices);
    const ListLayout of_cell = ListLayout::of_starts(cells.first);
    const auto by_vertices = [&](const auto& visit) {
        for_each_on_host(executor, order.vertices.count(), [&](Index number) {
            for_each_corner_at(lists, order.vertices[number], of_vertex[number], visit);
        });
    };
    const auto place_at_cell = [&](Id cell, Id corner) { return of_cell[cell][corner - cells.first[cell]]; };
    const auto by_cells = [&](const auto& visit) {
        for_each_on_host(executor, cells.count(), [&](Index cell) {
            for (Id corner = cells.first[cell]; corner < cells.first[cell + 1]; ++corner) {
                visit(place_at_cell(static_cast<Id>(cell), corner), static_cast<Id>(cell), corner);
            }
        });
    };
    const auto arms = [&](const ListLayout& layout, const auto& for_each_corner) {
        return VectorArray::filled(executor, "corner arms", layout.size(), lists.mesh.dimension, [&](const auto& put) {
            for_each_corner([&](Id place, Id cell, Id corner) { put(place, lists.arm(cell, corner)); });
        });
    };

    corners_of_each_cell_ = of_cell.common_length();
    of_vertex_ = {executor, of_vertex};
    of_cell_ = {executor, of_cell};
    clusters_ = {executor, "clusters", order.clusters};
    cell_ = DeviceArray<Id>::filled_on_host(executor, "corner cells", of_vertex.size(), [&](Id* values) {
        by_vertices([&](Id place, Id cell, Id /*corner*/) { values[place] = cell; });
    });
    arm_at_vertex_ = arms(of_vertex, by_vertices);
    if (order.clusters.empty()) {
        arm_at_cell_ = arms(of_cell, by_cells);
    }
    vertex_ = DeviceArray<Id>::filled_on_host(executor, "corner vertices", of_cell.size(), [&](Id* values) {
        if (order.clusters.empty()) {
            by_cells([&](Id place, Id /*cell*/, Id corner) { values[place] = lists.number_of(corner); });
        }
        for (const Cluster& cluster : order.clusters) {
            for (Id vertex = 0; vertex < cluster.vertex_count; ++vertex) {
                const Id number = cluster.first_vertex + vertex;
                for_each_corner_at(lists, order.vertices[number], of_vertex[number], [&](Id place, Id cell, Id corner) {
                    if (cell >= cluster.first_cell && cell < cluster.end_cell) {
                        values[place_at_cell(cell, corner)] =
                            ClusterCorner{vertex, place - of_vertex[cluster.first_vertex].first}.packed();
                    }
                });
            }
        }
    });
}

Corners VertexStencils::view() const {
    return {of_vertex_.view(), cell_.data(),        arm_at_vertex_.view(), of_cell_.view(),
            vertex_.data(),    arm_at_cell_.view(), clusters_.data()};
}

}  // namespace fluxmarch
