#include "kernels/cartesian/strips.hpp"

#include "kernels/cartesian/face_rules.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {
namespace {

// A window starts on a cache line, and has room for a layer on each side of its strip.
Index margin_of(const Grid& grid) {
    return grid.dimension == 1 ? cells_of_a_cache_line : grid.stride[grid.dimension - 1];
}

Index thickness_for(const Executor& executor, const Grid& grid) {
    const Index cells = executor.cache_bytes / 8 / static_cast<Index>(sizeof(Real));
    const Index layers = grid.cells[grid.dimension - 1];
    if (grid.dimension == 1) {
        return divide_up(min(cells, layers), run_width) * run_width;
    }
    // Each strip takes the faces at its sides anew.
    constexpr Index least_layers = 4;
    return min(max(cells / margin_of(grid), least_layers), divide_up(layers, executor.threads));
}

}  // namespace

bool Strips::serve(const Problem& problem) {
    return problem.equation.is_linear && !problem.is_split() && problem.density.is_constant() && !problem.is_steady &&
           !problem.part && problem.subdivision.cells.empty() && !problem.lets_stages_wait() &&
           !problem.boundaries_follow_fields();
}

// The speeds' take the place of arrays of the velocity.
int Strips::window_arrays(const Problem& problem) {
    const auto changes = [](const std::vector<FieldSource>& sources) {
        return variables_of(sources).change_in_time() ? 1 : 0;
    };
    return serve(problem) ? changes(problem.sources) + changes(problem.diffusivities) : 0;
}

Strips::Strips(const Executor& executor, const Grid& grid, List<StripSamplings> groups)
    : executor_(executor),
      grid_(grid),
      groups_(std::move(groups)),
      last_axis_(grid.dimension - 1),
      thickness_(thickness_for(executor, grid)),
      count_(divide_up(grid.cells[last_axis_], thickness_)),
      // All windows together are no larger than the grid.
      threads_(clamp<Index>(grid.cells[last_axis_] / (thickness_ + 2), 1, executor.threads)),
      window_size_(thickness_ * grid.stride[last_axis_] + 2 * margin_of(grid) + cells_of_a_cache_line) {
    const auto take = [&](const Sampling*& sampling, const Block& left_out, DeviceArray<Real>& windows) {
        if (sampling == nullptr || !sampling->leave_out(left_out)) {
            sampling = nullptr;
        } else if (windows.empty()) {
            windows = {executor, "windows", threads_ * window_size_};
        }
    };
    for (StripSamplings& group : groups_) {
        take(group.source, grid.all(), sources_);
        take(group.source_slope, grid.inner(), sources_);
        take(group.diffusivity, grid.inner(2), diffusivities_);
        for (int axis = 0; axis < grid.dimension; ++axis) {
            const Block inner = grid.inner(grid.radius + 1);
            take(group.velocity[axis], grid.periodic[axis] ? faces_of(inner, axis) : inner, speeds_[axis]);
        }
    }
}

Real* Strips::window(const DeviceArray<Real>& windows, const Block& strip, Index thread) const {
    const Index in_layer = last_axis_ == 0 ? 0 : grid_.origin % grid_.stride[last_axis_];
    return windows.data() + thread * window_size_ + margin_of(grid_) + in_layer - grid_.at(strip.begin);
}

void Strips::sample(const Sampling& sampling, const Medium& medium, const Block& points, Real* values) const {
    const Real* const q = medium.q - medium.offset();
    const Index layers = grid_.cells[last_axis_];
    if (!grid_.periodic[last_axis_]) {
        sampling.fill_block(points, values, q);
        return;
    }
    for (const Index shift : {-layers, Index{0}, layers}) {
        Block inside = points.cut(last_axis_, shift, shift + layers);
        inside.begin[last_axis_] -= shift;
        inside.end[last_axis_] -= shift;
        if (!inside.is_empty()) {
            sampling.fill_block(inside, values + shift * grid_.stride[last_axis_], q);
        }
    }
}

Medium Strips::with_faces(Medium medium, const Block& strip, Index thread) const {
    const StripSamplings& group = groups_[medium.first_field];
    if (group.diffusivity != nullptr || group.source_slope != nullptr) {
        medium.cells_ahead = (thickness_ + 1) * grid_.stride[last_axis_];
    }
    // Copies the first layer across an axis to the place past the last one, or the other way round.
    const auto wrap = [&](Real* values, int axis, bool is_forward) {
        const Index cells = grid_.cells[axis];
        const Index shift = (is_forward ? cells : -cells) * grid_.stride[axis];
        if (axis < last_axis_ && grid_.periodic[axis]) {
            const Block layer = is_forward ? strip.cut(axis, 0, 1) : strip.cut(axis, cells - 1, cells);
            layer.for_each_cell(
                [&](const Triple<Index>& cell) { values[grid_.at(cell) + shift] = values[grid_.at(cell)]; });
        }
    };
    if (group.diffusivity != nullptr) {
        Real* const values = window(diffusivities_, strip, thread);
        Block cells = faces_of(strip, last_axis_);
        --cells.begin[last_axis_];
        sample(*group.diffusivity, medium, grid_.periodic[last_axis_] ? cells : cells.within(grid_.all()), values);
        // Behind a boundary any finite value will do, but another strip may have left one that is not.
        cells.for_each_around(grid_.periodic[last_axis_] ? cells : grid_.all(), [&](const Block& behind) {
            behind.for_each_row([&](const Triple<Index>& first) {
                std::fill_n(values + grid_.at(first), behind.row_length(), Real(0));
            });
        });
        for (int side = 0; side < 2 * last_axis_; ++side) {
            wrap(values, side / 2, side % 2 == 0);
        }
        medium.diffusivity = values;
    }
    for (int axis = 0; axis <= last_axis_; ++axis) {
        if (group.velocity[axis] != nullptr) {
            Real* const values = window(speeds_[axis], strip, thread);
            const bool is_wrapped = axis < last_axis_ && grid_.periodic[axis];
            sample(*group.velocity[axis], medium, is_wrapped ? strip : faces_of(strip, axis), values);
            wrap(values, axis, true);
            medium.speed[axis].values = values;
        }
    }
    return medium;
}

Medium Strips::sampled(const Medium& medium, const Sampling* in_cells, Coefficient Medium::*its_place,
                       const Block& strip, Index thread) const {
    Medium own = with_faces(medium, strip, thread);
    if (in_cells != nullptr) {
        (own.*its_place).values = window(sources_, strip, thread);
        sample(*in_cells, medium, strip, window(sources_, strip, thread));
    }
    return own;
}

}  // namespace fluxmarch
