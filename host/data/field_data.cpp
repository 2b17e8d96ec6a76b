#include "host/data/field_data.hpp"

#include <fmt/format.h>

#include "host/data/series.hpp"
#include "host/files/file_stamp.hpp"
#include "host/support/range.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

std::string spans_text(const Point& lower, const Point& upper, int dimension) {
    Names spans;
    for (int axis = 0; axis < dimension; ++axis) {
        if (std::isfinite(lower[axis])) {
            spans.push_back(fmt::format("{} from {:g} to {:g}", axis_name(axis), lower[axis], upper[axis]));
        }
    }
    return list_of(spans, "and");
}

}  // namespace

FieldData::FieldData(Origin origin, std::vector<double> its_times, bool holds_values, Loader load)
    : origin_(std::move(origin)), load_(std::move(load)) {
    variables = Variables::only(Op::data);
    if (its_times.size() > 1) {
        variables = variables | Variables::only(Op::t);
        times = std::move(its_times);
        is_stepwise = holds_values;
    }
}

void FieldData::set(std::shared_ptr<const Field> field) {
    load_ = {};
    summarise(*field, nullptr);
    held_[0] = {0, std::move(field)};
}

const Field& FieldData::snapshot(Index number) const {
    auto& [held_number, field] = held_[static_cast<int>(number % 2)];
    if (!field && !load_) {
        throw InputError(origin_,
                         "these are values of the mesh's cells, so they cannot shape the mesh or pick its faces. Give "
                         "a grid or a VTK file");
    }
    if (!field || held_number != number) {
        field.reset();
        field = load_(number);
        held_number = number;
    }
    return *field;
}

Point FieldData::lifted(const Field& field, Point place) const {
    for (int axis = dimension_; axis < 3; ++axis) {
        place[axis] =
            std::isfinite(field.extent.lower[axis]) ? (field.extent.lower[axis] + field.extent.upper[axis]) / 2 : 0;
    }
    return place;
}

void FieldData::refuse_uncovered(const Field& field, const Box& mesh, const Point& place, Index number) const {
    if (field.covers(lifted(field, place), mesh)) {
        return;
    }
    const std::string of_mesh = spans_text(mesh.lower, mesh.upper, mesh.dimension);
    throw InputError(
        origin_,
        fmt::format("the data{} do not cover {}. They span {}{}. Give data for all of the mesh, in its units",
                    times.empty() ? "" : fmt::format(" of t = {:g}", times.data()[number]),
                    point_text(place, dimension_), spans_text(field.extent.lower, field.extent.upper, dimension_),
                    of_mesh.empty() ? "" : ", and the mesh " + of_mesh));
}

void FieldData::summarise(const Field& field, const Field* before) {
    Range values;
    values.add_all(field.values);
    Summary summary{
        {values.low, values.high},
        0,
        extended_checksum(load_ ? field.layout() : 0, field.values.data(), field.values.size() * sizeof(double))};
    if (before != nullptr && before->layout() != field.layout()) {
        summary.change = hull(summary.range, summaries_.back().range).width();
    }
    for (Id entry = 0; before != nullptr && entry < std::min(field.values.count(), before->values.count()); ++entry) {
        summary.change = std::max(std::abs(field.values[entry] - before->values[entry]), summary.change);
    }
    summaries_.push_back(summary);
}

void FieldData::review(const Box& mesh, double horizon, const Sites& sites) {
    if (!load_) {
        return;
    }
    dimension_ = mesh.dimension;
    const Index count = snapshots_until(*this, horizon);
    times.resize(times.empty() ? 0 : static_cast<std::size_t>(count));
    for (Index number = 0; number < count; ++number) {
        const Field* const before = number > 0 ? &snapshot(number - 1) : nullptr;
        const Field& field = snapshot(number);
        for (int axis = dimension_; axis < 3; ++axis) {
            if (!field.is_thin[axis]) {
                throw InputError(origin_,
                                 fmt::format("the data vary along {}, and the mesh is {}-D. Save a slice of them",
                                             axis_name(axis), dimension_));
            }
        }
        if (before == nullptr || before->layout() != field.layout()) {
            sites(field.is_grid(), [&](const Point& place) { refuse_uncovered(field, mesh, place, number); });
        }
        summarise(field, before);
    }
}

double FieldData::value(const Point& place, double time) const {
    const auto at = [&](Index number) {
        const Field& field = snapshot(number);
        if (summaries_.empty()) {
            refuse_uncovered(field, Box{0, {}, place, place}, place, number);
        }
        return field.value(lifted(field, place));
    };
    const auto [number, share] = moment_of(time);
    const double earlier = at(number);
    return share > 0 ? interpolated(earlier, at(number + 1), share) : earlier;
}

Interval FieldData::range(const Interval& time) const {
    if (summaries_.empty()) {
        return Interval::whole();
    }
    Index number = moment_of(time.low).snapshot;
    Interval all = summaries_[number].range;
    for (const Index end = snapshots_until(*this, time.high); number < end; ++number) {
        all = hull(all, summaries_[number].range);
    }
    return all;
}

// It turns at each snapshot, so that steps end there.
std::shared_ptr<const Data> FieldData::stand_in() const {
    std::vector<double> values{range(Interval::whole()).magnitude()};
    for (Id number = 1; number < summaries_.count(); ++number) {
        values.push_back(values.back() + (number % 2 == 0 ? 1 : -1) * summaries_[number].change);
    }
    return times.empty() ? nullptr : std::make_shared<TimeSeries>(times, std::move(values), is_stepwise);
}

std::int64_t FieldData::checksum(double until) const {
    std::int64_t sum = checksum_of_times(*this, until);
    for (Index number = 0; number < std::min<Index>(snapshots_until(*this, until), summaries_.count()); ++number) {
        sum = extended_checksum(sum, &summaries_[number].checksum, sizeof(sum));
    }
    return sum;
}

}  // namespace fluxmarch
