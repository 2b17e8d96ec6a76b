#include "host/data/field.hpp"
#include "host/files/file_stamp.hpp"
#include "kernels/numerics/formula/data_field.hpp"

namespace fluxmarch {
namespace {

class GridField final : public Field {
public:
    GridField(Triple<GridAxis> axes, List<double> its_values, bool are_labels)
        : axes_(std::move(axes)), are_labels_(are_labels) {
        values = std::move(its_values);
        const auto [low, high] = std::minmax_element(values.begin(), values.end());
        range_ = {*low, *high};
        for (int axis = 0; axis < 3; ++axis) {
            const List<double>& ends = axes_[axis].faces.empty() ? axes_[axis].places : axes_[axis].faces;
            counts_[axis] = axes_[axis].places.count();
            extent.lower[axis] = counts_[axis] > 1 ? ends.front() : -HUGE_VAL;
            extent.upper[axis] = counts_[axis] > 1 ? ends.back() : HUGE_VAL;
            is_thin[axis] = ends.size() <= 2;
        }
    }

    double value(const Point& place) const override {
        Triple<Index> first{};
        Point shares{};
        for (int axis = 0; axis < 3; ++axis) {
            if (counts_[axis] > 1) {
                const List<double>& ends = are_labels_ ? axes_[axis].faces : axes_[axis].places;
                const auto next = std::upper_bound(ends.begin() + 1, ends.end() - 1, place[axis]);
                first[axis] = next - ends.begin() - 1;
                const double share = are_labels_ ? 0 : (place[axis] - next[-1]) / (*next - next[-1]);
                // Round-off must not spoil the value at a place of its own.
                const bool is_at_next = std::abs(share - 1) < 1e-11;
                first[axis] += is_at_next ? 1 : 0;
                shares[axis] = is_at_next || std::abs(share) < 1e-11 ? 0 : share;
            }
        }
        return std::clamp(along_axes(first, shares, 2), range_.low, range_.high);
    }

    bool covers(const Point& place, const Box& mesh) const override {
        for (int axis = 0; axis < 3; ++axis) {
            const List<double>& places = axes_[axis].places;
            const double slack = 1e-6 * (std::abs(extent.lower[axis]) + std::abs(extent.upper[axis]));
            // The centres of another mesh's cells fall half a cell short of its sides.
            const auto ends_at = [&](double side, Index last, Index inner) {
                const double spacing = places[last] - places[inner];
                return axes_[axis].faces.empty() && counts_[axis] > 2 &&
                       std::abs((side - places[last]) / spacing - 0.5) < 0.15;
            };
            if ((place[axis] < extent.lower[axis] - slack && !ends_at(mesh.lower[axis], 0, 1)) ||
                (place[axis] > extent.upper[axis] + slack &&
                 !ends_at(mesh.upper[axis], counts_[axis] - 1, counts_[axis] - 2))) {
                return false;
            }
        }
        return true;
    }

    std::int64_t layout() const override {
        std::int64_t checksum = 0;
        for (const GridAxis& axis : axes_.items) {
            checksum = extended_checksum(checksum, axis.places.data(), axis.places.size() * sizeof(double));
        }
        return checksum;
    }

    bool is_grid() const override { return true; }

private:
    // Along this one and those before it.
    double along_axes(Triple<Index> point, const Point& shares, int axis) const {
        if (axis < 0) {
            return values[number_in(counts_, point)];
        }
        const double first = along_axes(point, shares, axis - 1);
        ++point[axis];
        return shares[axis] == 0 ? first : interpolated(first, along_axes(point, shares, axis - 1), shares[axis]);
    }

    Triple<GridAxis> axes_;
    Triple<Index> counts_{};
    bool are_labels_;
    Interval range_;
};

}  // namespace

GridAxis GridAxis::of_cells(List<double> faces) {
    GridAxis axis{{}, std::move(faces)};
    for (Id cell = 0; cell + 1 < axis.faces.count(); ++cell) {
        axis.places.push_back(Box::between(axis.faces[cell], axis.faces[cell + 1], 0.5));
    }
    return axis;
}

std::shared_ptr<const Field> grid_field(Triple<GridAxis> axes, List<double> values, bool are_labels) {
    return std::make_shared<GridField>(std::move(axes), std::move(values), are_labels);
}

}  // namespace fluxmarch
