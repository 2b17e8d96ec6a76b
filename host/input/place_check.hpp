// Whether the places in an initial file lie in their rows' cells. Sorted rows, or those of another mesh, do not.
#pragma once

#include <array>

#include "host/case/case.hpp"

namespace fluxmarch {

class PlaceCheck {
public:
    explicit PlaceCheck(const Case& description) : case_(description) {}

    // `place` has a coordinate for each axis of the mesh, or NaN.
    void add(Index row, const double* place, int line);
    // Throws InputError.
    void refuse_misplaced_rows() const;

private:
    struct Misplaced {
        Index row;
        int line;
        double coordinate;
    };
    // A column may have been rounded to a unit, which is known only after its last row.
    struct Rounding {
        bool is_possible = true;
        std::optional<Misplaced> first_misplaced;
    };
    static constexpr std::array<double, 8> units{1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 0};

    double extent_from_centre(Index cell, int axis) const;

    const Case& case_;
    Triple<std::array<Rounding, units.size()>> roundings_{};
};

}  // namespace fluxmarch
