// A Cartesian mesh. Axes past its dimension have one cell of width 1.
#pragma once

#include <memory>
#include <vector>

#include "kernels/model/block.hpp"
#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

using Point = Triple<double>;

struct Box {
    int dimension = 1;
    Triple<Index> cells{{1, 1, 1}};
    Point lower{{0, 0, 0}};
    Point upper{{1, 1, 1}};
    // The positions of all faces along a stretched axis; null along an even one.
    Triple<std::shared_ptr<const std::vector<double>>> faces{};

    // The box may be a window on a larger one, whose corners and faces it keeps. Then `whole_cells` is not 0. Across a
    // periodic side a window goes on at the opposite one.
    Triple<Index> whole_cells{};
    Triple<Index> first_cell{};

    Index whole(int axis) const { return whole_cells[axis] > 0 ? whole_cells[axis] : cells[axis]; }
    Index in_whole(int axis, Index cell) const { return (first_cell[axis] + cell) % whole(axis); }
    bool wraps(int axis) const { return first_cell[axis] + cells[axis] > whole(axis); }

    Block cells_in_whole() const { return {first_cell, Block{first_cell, {}}.cell(cells)}; }

    Box window(const Block& block) const {
        Box seen = *this;
        seen.cells = block.extent();
        for (int axis = 0; axis < 3; ++axis) {
            seen.whole_cells[axis] = whole(axis);
            seen.first_cell[axis] = (in_whole(axis, block.begin[axis]) + whole(axis)) % whole(axis);
        }
        return seen;
    }

    bool is_stretched() const { return faces[0] || faces[1] || faces[2]; }

    Index cell_count() const { return product(cells); }
    // The mean along the axis.
    double width(int axis) const { return (upper[axis] - lower[axis]) / static_cast<double>(whole(axis)); }

    double width(int axis, Index cell) const {
        if (!faces[axis]) {
            return width(axis);
        }
        const double* const face = faces[axis]->data() + in_whole(axis, cell);
        return face[1] - face[0];
    }

    double volume(const Triple<Index>& cell) const { return width(0, cell[0]) * width(1, cell[1]) * width(2, cell[2]); }

    // `position` counts cells from the lower side: 0.5 is the first centre. Both sides are hit exactly.
    double coordinate(int axis, double position) const {
        if (axis >= dimension) {
            return 0;
        }
        const auto count = static_cast<double>(whole(axis));
        position += static_cast<double>(first_cell[axis]);
        while (wraps(axis) && position > count) {
            position -= count;
        }
        if (faces[axis]) {
            return among(faces[axis]->data(), whole(axis), position);
        }
        return between(lower[axis], upper[axis], position / count);
    }

    template <class Number>
    FLUXMARCH_INLINE static Number between(Number low, Number high, Number fraction) {
        return fraction == Number(1) ? high : low + (high - low) * fraction;
    }

    template <class Number>
    FLUXMARCH_INLINE static Number among(const Number* positions, Index count, Number position) {
        const Index cell = min(static_cast<Index>(position), count - 1);
        return between(positions[cell], positions[cell + 1], position - static_cast<Number>(cell));
    }

    double measure() const {
        double size = 1;
        for (int axis = 0; axis < dimension; ++axis) {
            size *= coordinate(axis, static_cast<double>(cells[axis])) - coordinate(axis, 0);
        }
        return size;
    }

    Point point(const Point& position) const {
        return {{coordinate(0, position[0]), coordinate(1, position[1]), coordinate(2, position[2])}};
    }

    // Cells are numbered with x fastest.
    Triple<Index> cell_at(Index number) const {
        return {{number % cells[0], number / cells[0] % cells[1], number / cells[0] / cells[1]}};
    }

    Point centre(const Triple<Index>& cell) const {
        return point({{static_cast<double>(cell[0]) + 0.5, static_cast<double>(cell[1]) + 0.5,
                       static_cast<double>(cell[2]) + 0.5}});
    }

    // A line is a row of cells from one side to the opposite one. Lines along x are numbered first, then those
    // along y and z, each in the order of their cells.
    Index line_count(int axis) const { return axis < dimension ? cell_count() / cells[axis] : 0; }
    Index line_count() const { return line_count(0) + line_count(1) + line_count(2); }
};

}  // namespace fluxmarch
