// The cells at each vertex and the vertices of each cell, on the device. A corner is one cell at one vertex, and its
// arm leads from the cell's centre to the mean of the centres at the vertex.
#pragma once

#include "kernels/portable/tabulate.hpp"
#include "kernels/unstructured/vertex_lists.hpp"

namespace fluxmarch {

// Cells whose vertex sums a GPU's team keeps in scratch memory. It has its own copies of their vertices.
struct Cluster {
    Id first_cell;
    Id end_cell;
    Id first_vertex;
    Id vertex_count;
};

struct ClusterLimits {
    Id cells = 0;
    Id vertices = 0;
};

// Both count from the cluster's first: the vertex, and the corner among those in the order of the vertices.
struct ClusterCorner {
    static constexpr int bits = 15;

    Id vertex;
    Id corner;

    Id packed() const { return corner << bits | vertex; }
    FLUXMARCH_INLINE static ClusterCorner unpacked(Id word) { return {word & ((1 << bits) - 1), word >> bits}; }
};

struct Corners {
    SlicedLists of_vertex;
    const Id* cell;
    Vectors arm_at_vertex;

    SlicedLists of_cell;
    // With clusters, each is a ClusterCorner, and the arms are not stored a second time.
    const Id* vertex;
    Vectors arm_at_cell;

    const Cluster* clusters;
};

class VertexStencils {
public:
    // It has clusters if they fit these limits, and share few enough vertices to pay.
    VertexStencils(const Executor& executor, const VertexLists& lists, const ClusterLimits& limits);

    Corners view() const;
    int cluster_count() const { return static_cast<int>(clusters_.size()); }
    // 0 if they differ.
    int corners_of_each_cell() const { return corners_of_each_cell_; }
    // Where there are no clusters: those of the StepClasses before this one, which come first.
    Id vertex_count(int end_class) const { return vertex_counts_[end_class - 1]; }

private:
    List<Id> vertex_counts_;
    int corners_of_each_cell_ = 0;
    DeviceLists of_vertex_;
    DeviceArray<Id> cell_;
    VectorArray arm_at_vertex_;
    DeviceLists of_cell_;
    DeviceArray<Id> vertex_;
    VectorArray arm_at_cell_;
    DeviceArray<Cluster> clusters_;
};

}  // namespace fluxmarch
