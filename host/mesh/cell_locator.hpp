#pragma once

#include <memory>
#include <optional>

#include "host/mesh/point_tree.hpp"
#include "kernels/model/face_mesh.hpp"

// Finds the cell at a point, one point at a time and in any order. A cell is cut into simplices about its centre, so a
// point is a mean of that centre and of some corners.

namespace fluxmarch {

struct CellWeights {
    Id cell = no_id;
    // How far the point lies outside, over the cell's diameter. The weights are then those of a point on its rim.
    double gap = HUGE_VAL;
    int count = 0;
    Array<Id, 4> corners{};
    // The centre has the rest.
    Array<double, 4> weights{};
};

class CellLocator {
public:
    // It needs only the vertices, the cells and their centres.
    explicit CellLocator(std::shared_ptr<const FaceMesh> mesh);

    const FaceMesh& mesh() const { return *mesh_; }
    const Extent& extent() const { return nodes_.front().extent; }

    // The nearest cell, if the point lies within about a diameter of one.
    CellWeights locate(const Point& point) const;

private:
    // Its first child follows it.
    struct Node {
        Extent extent;
        double largest_diameter;
        Id begin;
        Id end;
        Id second_child;
    };

    void split(const List<std::uint64_t>& keys, Id begin, Id end);
    void search(Id number, const Point& point, double slack, CellWeights& best) const;
    void try_cell(Id cell, double diameter, const Point& point, CellWeights& best) const;

    std::shared_ptr<const FaceMesh> mesh_;
    // Along Morton's curve.
    List<Id> cells_;
    List<Extent> extents_;
    List<Node> nodes_;
};

}  // namespace fluxmarch
