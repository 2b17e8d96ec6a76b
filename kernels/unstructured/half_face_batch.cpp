#include "kernels/unstructured/half_face_batch.hpp"

#include <numeric>

namespace fluxmarch {
namespace {

// Calls use(number) with a constant for the usual cells. False for any others.
template <class Use>
bool with_usual_count(int faces, const Use& use) {
    const auto is_taken = [&](auto number) { return faces == number && (use(number), true); };
    return is_taken(std::integral_constant<int, 3>{}) || is_taken(std::integral_constant<int, 4>{}) ||
           is_taken(std::integral_constant<int, 6>{});
}

}  // namespace

HalfFaceBatch::HalfFaceBatch(const MeshMedium& medium, Index begin, Index end, int capacity)
    : first_cell(begin),
      cells(static_cast<int>(min<Index>(end - begin, most_cells))),
      starts_(medium.half_faces_of.starts + begin),
      faces_(medium.faces_of_each_cell) {
    if (faces_ > 0) {
        cells = min(cells, capacity / faces_);
        first = static_cast<Id>(begin * faces_);
        count = cells * faces_;
    } else {
        first = *starts_;
        cells = static_cast<int>(std::upper_bound(starts_, starts_ + cells + 1, first + capacity) - starts_) - 1;
        count = starts_[cells] - first;
    }
    static_assert(most_cells <= MeshMedium::cells_of_a_flag);
    may_touch_boundary = medium.touches_boundary[begin / MeshMedium::cells_of_a_flag] ||
                         medium.touches_boundary[(begin + cells - 1) / MeshMedium::cells_of_a_flag];
}

void HalfFaceBatch::spread(const Real* values, Real* row) const {
    const bool is_done = with_usual_count(faces_, [=, lanes = cells](auto faces) {
        for_lanes(lanes, [=](Index cell) {
            for_each_entry<faces>(faces, [=, value = values[cell]](int face) { row[faces * cell + face] = value; });
        });
    });
    for (int cell = 0; cell < cells && !is_done; ++cell) {
        std::fill(row + (starts_[cell] - first), row + (starts_[cell + 1] - first), values[cell]);
    }
}

[[gnu::optimize("no-tree-vectorize")]] void HalfFaceBatch::fetch(const Real* values, const Id* places,
                                                                 Real* row) const {
    // A vector's lanes would be loaded one by one too, and at a higher price.
    const auto copy = [=, own = places + first, lanes = count](auto place_of) {
#pragma GCC unroll 4
        for (int lane = 0; lane < lanes; ++lane) {
            row[lane] = values[place_of(own[lane])];
        }
    };
    may_touch_boundary ? copy([](Id place) { return max(place, 0); }) : copy([](Id place) { return place; });
}

template <class Merge>
void HalfFaceBatch::reduce(const Real* row, Real* by_cell, Merge merge) const {
    const bool is_done = with_usual_count(faces_, [=, lanes = cells](auto faces) {
        for_lanes(lanes, [=](Index cell) {
            Real merged = 0;
            for_each_entry<faces>(faces, [&](int face) { merged = merge(merged, row[faces * cell + face]); });
            by_cell[cell] = merged;
        });
    });
    for (int cell = 0; cell < cells && !is_done; ++cell) {
        by_cell[cell] =
            std::accumulate(row + (starts_[cell] - first), row + (starts_[cell + 1] - first), Real(0), merge);
    }
}

void HalfFaceBatch::sum(const Real* row, Real* by_cell) const { reduce(row, by_cell, std::plus<>()); }

void HalfFaceBatch::largest_magnitude(const Real* row, Real* by_cell) const {
    reduce(row, by_cell, [](Real largest, Real value) { return max(magnitude(value), largest); });
}

}  // namespace fluxmarch
