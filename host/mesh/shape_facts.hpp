#pragma once

#include <vector>

#include "kernels/model/shapes.hpp"

namespace fluxmarch {

struct ShapeFacts {
    const char* name;
    int dimension;
    int corners;
    int vtk_type;
    // The corners of each face, running so that its normal points out.
    std::vector<std::vector<int>> faces;
    // The order of corners that turns the shape inside out.
    std::vector<int> mirrored;
};

const ShapeFacts& facts_of(Shape shape);
// The shape of a face with so many corners.
inline Shape face_shape(std::size_t corners) { return static_cast<Shape>(corners - 1); }

}  // namespace fluxmarch
