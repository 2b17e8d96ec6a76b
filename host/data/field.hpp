#pragma once

#include <cstdint>

#include "host/formula/interval.hpp"
#include "host/mesh/cell_locator.hpp"
#include "kernels/model/interface.hpp"

// Values in space at one time. Between them it is linear and continuous, and it never leaves their range.

namespace fluxmarch {

class Field : public Interface {
public:
    // It is infinite along an axis that the field does not depend on.
    Extent extent;
    // Whether it is at most one cell thick.
    Triple<bool> is_thin{{true, true, true}};
    List<double> values;

    virtual double value(const Point& place) const = 0;
    // `mesh` is the box around the case's mesh.
    virtual bool covers(const Point& place, const Box& mesh) const = 0;
    // Of the places of its values.
    virtual std::int64_t layout() const = 0;
    // Whether it covers a box once it covers two opposite corners.
    virtual bool is_grid() const = 0;
};

struct GridAxis {
    // They rise.
    List<double> places{0};
    // Empty unless the places are the centres of known cells.
    List<double> faces{};

    static GridAxis of_cells(List<double> faces);
};

// Values run with x fastest. Labels are those of cells, and are not interpolated.
std::shared_ptr<const Field> grid_field(Triple<GridAxis> axes, List<double> values, bool are_labels = false);

enum class MeshValues { of_vertices, of_cells, labels };

// For values of vertices, the centre of a cell must be the mean of its corners.
std::shared_ptr<const Field> mesh_field(std::shared_ptr<const CellLocator> cells, List<double> values, MeshValues kind);

// A point may lie so many of a cell's diameters outside it, since two meshes of one curved wall differ.
constexpr double gap_of_chords = 0.15;

}  // namespace fluxmarch
