// How cells lie in memory, and the views of coefficients that kernels read. An unstructured mesh is one long row.
#pragma once

#include <algorithm>

#include "kernels/model/box.hpp"
#include "kernels/model/part.hpp"
#include "kernels/portable/runs.hpp"

namespace fluxmarch {

// Each axis has `radius` layers of ghost cells on both sides. A face has the index of the cell above it.
struct Grid {
    int dimension = 1;
    int radius = 0;
    Triple<Index> cells{};
    Triple<Index> stride{};
    Index origin = 0;
    // The length of one field's array.
    Index size = 0;
    Triple<bool> periodic{};
    // The number of each axis's first line, and the count of all lines.
    Array<Index, 4> first_line{};

    // The others are a halo.
    Block owned;

    Grid() = default;

    Grid(const Box& box, const Triple<bool>& periodic_axes, int layers, const Part* part = nullptr)
        : dimension(box.dimension),
          radius(layers),
          cells(box.cells),
          periodic(periodic_axes),
          owned(part != nullptr ? part->owned : Block{{}, cells}) {
        // Long rows start on a cache line. Short ones are not worth the padding.
        const Index alignment = cells[0] >= 128 ? 64 / static_cast<Index>(sizeof(Real)) : 1;
        size = 1;
        for (int axis = 0; axis < 3; ++axis) {
            const Index ghosts = axis < dimension ? radius : 0;
            const Index unit = axis == 0 ? alignment : 1;
            stride[axis] = size;
            origin += divide_up(ghosts, unit) * unit * size;
            size *= divide_up(cells[axis] + 2 * ghosts, unit) * unit;
            size += axis == 0 && dimension > 1 ? row_padding(size) : 0;
            first_line[axis + 1] = first_line[axis] + box.line_count(axis);
        }
        size += alignment;
    }

    // Rows that lie nearly a multiple of 4096 bytes apart would fight for the same few sets of a cache.
    static Index row_padding(Index length) {
        constexpr Index way = 4096 / static_cast<Index>(sizeof(Real));
        constexpr Index least_gap = way * 11 / 32;
        const Index past = (length + way / 8) % way;
        return length >= 2 * way && past < least_gap + way / 8 ? least_gap + way / 8 - past : 0;
    }

    FLUXMARCH_INLINE Index at(const Triple<Index>& cell) const {
        return origin + cell[0] + cell[1] * stride[1] + cell[2] * stride[2];
    }

    static Grid row_of(Index count, const Part* part = nullptr) { return {Box{1, {{count, 1, 1}}}, {}, 0, part}; }

    Block all() const { return {{}, cells}; }

    // Without so many layers of cells at each boundary.
    Block inner(Index layers = 1) const {
        Block block = all();
        for (int axis = 0; axis < dimension; ++axis) {
            block = periodic[axis] ? block : block.cut(axis, layers, cells[axis] - layers);
        }
        return block;
    }

    // For kernels that know nothing of neighbours or boundaries: only these cells, in the same memory.
    Grid only(const Block& block) const {
        Grid seen = *this;
        seen.origin = at(block.begin);
        seen.cells = block.extent();
        seen.owned = seen.all();
        return seen;
    }

    bool is_at_least(Index across) const {
        return std::all_of(cells.items, cells.items + dimension, [=](Index count) { return count >= across; });
    }

    bool has_boundaries() const {
        return !periodic[0] || (dimension > 1 && !periodic[1]) || (dimension > 2 && !periodic[2]);
    }

    FLUXMARCH_INLINE Index line_count() const { return first_line[3]; }

    // The step in line numbers for a step along each axis, among the lines along `axis`.
    FLUXMARCH_INLINE Triple<Index> line_stride(int axis) const {
        return {{axis == 0 ? 0 : 1, axis == 0 ? 1 : (axis == 1 ? 0 : cells[0]),
                 axis == 0 ? cells[1] : (axis == 1 ? cells[0] : 0)}};
    }

    FLUXMARCH_INLINE Index line_through(int axis, const Triple<Index>& cell) const {
        const Triple<Index> step = line_stride(axis);
        return first_line[axis] + cell[0] * step[0] + cell[1] * step[1] + cell[2] * step[2];
    }

    // The number of the boundary face at a line's lower (0) or upper (1) end.
    FLUXMARCH_INLINE Index boundary_face(Index line, int end) const { return line + end * line_count(); }
};

// A coefficient on cells, or on the faces across one axis: an array, or one number if that is null.
struct Coefficient {
    const Real* values = nullptr;
    Real uniform = 0;

    FLUXMARCH_INLINE Real operator[](Index at) const { return values != nullptr ? values[at] : uniform; }

    // Calls use(f), where f(n) is the value at index at + n, so that a loop inside has no branch.
    template <class Use>
    FLUXMARCH_INLINE void from(Index at, const Use& use) const {
        if (values != nullptr) {
            use([first = values + at](Index offset) { return first[offset]; });
        } else {
            use([value = uniform](Index) { return value; });
        }
    }
};

}  // namespace fluxmarch
