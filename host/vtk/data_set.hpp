#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "host/text/words.hpp"
#include "kernels/model/box.hpp"
#include "kernels/model/list.hpp"

// VTK's XML files: unstructured grids, images and rectilinear grids, whole or in pieces, and collections of them.
// Every function throws InputError.

namespace fluxmarch {

struct VtkArray {
    std::string name;
    bool is_of_cells = false;
    bool is_integer = false;
    int components = 1;
    // Empty unless it was asked for.
    List<double> values{};
};

struct VtkDataSet {
    // Of an image or a rectilinear grid: the places of its points along each axis. Values then run with x fastest.
    Triple<List<double>> axes{};

    List<Point> points;
    List<Id> corners;
    List<Id> first_corner{0};
    List<int> cell_types;

    std::vector<VtkArray> arrays;

    bool is_grid() const { return !axes[0].empty(); }
};

struct VtkSnapshot {
    double time;
    std::string path;
};

// Both look only at the first bytes.
bool is_vtk_xml(std::string_view bytes);
bool is_vtk_collection(std::string_view bytes);

using ArrayFilter = std::function<bool(const VtkArray&)>;

std::string read_vtk_bytes(const std::string& path);
VtkDataSet read_vtk(std::string_view bytes, const std::string& path, const ArrayFilter& is_wanted);
// In the order of their times.
std::vector<VtkSnapshot> read_vtk_collection(std::string_view bytes, const std::string& path);

}  // namespace fluxmarch
