#include "host/march/field_balance.hpp"

#include "host/case/bad_value.hpp"
#include "host/problem/observations.hpp"
#include "host/stepping/archived_records.hpp"

namespace fluxmarch {
namespace {

bool flow_may_converge(const Equation& equation) {
    return !(equation.flow_variables() | equation.density.expression.variables()).none() && !equation.stream_function;
}

}  // namespace

FieldBalance::FieldBalance(const Case& description, const std::vector<FieldStatistics>& first)
    : case_(description),
      group_size_(static_cast<std::size_t>(description.equation.group_size())),
      first_(first),
      last_(first),
      inflows_(first.size()),
      peaks_(first.size()) {
    for (std::size_t group = 0; group < first.size() / group_size_; ++group) {
        watches_.emplace_back(group_of(first, group), flow_may_converge(description.equation));
    }
}

// The fields of a system feed one another through their fluxes, so one that starts at zero may grow.
FieldStatistics FieldBalance::group_of(const std::vector<FieldStatistics>& fields, std::size_t group) const {
    FieldStatistics all = fields[group * group_size_];
    for (std::size_t field = group * group_size_ + 1; field < (group + 1) * group_size_; ++field) {
        all.min = std::min(all.min, fields[field].min);
        all.max = std::max(all.max, fields[field].max);
        all.absolute_total += fields[field].absolute_total;
        all.supply += fields[field].supply;
    }
    return all;
}

std::optional<std::size_t> FieldBalance::unsound_group(const std::vector<FieldStatistics>& fields,
                                                       std::vector<GrowthWatch>& watches) const {
    for (std::size_t field = 0; field < fields.size(); ++field) {
        if (!has_sign(fields[field].min, case_.equation.info.fields[field].sign)) {
            return field / group_size_;
        }
    }
    // A law that needs a positive field, such as a pressure, loses that long before a blow-up has grown much.
    const bool fails_by_sign = case_.equation.has_signed_fields();
    for (std::size_t group = 0; group < watches.size(); ++group) {
        const FieldStatistics all = group_of(fields, group);
        if (fails_by_sign ? !std::isfinite(all.absolute_total) : !watches[group].admits(all)) {
            return group;
        }
    }
    return std::nullopt;
}

bool FieldBalance::admit(const std::vector<FieldStatistics>& fields) {
    std::vector<GrowthWatch> watches = watches_;
    failed_group_ = unsound_group(fields, watches);
    if (failed_group_) {
        return false;
    }
    watches_ = std::move(watches);
    last_ = fields;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        inflows_[field].add(fields[field].inflow);
        peaks_[field] = std::max(peaks_[field], fields[field].absolute_total);
    }
    return true;
}

void FieldBalance::go_on_from(const std::vector<FieldStatistics>& fields) {
    for (std::size_t field = 0; field < fields.size(); ++field) {
        inflows_[field].add(fields[field].total - last_[field].total);
        peaks_[field] = std::max(peaks_[field], fields[field].absolute_total);
    }
    for (std::size_t group = 0; group < watches_.size(); ++group) {
        watches_[group] = {group_of(fields, group), flow_may_converge(case_.equation)};
    }
    last_ = fields;
    failed_group_.reset();
}

void FieldBalance::keep(Archive& archive) {
    fluxmarch::keep(archive, "accounts/first", first_);
    fluxmarch::keep(archive, "accounts/last", last_);
    for (CompensatedSum& inflow : inflows_) {
        archive("accounts/inflow", inflow);
    }
    // The first checkpoints of format 1 lack them.
    for (auto peak = peaks_.begin(); peak != peaks_.end() && (!archive.is_loading || archive.has("accounts/peak"));
         ++peak) {
        archive("accounts/peak", *peak);
    }
    for (GrowthWatch& watch : watches_) {
        watch.keep(archive);
    }
}

FieldBalance::Scales FieldBalance::scales_of(const std::vector<FieldStatistics>& fields, std::size_t field) const {
    const Equation& equation = case_.equation;
    if (!equation.info.has_primitive_form) {
        const FieldStatistics all = group_of(fields, field / group_size_);
        return {largest_magnitude(all), all.absolute_total};
    }
    if (!equation.is_velocity(static_cast<int>(field), case_.box.dimension)) {
        return {largest_magnitude(fields[field]), fields[field].absolute_total};
    }
    // A fluid at rest has only round-off in its velocity, so that is measured against its waves.
    const double speed = largest_wave_speed(case_, fields);
    const Expression& capacity = equation.capacities[field];
    const double mass = capacity.op() == Op::q ? fields[static_cast<std::size_t>(capacity.value())].absolute_total : 0;
    return {speed, std::max(mass * speed, fields[field].absolute_total)};
}

std::vector<FieldResult> FieldBalance::results() const {
    std::vector<FieldResult> results;
    for (std::size_t field = 0; field < last_.size(); ++field) {
        const Scales before = scales_of(first_, field);
        const Scales after = scales_of(last_, field);
        const double scale = std::max({before.total, after.total, peaks_[field]});
        const double unexplained = std::abs(last_[field].total - first_[field].total - inflows_[field].value());
        results.push_back({last_[field],
                           scale > 0 ? unexplained / scale : 0,
                           std::max(before.magnitude, after.magnitude),
                           {},
                           scale,
                           {},
                           inflows_[field].value()});
    }
    return results;
}

}  // namespace fluxmarch
