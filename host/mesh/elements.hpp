// A mesh as files have it: vertices, the corners of cells, and named groups of faces.
#pragma once

#include <string>
#include <utility>

#include "host/mesh/shape_facts.hpp"
#include "host/mesh/sorter.hpp"
#include "host/text/words.hpp"
#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

// Cells, faces and corners are numbered in 32 bits.
constexpr double most_corners = 1e9;

struct Group {
    std::string name;
    // The file's number for it, if it has one.
    std::string number;
    Shapes faces;
};

struct CellGroup {
    std::string name;
    std::string number;
    List<Id> cells;
};

// A rigid motion.
struct Motion {
    Matrix<double> turn = identity<double>();
    Point shift{};

    Point operator()(const Point& point) const { return times(turn, point) + shift; }
};

// Pairs of vertices that a file calls periodic.
struct Link {
    int dimension = 0;
    List<std::pair<Id, Id>> pairs;
    // From the first of each pair to the second, if the file gives it.
    std::optional<Matrix<double>> turn;
};

struct Elements {
    // What messages call the mesh.
    std::string source;
    int dimension = 0;
    List<Point> vertices;
    Shapes cells;
    // The file's numbers of the cells; empty if they count from 0.
    List<Index> numbers;
    std::vector<Group> groups;
    std::vector<CellGroup> regions;
    std::vector<Link> links;
    Names warnings;
};

// The corners of a cell or a face in rising order, which is the same however it was listed.
std::array<Id, 8> sorted_corners(const Span& corners);

// The box around some points. Its `cells` mean nothing.
Box bounds_of(const List<Point>& points, int dimension);

}  // namespace fluxmarch
