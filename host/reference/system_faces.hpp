// A system's march on any mesh, as a list of faces. Each mesh says what its faces see.
#pragma once

#include "host/case/case.hpp"
#include "host/reference/line.hpp"

namespace fluxmarch::reference {

struct SystemFace {
    std::size_t left;
    // At a wall, the left cell again.
    std::size_t right;
    // Null between cells.
    const Side* wall;
    // From left to right.
    Point normal;
    double area;
    // From the left centre to the right one, or to the wall.
    double distance;
    double diffusivity;
    FieldValues left_cell{};
    FieldValues right_cell{};
    // The reconstructions at the face.
    FieldValues left_value{};
    FieldValues right_value{};
    // What the non-orthogonal correction adds to the rise of each field from left to right.
    FieldValues skew{};
};

// The state beyond a wall, where `inside` lies before it.
FieldValues beyond_wall(const Case& description, const SystemFace& face, const FieldValues& inside);

// As in Space. `volumes` are those of the cells.
Values add_system_inflows(const Case& description, const std::vector<SystemFace>& faces, const Values& volumes,
                          Values& change);
void add_system_rates(const Case& description, const std::vector<SystemFace>& faces, const Values& volumes,
                      CellRates& rates);

}  // namespace fluxmarch::reference
