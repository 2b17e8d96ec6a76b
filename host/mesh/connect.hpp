// Finds the faces of a mesh's elements.
#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

struct WallGroup {
    std::string name;
    std::string number;
    // Places in FaceMesh::walls. A group that lies inside the domain has none.
    List<Id> walls;
};

// A mesh whose boundary faces are all walls so far.
struct ConnectedMesh {
    std::string source;
    FaceMesh mesh;
    // The file's numbers of the cells, and its order of the vertices.
    List<Index> numbers;
    List<Id> vertex_ranks;
    std::vector<WallGroup> groups;
    std::vector<Link> links;

    // As "triangle 12 at (x, y) = (0.5, 1)".
    std::string describe_cell(Id cell) const;
    std::string describe_wall(Id wall) const;
};

// Turns clockwise cells round. Throws InputError for a cell of no size, and for cells that do not fit together.
ConnectedMesh connect(Elements elements, const Sorter& sort);

}  // namespace fluxmarch
