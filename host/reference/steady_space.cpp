#include "host/reference/steady_space.hpp"

#include "host/reference/tableaus.hpp"

namespace fluxmarch::reference {

SteadySpace::SteadySpace(const Case& description, Space& space, Values& amounts)
    : case_(description),
      space_(space),
      amounts_(amounts),
      volumes_(space.volumes()),
      rates_change_(description.equation.is_nonlinear()) {}

void SteadySpace::evaluate() {
    if (rates_.empty() || rates_change_) {
        const CellRates sums = space_.cell_rates();
        rates_.resize(amounts_.size());
        for (std::size_t cell = 0; cell < rates_.size(); ++cell) {
            rates_[cell] =
                space_.holds(cell) ? -1 : (sums.convective[cell] + sums.stiffness[cell]) / space_.density()[cell];
        }
    }
    residuals_ = space_.source();
    space_.add_inflows(residuals_);
    for (std::size_t cell = 0; cell < rates_.size(); ++cell) {
        residuals_[cell] = rates_[cell] < 0 ? 0 : residuals_[cell];
    }
}

Residual SteadySpace::measure() {
    evaluate();
    const auto [lowest, highest] = std::minmax_element(space_.q().begin(), space_.q().end());
    Residual sums{0, 0, 0, 0, *lowest, *highest};
    for (std::size_t cell = 0; cell < rates_.size(); ++cell) {
        sums.absolute += volumes_[cell] * std::abs(residuals_[cell]);
        sums.net += volumes_[cell] * residuals_[cell];
        sums.gross += volumes_[cell] * std::max(rates_[cell], 0.0) * std::abs(amounts_[cell]);
        if (residuals_[cell] != 0) {
            sums.local = std::max(sums.local, std::abs(residuals_[cell]) / (rates_[cell] * space_.density()[cell]));
        }
    }
    if (rates_change_) {
        const Values slopes = space_.source_slopes();
        double by_fluxes = 0;
        for (std::size_t cell = 0; cell < rates_.size(); ++cell) {
            if (!std::isfinite(slopes[cell]) || 2 * std::abs(slopes[cell]) < rates_[cell] * space_.density()[cell]) {
                by_fluxes = std::max(by_fluxes, rates_[cell]);
            }
        }
        least_rate_ = least_rate(*std::max_element(rates_.begin(), rates_.end()), by_fluxes);
    }
    return sums;
}

void SteadySpace::relax(double cfl, const Poles& poles) {
    ButcherTableau tableau = tableau_of(case_.time.integrator);
    tableau.a.push_back(tableau.b);
    const Values start = amounts_;
    std::vector<Values> changes;
    for (auto weights = tableau.a.begin() + 1; weights != tableau.a.end(); ++weights) {
        evaluate();
        changes.push_back(residuals_);
        for (std::size_t cell = 0; cell < start.size(); ++cell) {
            const double rate = std::max(rates_[cell], least_rate_);
            const auto half_way_to = [&](double pole) {
                return space_.density()[cell] * (pole - space_.q()[cell]) / 2;
            };
            changes.back()[cell] =
                std::min(std::max(residuals_[cell] * (rate > 0 ? cfl / rate : 0), half_way_to(poles.below)),
                         half_way_to(poles.above));
            double change = 0;
            for (std::size_t stage = 0; stage < changes.size(); ++stage) {
                change += (*weights)[stage] * changes[stage][cell];
            }
            amounts_[cell] = start[cell] + change;
        }
        space_.move_to(amounts_, 0);
    }
}

Values SteadySpace::gathered(const double* values) const {
    Values field(amounts_.size());
    for (Index cell = 0; cell < case_.cell_count(); ++cell) {
        field.data()[case_.place_of(cell)] = values[cell];
    }
    return field;
}

void SteadySpace::scatter(const Values& field, double* values) const {
    for (Index cell = 0; cell < case_.cell_count(); ++cell) {
        values[cell] = field.data()[case_.place_of(cell)];
    }
}

void SteadySpace::read(CellQuantity quantity, double* values) {
    if (quantity == CellQuantity::source_slope) {
        scatter(space_.source_slopes(), values);
    } else {
        scatter(quantity == CellQuantity::rate ? rates_ : residuals_, values);
    }
}

void SteadySpace::apply_two_point_scheme(double* values) {
    Values change = space_.two_point_inflows(gathered(values));
    std::transform(change.begin(), change.end(), space_.source().begin(), change.begin(), std::plus<>());
    scatter(change, values);
}

}  // namespace fluxmarch::reference
