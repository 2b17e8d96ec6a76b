#include "host/march/boundary_balance.hpp"

#include <sstream>

namespace fluxmarch {

BoundaryBalance::BoundaryBalance(const Case& description, double epsilon)
    : case_(description),
      epsilon_(epsilon),
      patches_(description.open_boundaries()),
      totals_(patches_.size() * description.fields.size()),
      last_rates_(totals_.size(), NAN) {}

void BoundaryBalance::add(const std::vector<FieldStatistics>& fields) {
    for (std::size_t entry = 0; entry < totals_.size(); ++entry) {
        const BoundaryFlow& flow = fields[entry % fields.size()].boundaries[patches_[entry / fields.size()]];
        totals_[entry].add(flow.amount);
        last_rates_[entry] = flow.rate;
    }
}

std::vector<double> BoundaryBalance::present_rates(Marcher& marcher, const Clock& clock) const {
    double longest =
        std::min({1 / marcher.rates().total, clock.steps > 0 && !case_.steady ? clock.largest.dt : HUGE_VAL,
                  case_.time.end.value_or(HUGE_VAL)});
    longest = std::isinf(longest) ? 1 : longest;
    if (totals_.empty() || !std::isfinite(marcher.rates().total)) {
        return last_rates_;
    }
    // The flux into a node that holds its value is found from the change there, which round-off must not swamp.
    const std::vector<double> all = marcher.boundary_rates(
        std::cbrt(epsilon_) * (longest > 0 ? longest : 1 / std::max(marcher.rates().total, 1.0)));
    const std::size_t fields = case_.fields.size();
    std::vector<double> rates(totals_.size());
    for (std::size_t entry = 0; entry < rates.size(); ++entry) {
        rates[entry] = all[entry % fields * case_.boundaries.size() + patches_[entry / fields]];
    }
    return rates;
}

std::vector<BoundaryFlow> BoundaryBalance::flows_of(std::size_t field, const std::vector<double>& rates) const {
    std::vector<BoundaryFlow> flows;
    for (std::size_t entry = field; entry < totals_.size(); entry += case_.fields.size()) {
        flows.push_back({totals_[entry].value(), rates[entry]});
    }
    return flows;
}

void BoundaryBalance::keep(Archive& archive, History& history) {
    Names names;
    std::string text;
    for (const std::size_t patch : patches_) {
        text += names.emplace_back(toml_string(case_.boundaries[patch].name)) + "\n";
    }
    // The first checkpoints of format 1 lack them, and their totals are then unknown.
    const bool is_known = !archive.is_loading || archive.has("boundaries/totals/count");
    std::vector<CompensatedSum> totals = totals_;
    std::vector<double> rates = last_rates_;
    if (is_known) {
        archive.list("boundaries/totals", totals,
                     [&](CompensatedSum& total) { archive("boundaries/totals/amount", total); });
        archive("boundaries/rates", rates);
        archive("boundaries/names", text);
    }
    if (!archive.is_loading) {
        return;
    }
    Names earlier;
    std::istringstream lines(is_known ? text : "");
    for (std::string line; std::getline(lines, line);) {
        earlier.push_back(line);
    }
    const std::size_t fields = case_.fields.size();
    std::vector<std::optional<std::size_t>> places;
    for (std::size_t entry = 0; entry < totals_.size(); ++entry) {
        const auto found = std::find(earlier.begin(), earlier.end(), names[entry / fields]);
        places.push_back(
            found != earlier.end()
                ? std::optional(static_cast<std::size_t>(found - earlier.begin()) * fields + entry % fields)
                : std::nullopt);
        totals_[entry] = places.back() ? totals.at(*places.back()) : CompensatedSum{is_known ? 0 : NAN, 0};
        last_rates_[entry] = places.back() ? rates.at(*places.back()) : NAN;
    }
    history.rearrange_boundary_rates(places);
}

}  // namespace fluxmarch
