// What a mesh file holds, and how good it is.
#pragma once

#include <map>

#include "host/mesh/elements.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {

struct MeshReport {
    std::string source;
    Box bounds;
    Index cells = 0;
    Index faces = 0;
    Index vertices = 0;
    std::map<std::string, Index> shapes;
    double measure = 0;
    double smallest_cell = 0;
    double largest_cell = 0;
    // Each group with faces on the boundary, and their count.
    std::vector<std::pair<std::string, Index>> boundaries;
    Index unnamed_faces = 0;
    // The groups of cells, and their counts.
    std::vector<std::pair<std::string, Index>> regions;
    // That no face joins.
    Index pieces = 0;
    Names inner_groups;
    bool has_periodic_links = false;
    // In degrees, between a face's normal and the line that joins its two cells.
    double max_non_orthogonality = 0;
    double mean_non_orthogonality = 0;
    Point worst_face{};
};

// Throws InputError if the file could not be solved on.
MeshReport examine_mesh(const std::string& path, Index zone, const Sorter& sort, Warnings& warnings);

}  // namespace fluxmarch
