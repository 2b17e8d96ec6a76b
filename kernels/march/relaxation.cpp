#include "kernels/march/relaxation.hpp"

#include "kernels/state/rates.hpp"

namespace fluxmarch {
namespace {

struct Relax {
    Grid grid;
    StageUpdate update;
    const Real* residuals;
    const Real* rates;
    Real least_rate;
    const Real* q;
    Coefficient density;
    // The poles, and the most that R / rate may be for each unit of q that is left to one.
    Real below;
    Real above;
    Real share_of_gap;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = grid.at(run.first);
        density.from(first, [&](auto density_of) {
            for_lanes(run, [&](int lane) {
                const Index at = first + lane;
                const Real rate = rates[at] < 0 ? Real(0) : max(rates[at], least_rate);
                const Real share = share_of_gap * density_of(lane);
                // In this order a NaN gets through, and shows as a divergence.
                const Real change = min(share * (above - q[at]),
                                        max(share * (below - q[at]), residuals[at] / (rate > 0 ? rate : infinity)));
                update.result[at] = update.combine(at, change, update.alpha_count);
            });
        });
    }
};

struct FindCellExtremes {
    Grid grid;
    const Real* q;
    const Real* residuals;
    const Real* rates;
    Coefficient density;
    Coefficient source_slope;

    FLUXMARCH_INLINE CellExtremes operator()(const Run& run) const {
        CellExtremes extremes;
        const Index first = grid.at(run.first);
        for (Index at = first; at < first + run.lanes(); ++at) {
            const Real diagonal = rates[at] * density[at];
            extremes.merge({residuals[at] != 0 ? magnitude(residuals[at]) / diagonal : Real(0), q[at], q[at],
                            2 * source_stiffness(source_slope[at]) < diagonal ? rates[at] : Real(0)});
        }
        return extremes;
    }
};

// Clears the residuals of held nodes, and gives each cell's gross flux.
struct WeighCells {
    Grid grid;
    const Real* state;
    const Real* rates;
    Real* residuals;
    Real* gross;

    FLUXMARCH_INLINE void operator()(const Run& run) const {
        const Index first = grid.at(run.first);
        for_lanes(run, [&](int lane) {
            const Index at = first + lane;
            residuals[at] = rates[at] < 0 ? Real(0) : residuals[at];
            gross[at] = max(rates[at], Real(0)) * state[at];
        });
    }
};

}  // namespace

Relaxation::Relaxation(StagedMarcher& marcher, const Problem& problem)
    : marcher_(marcher),
      rates_change_(problem.rates_or_waves_change()),
      least_rates_(List<Real>::filled(problem.field_count())),
      zeros_(marcher.executor_, "zeros", problem.field_count() * marcher.grid_.size),
      residuals_(marcher.executor_, "residuals", zeros_.size()),
      rates_(marcher.executor_, "cell rates", zeros_.size()),
      extremes_(marcher.executor_) {}

StageUpdate Relaxation::bare_update() const {
    StageUpdate update{zeros_.data(), residuals_.data()};
    update.step = 1;
    return update;
}

void Relaxation::evaluate() {
    marcher_.sweep(bare_update(), false, marcher_.grid_.owned, 0);
    if (!std::exchange(has_rates_, true) || rates_change_) {
        marcher_.fill_rates(rates_.data());
    }
}

std::vector<Residual> Relaxation::measure() {
    evaluate();
    std::vector<Residual> fields;
    fields.reserve(least_rates_.size());
    for (int field = 0; field < least_rates_.count(); ++field) {
        fields.push_back(measure_field(field));
    }
    return fields;
}

Residual Relaxation::measure_field(int field) {
    const FieldReader& reader = *marcher_.reader_;
    const FieldGroup& group = marcher_.group_of(field);
    Real* const gross = marcher_.stages_.scratch();
    Real* const residuals = residuals_.data() + group.offset();
    const Real* const rates = rates_.data() + group.offset();
    for_each_run(marcher_.executor_, "weigh cells", reader.grid().cells,
                 WeighCells{reader.grid(), marcher_.stages_.state() + group.offset(), rates, residuals, gross});
    const FieldSums sums = reader.sums(residuals, residuals).get();
    const FieldSums terms = reader.sums(rates, gross).get();
    const CellExtremes extremes =
        extremes_
            .over_runs("extremes", reader.grid().cells,
                       FindCellExtremes{reader.grid(), group.q, residuals, rates, group.density, group.source_slope})
            .get();
    if (rates_change_) {
        least_rates_[field] = static_cast<Real>(least_rate(terms.max, extremes.rate_by_fluxes));
    }
    const double unit = reader.measures().unit;
    return {sums.absolute_sum * unit, sums.sum.value() * unit, terms.absolute_sum * unit * marcher_.uniform_density_,
            extremes.local_residual,  extremes.lowest,         extremes.highest};
}

void Relaxation::relax(double cfl, const std::vector<Poles>& poles) {
    const Grid& grid = marcher_.grid_;
    marcher_.stages_.step(0, {cfl / marcher_.uniform_density_}, [&](const StageUpdate& update, const StageTiming&) {
        evaluate();
        for (int field = 0; field < least_rates_.count(); ++field) {
            const FieldGroup& group = marcher_.group_of(field);
            const auto [below, above] = poles.data()[field];
            for_each_run(marcher_.executor_, "relax", grid.cells,
                         Relax{grid, update.from(group.offset()), residuals_.data() + group.offset(),
                               rates_.data() + group.offset(), least_rates_[field], group.q, group.density,
                               static_cast<Real>(below), static_cast<Real>(above), static_cast<Real>(0.5 / cfl)});
        }
        marcher_.prepare(update.result, StageTiming::at(0), {});
    });
}

void Relaxation::read(CellQuantity quantity, double* values) {
    const Index count = product(marcher_.grid_.cells);
    for (int field = 0; field < least_rates_.count(); ++field, values += count) {
        const FieldGroup& group = marcher_.group_of(field);
        const Coefficient read =
            quantity == CellQuantity::source_slope
                ? group.source_slope
                : Coefficient{(quantity == CellQuantity::rate ? rates_ : residuals_).data() + group.offset()};
        if (read.values != nullptr) {
            marcher_.reader_->read(read.values, 0, count, values);
        } else {
            std::fill_n(values, count, static_cast<double>(read.uniform));
        }
    }
}

void Relaxation::apply_two_point_scheme(double* values) {
    const Grid& grid = marcher_.grid_;
    for (int field = 0; field < least_rates_.count(); ++field) {
        marcher_.reader_->write(values + field * product(grid.cells), 0, grid.owned.cell_count(),
                                marcher_.stages_.scratch() + field * grid.size);
    }
    marcher_.sweep_two_point(marcher_.stages_.scratch(), bare_update());
    read(CellQuantity::residual, values);
}

}  // namespace fluxmarch
