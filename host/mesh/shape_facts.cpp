#include "host/mesh/shape_facts.hpp"

namespace fluxmarch {

const ShapeFacts& facts_of(Shape shape) {
    // clang-format off
    static const std::array<ShapeFacts, 9> facts{{
        {"point",         0, 1, 1,  {}, {0}},
        {"line",          1, 2, 3,  {{0}, {1}}, {1, 0}},
        {"triangle",      2, 3, 5,  {{0, 1}, {1, 2}, {2, 0}}, {0, 2, 1}},
        {"quadrilateral", 2, 4, 9,  {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {0, 3, 2, 1}},
        {"polygon",       2, 0, 7,  {}, {}},
        {"tetrahedron",   3, 4, 10, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}, {0, 2, 1, 3}},
        {"pyramid",       3, 5, 14, {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}, {0, 3, 2, 1, 4}},
        {"prism",         3, 6, 13, {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}, {0, 2, 1, 3, 5, 4}},
        {"hexahedron",    3, 8, 12, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
                                    {0, 3, 2, 1, 4, 7, 6, 5}}}};
    // clang-format on
    return facts[static_cast<std::size_t>(shape)];
}

}  // namespace fluxmarch
