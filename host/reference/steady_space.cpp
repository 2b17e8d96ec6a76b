// The reference solver's side of the search for a steady state. Each field is a group of its own.
#include "host/reference/space.hpp"
#include "host/reference/tableaus.hpp"

namespace fluxmarch::reference {
namespace {

class SteadySpace final : public SteadyView {
public:
    SteadySpace(const Case& description, Space& space, Fields& conserved)
        : case_(description), space_(space), conserved_(conserved), least_rates_(Values::filled(space.field_count)) {}

    std::vector<Residual> measure() override {
        evaluate();
        const bool rates_change = case_.equation.is_nonlinear();
        const Fields slopes = rates_change ? space_.source_slopes() : Fields{};
        std::vector<Residual> fields;
        for (int field = 0; field < space_.field_count; ++field) {
            const auto [lowest, highest] = space_.q().range(field);
            Residual sums{0, 0, 0, 0, lowest, highest};
            double by_fluxes = 0;
            for (Id cell = 0; cell < space_.cell_count(); ++cell) {
                const double volume = space_.volumes()[cell];
                const double residual = residuals_[cell][field];
                const double rate = rates_[cell][field];
                const double diagonal = rate * space_.density()[cell];
                sums.absolute += volume * std::abs(residual);
                sums.net += volume * residual;
                sums.gross += volume * std::max(rate, 0.0) * std::abs(conserved_[cell][field]);
                sums.local = std::max(sums.local, residual != 0 ? std::abs(residual) / diagonal : 0);
                if (rates_change &&
                    (!std::isfinite(slopes[cell][field]) || 2 * std::abs(slopes[cell][field]) < diagonal)) {
                    by_fluxes = std::max(by_fluxes, rate);
                }
            }
            least_rates_[field] = rates_change ? least_rate(rates_.range(field).second, by_fluxes) : 0;
            fields.push_back(sums);
        }
        return fields;
    }

    void relax(double cfl, const std::vector<Poles>& poles) override {
        ButcherTableau tableau = tableau_of(case_.time.integrator);
        tableau.a.push_back(tableau.b);
        const Fields start = conserved_;
        List<Fields> changes;
        Values inflows = Values::filled(space_.inflow_count());
        for (auto weights = tableau.a.begin() + 1; weights != tableau.a.end(); ++weights) {
            evaluate();
            changes.push_back(residuals_);
            for (int field = 0; field < space_.field_count; ++field) {
                for (Id cell = 0; cell < space_.cell_count(); ++cell) {
                    const double rate = std::max(rates_[cell][field], least_rates_[field]);
                    const auto half_way_to = [&](double pole) {
                        return space_.density()[cell] * (pole - space_.q()[cell][field]) / 2;
                    };
                    double& own = changes.back()[cell][field];
                    own = std::min(std::max(own * (rate > 0 ? cfl / rate : 0), half_way_to(poles.data()[field].below)),
                                   half_way_to(poles.data()[field].above));
                    double change = 0;
                    for (int stage = 0; stage < changes.count(); ++stage) {
                        change += (*weights)[stage] * changes[stage][cell][field];
                    }
                    conserved_[cell][field] = start[cell][field] + change;
                }
            }
            space_.move_to(conserved_, 0, inflows);
        }
    }

    void read(CellQuantity quantity, double* values) override {
        if (quantity == CellQuantity::source_slope) {
            copy_out(space_.source_slopes(), values);
        } else {
            copy_out(quantity == CellQuantity::rate ? rates_ : residuals_, values);
        }
    }

    void apply_two_point_scheme(double* values) override {
        Fields q(space_.cell_count(), space_.field_count);
        for (int field = 0; field < q.count; ++field) {
            for (Id cell = 0; cell < space_.cell_count(); ++cell) {
                q[case_.place_of(cell)][field] = values[field * case_.cell_count() + cell];
            }
        }
        copy_out(space_.two_point_tendency(std::move(q)), values);
    }

private:
    void evaluate() {
        if (rates_.values.empty() || case_.equation.is_nonlinear()) {
            const CellRates sums = space_.cell_rates();
            rates_ = sums.convective;
            for (Id cell = 0; cell < space_.cell_count(); ++cell) {
                for (int field = 0; field < rates_.count; ++field) {
                    double& rate = rates_[cell][field];
                    rate =
                        space_.holds(cell, field) ? -1 : (rate + sums.stiffness[cell][field]) / space_.density()[cell];
                }
            }
        }
        Values inflows;
        residuals_ = space_.tendency(inflows);
        for (Id entry = 0; entry < rates_.values.count(); ++entry) {
            residuals_.values[entry] = rates_.values[entry] < 0 ? 0 : residuals_.values[entry];
        }
    }

    void copy_out(const Fields& fields, double* values) const {
        for (int field = 0; field < fields.count; ++field) {
            for (Id cell = 0; cell < space_.cell_count(); ++cell) {
                *values++ = fields[case_.place_of(cell)][field];
            }
        }
    }

    const Case& case_;
    Space& space_;
    Fields& conserved_;
    Values least_rates_;
    Fields residuals_;
    Fields rates_;
};

}  // namespace

std::unique_ptr<SteadyView> make_steady_view(const Case& description, Space& space, Fields& conserved) {
    return std::make_unique<SteadySpace>(description, space, conserved);
}

}  // namespace fluxmarch::reference
