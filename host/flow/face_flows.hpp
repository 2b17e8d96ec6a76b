#pragma once

#include "host/domain/faces.hpp"

// The flow of a case through its faces, as the driver sees it.

namespace fluxmarch {

class FaceFlows {
public:
    // Faces of no area are left out. Throws InputError if memory is short.
    FaceFlows(const Case& description, const Origin& origin);

    static bool fit_into_memory(const Case& description);

    List<CaseFace> faces;
    List<double> densities;
    // Of each cell.
    List<double> masses;

    // The mass that leaves each face's left cell in unit time. None passes a wall.
    List<double> sample(const Triple<Expression>& velocity, double time) const;
    // For each cell.
    List<double> net_outflows(const List<double>& flows) const;

private:
    List<char> is_wall_;
};

}  // namespace fluxmarch
