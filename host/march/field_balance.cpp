#include "host/march/field_balance.hpp"

#include "host/stepping/archived_records.hpp"

namespace fluxmarch {
namespace {

// The components of a vector feed one another, so one that starts at zero may grow.
FieldStatistics as_one_field(const std::vector<FieldStatistics>& fields) {
    FieldStatistics all = fields.front();
    for (auto field = fields.begin() + 1; field != fields.end(); ++field) {
        all.min = std::min(all.min, field->min);
        all.max = std::max(all.max, field->max);
        all.absolute_total += field->absolute_total;
        all.supply += field->supply;
    }
    return all;
}

bool flow_may_converge(const Equation& equation) {
    return !(equation.flow_variables() | equation.density.expression.variables()).none() && !equation.stream_function;
}

}  // namespace

FieldBalance::FieldBalance(const Case& description, const std::vector<FieldStatistics>& first)
    : equation_(description.equation),
      first_(first),
      last_(first),
      inflows_(first.size()),
      watch_(as_one_field(first), flow_may_converge(equation_)) {}

bool FieldBalance::admit(const std::vector<FieldStatistics>& fields) {
    const FieldStatistics all = as_one_field(fields);
    GrowthWatch watch = watch_;
    // A gas that blows up loses its positive pressure long before it has grown much.
    if (equation_.kind == EquationKind::gas
            ? !(std::isfinite(all.absolute_total) && fields.front().min > 0 && fields.back().min > 0)
            : !watch.admits(all)) {
        return false;
    }
    watch_ = watch;
    last_ = fields;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        inflows_[field].add(fields[field].inflow);
    }
    return true;
}

void FieldBalance::keep(Archive& archive) {
    fluxmarch::keep(archive, "accounts/first", first_);
    fluxmarch::keep(archive, "accounts/last", last_);
    for (CompensatedSum& inflow : inflows_) {
        archive("accounts/inflow", inflow);
    }
    watch_.keep(archive);
}

FieldBalance::Scales FieldBalance::scales_of(const std::vector<FieldStatistics>& fields, std::size_t field) const {
    if (equation_.kind != EquationKind::gas) {
        const FieldStatistics all = as_one_field(fields);
        return {largest_magnitude(all), all.absolute_total};
    }
    if (field == 0 || field + 1 == fields.size()) {
        return {fields[field].max, fields[field].absolute_total};
    }
    const double wave_speed = largest_magnitude(as_one_field({fields.begin() + 1, fields.end() - 1})) +
                              std::sqrt(equation_.gamma * fields.back().max / fields.front().max);
    return {wave_speed, fields.front().absolute_total * wave_speed};
}

std::vector<FieldResult> FieldBalance::results() const {
    std::vector<FieldResult> results;
    for (std::size_t field = 0; field < last_.size(); ++field) {
        const Scales before = scales_of(first_, field);
        const Scales after = scales_of(last_, field);
        const double scale = std::max(before.total, after.total);
        const double unexplained = std::abs(last_[field].total - first_[field].total - inflows_[field].value());
        results.push_back({last_[field],
                           scale > 0 ? unexplained / scale : 0,
                           std::max(before.magnitude, after.magnitude),
                           {},
                           scale});
    }
    return results;
}

}  // namespace fluxmarch
