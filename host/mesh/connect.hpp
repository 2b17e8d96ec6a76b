// Finds the faces of a mesh's elements.
#pragma once

#include "host/mesh/elements.hpp"

namespace fluxmarch {

struct BoundaryGroup {
    std::string name;
    std::string number;
    // Places in FaceMesh::boundary_faces. A group that lies inside the domain has none.
    List<Id> boundary_faces;
};

// A mesh whose boundary faces have not been joined in periodic pairs yet.
struct ConnectedMesh {
    std::string source;
    FaceMesh mesh;
    // The file's numbers of the cells, and its order of the vertices.
    List<Index> numbers;
    List<Id> vertex_ranks;
    std::vector<BoundaryGroup> groups;
    std::vector<CellGroup> regions;
    std::vector<Link> links;

    // As "triangle 12 at (x, y) = (0.5, 1)".
    std::string describe_cell(Id cell) const;
    std::string describe_boundary_face(Id boundary) const;
};

// Turns clockwise cells round. Throws InputError for a cell of no size, and for cells that do not fit together.
ConnectedMesh connect(Elements elements, const Sorter& sort);

}  // namespace fluxmarch
