// Which cell each pixel shows: of a 2-D mesh, or of the three middle planes of a 3-D one.
#pragma once

#include "host/case/case.hpp"

namespace fluxmarch {

struct Slice {
    // The axes of the picture. The third is fixed at `position`.
    int across = 0;
    int up = 1;
    double position = 0;
    int columns = 0;
    // Row by row from the top, as places in Slices::cells; no_id outside the mesh.
    List<Id> pixels;

    int normal() const { return 3 - across - up; }
};

struct Slices {
    Box bounds;
    std::vector<Slice> planes;
    // All that show, in rising order.
    List<Index> cells;
    // In 2-D, on a mesh that is not too large, that list is of all cells.
    bool has_all_cells = false;
};

// Checkpoints of format 1 may hold their frames on the square one.
enum class PixelLayout { by_aspect, square };

Slices slices_of(const Case& description, PixelLayout layout = PixelLayout::by_aspect);

// For each cell of the second, its place among those of the first that show its centre, or no_id. For 2-D.
List<Id> places_among(const Slices& given, const Slices& wanted, const Case& description);
// Of all its planes.
double pixel_count(const Case& description);

}  // namespace fluxmarch
