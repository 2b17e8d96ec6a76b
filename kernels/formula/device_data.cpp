#include "kernels/formula/device_data.hpp"

#include <utility>

#include "kernels/portable/loop.hpp"

namespace fluxmarch {
namespace {

struct BlendSnapshots {
    const double* earlier;
    const double* later;
    double share;
    double* values;

    FLUXMARCH_INLINE void operator()(Index site) const {
        values[site] = interpolated(earlier[site], later[site], share);
    }
};

DataField::Places places_of(const DataSites& sites, Index first, Index end) {
    DataField::Places places;
    for (Index site = first; site < end; ++site) {
        places.push_back(sites.place(site));
    }
    return places;
}

}  // namespace

DeviceData::DeviceData(const Executor& executor, const Formula& formula, const DataSites& sites)
    : executor_(executor),
      sites_(sites.count),
      values_(executor, "data", static_cast<Index>(formula.data.size()) * sites.count),
      series_(formula.series),
      instructions_(series_.empty() ? std::vector<Instruction>{} : formula.instructions) {
    constexpr Index sites_at_once = 1 << 16;
    double* values = values_.data();
    for (const std::shared_ptr<const DataField>& field : formula.data) {
        if (field->variables.has(Op::t)) {
            changing_.push_back({field, values});
        }
        for (Index first = 0; first < sites_ && !field->variables.has(Op::t); first += sites_at_once) {
            upload(*field, places_of(sites, first, min(first + sites_at_once, sites_)), 0, values + first);
        }
        values += sites_;
    }
    places_ = places_of(sites, 0, changing_.empty() ? 0 : sites_);
}

void DeviceData::upload(const DataField& field, const DataField::Places& places, double time, double* target) const {
    std::vector<double> values(places.size());
    field.sample(places, time, values.data());
    copy_bytes_to_device(target, values.data(), values.size() * sizeof(double));
}

const double* DeviceData::snapshot(Changing& data, Index number) const {
    Snapshot& held = data.held[static_cast<int>(number % 2)];
    if (held.values.empty()) {
        held.values = {executor_, "snapshot", sites_};
    }
    if (held.number != number) {
        upload(*data.field, places_, data.field->times.data()[number], held.values.data());
        held.number = number;
    }
    return held.values.data();
}

void DeviceData::move_to(Instant instant, const DeviceArray<Instruction>& instructions,
                         const std::optional<IndexRange>& sites) const {
    if ((series_.empty() && changing_.empty()) || time_ == instant.value()) {
        return;
    }
    const double time = instant.value();
    time_ = sites ? std::numeric_limits<double>::quiet_NaN() : time;
    bool has_changed = false;
    for (const auto& [instruction, series] : series_) {
        const double value = series->value({}, time);
        has_changed = std::exchange(instructions_.data()[instruction].number, value) != value || has_changed;
    }
    if (has_changed) {
        copy_bytes_to_device(instructions.data(), instructions_.data(), instructions_.size() * sizeof(Instruction));
    }
    for (auto data = changing_.begin(); data != changing_.end() && sites_ > 0; ++data) {
        if (data->field->times.empty()) {
            upload(*data->field, places_, time, data->values);
            continue;
        }
        const auto [number, share] = data->field->moment_of(time);
        for_each_index_in(executor_, "blend data", {sites.value_or(IndexRange{0, sites_})}, 1,
                          BlendSnapshots{snapshot(*data, number), snapshot(*data, number + (share > 0 ? 1 : 0)), share,
                                         data->values});
    }
}

}  // namespace fluxmarch
