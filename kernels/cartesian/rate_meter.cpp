#include "kernels/cartesian/rate_meter.hpp"

#include "kernels/cartesian/system_rates.hpp"
#include "kernels/numerics/equations/advection.hpp"
#include "kernels/numerics/equations/burgers.hpp"

namespace fluxmarch {
namespace {

// The cells that touch no boundary, where rates_of_cell needs no branches and so vectorises.
template <class Law>
struct InnerRates {
    Medium medium;
    Index offset;

    FLUXMARCH_INLINE CellRates operator()(const Run& run) const {
        const Index at = medium.grid.at(run.first) + offset;
        Lanes<Real> convective;
        Lanes<Real> diffusive;
        Lanes<Real> total;
        for_lanes(run, [&](int lane) { convective[lane] = diffusive[lane] = 0; });
        CellRates rates;
        FLUXMARCH_UNROLL
        for (int axis = 0; axis < 3; ++axis) {
            if (axis < medium.grid.dimension) {
                rates.cell_peclet = max(add_axis(axis, at, run, convective, diffusive), rates.cell_peclet);
            }
        }
        medium.source_slope.from(at, [&](auto slope) {
            for_lanes(run, [&](int lane) {
                total[lane] = convective[lane] + 2 * diffusive[lane] + source_stiffness(slope(lane));
            });
        });
        rates.total = largest_over_density(total, at, run);
        rates.convective = largest_over_density(convective, at, run);
        rates.diffusive = largest_over_density(diffusive, at, run);
        return rates;
    }

    // Gives the largest cell Peclet number.
    FLUXMARCH_INLINE Real add_axis(int axis, Index at, const Run& run, Lanes<Real>& convective,
                                   Lanes<Real>& diffusive) const {
        const Real* const q = medium.q + at;
        const Index stride = medium.grid.stride[axis];
        const Coefficient inverse_width = medium.inverse_width[axis];
        Real peclet = 0;
        medium.speed[axis].from(at, [&](auto speed) {
            for_lanes(run, [&](int lane) {
                convective[lane] += (Law{-speed(lane)}.outward_rate(q[lane], q[lane - stride]) +
                                     Law{speed(lane + stride)}.outward_rate(q[lane], q[lane + stride])) *
                                    inverse_width[at + lane];
            });
            if (!medium.diffuses) {
                return;
            }
            medium.conductance[axis].from(at, [&](auto conductance) {
                peclet = max_over_lanes(run.lanes(), [&](int lane) {
                    diffusive[lane] +=
                        Real(0.5) * (conductance(lane) + conductance(lane + stride)) * inverse_width[at + lane];
                    return face_peclet(Law{speed(lane)}, q[lane - stride], q[lane], conductance(lane));
                });
            });
        });
        return peclet;
    }

    FLUXMARCH_INLINE Real largest_over_density(const Lanes<Real>& values, Index at, const Run& run) const {
        if (medium.density.values == nullptr) {
            return max_over_lanes(run.lanes(), [&](int lane) { return values[lane]; }) / medium.density.uniform;
        }
        return max_over_lanes(run.lanes(), [&](int lane) { return values[lane] / medium.density.values[at + lane]; });
    }
};

template <class Law>
struct BoundaryRates {
    Medium medium;

    FLUXMARCH_INLINE CellRates operator()(Index number) const {
        return rates_at_boundaries<Law>(medium, line_of(medium.grid, number));
    }
};

template <class Law>
struct FillRates {
    Medium medium;
    Real* rates;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const Triple<Index> cell = unflatten(number, medium.grid.cells[0], medium.grid.cells[1]);
        rates[medium.grid.at(cell)] = rates_of_cell<Law>(medium, cell).total;
    }
};

template <class Law>
CellRates scan_cells(const Reduction<CellRates>& reduction, const Medium& medium) {
    const Grid& grid = medium.grid;
    Block inner = grid.owned;
    for (int axis = 0; axis < grid.dimension; ++axis) {
        if (!grid.periodic[axis]) {
            inner = inner.cut(axis, 1, grid.cells[axis] - 1);
        }
    }
    CellRates rates =
        reduction.over_runs("inner rates", inner.extent(), InnerRates<Law>{medium, grid.at(inner.begin) - grid.origin});
    if (grid.has_boundaries()) {
        rates.merge(reduction.over_indices("boundary rates", {grid.line_count(), 32}, BoundaryRates<Law>{medium}));
    }
    return rates;
}

}  // namespace

RateMeter::RateMeter(const Executor& executor, const Problem& problem)
    : executor_(executor),
      is_nonlinear_(problem.equation == EquationKind::burgers),
      reduction_(executor),
      slots_(executor, "wave speeds", problem.part ? 2 + Block::most_blocks_around : 2) {
    if (is_nonlinear_) {
        const bool is_uniform =
            !problem.box.is_stretched() && problem.diffusivity.is_constant() && problem.source_slope.is_constant();
        mode_ = is_uniform ? Mode::from_peak : Mode::scanned;
    } else if (problem.rates_change() || problem.is_system()) {
        const bool only_flows =
            problem.diffusivity.is_zero() && problem.source_slope.is_zero() && problem.density.is_constant();
        mode_ = problem.flow_factor && only_flows ? Mode::scaled : Mode::scanned;
    }
}

Rates RateMeter::scan(const Medium& medium) {
    if (medium.system.fields > 1) {
        return with_peclet_number(reduction_.over_runs("system rates", medium.grid.owned.extent(), SystemRates{medium}),
                                  medium.diffuses);
    }
    const CellRates rates =
        is_nonlinear_ ? scan_cells<Burgers<Real>>(reduction_, medium) : scan_cells<Advection<Real>>(reduction_, medium);
    last_scan_ = with_peclet_number(rates, medium.diffuses);
    return last_scan_;
}

void RateMeter::fill(const Medium& medium, Real* rates) const {
    const Work work{product(medium.grid.cells), 8};
    if (is_nonlinear_) {
        for_each_index(executor_, "cell rates", work, FillRates<Burgers<Real>>{medium, rates});
    } else {
        for_each_index(executor_, "cell rates", work, FillRates<Advection<Real>>{medium, rates});
    }
}

Rates RateMeter::measure(const Medium& medium, bool follows_sweep, double flow_factor) {
    if (mode_ == Mode::scaled && flow_factor != 0) {
        return scaled(medium, flow_factor);
    }
    if (mode_ == Mode::fixed) {
        return last_scan_;
    }
    return mode_ == Mode::from_peak && follows_sweep ? from_slots(medium) : scan(medium);
}

Rates RateMeter::scaled(const Medium& medium, double flow_factor) {
    // A flow that compresses has other rates when it runs backwards.
    double& unit_rate = flow_factor > 0 ? forward_rate_ : backward_rate_;
    if (unit_rate < 0) {
        const Rates rates = scan(medium);
        if (std::abs(flow_factor) > least_size_for_flushing && std::isfinite(rates.total)) {
            unit_rate = rates.total / std::abs(flow_factor);
        }
        return rates;
    }
    const double rate = unit_rate * std::abs(flow_factor);
    return with_peclet_number(Rates{rate, rate}, false);
}

// The cell with the largest |q| sees that speed on all its faces, so only a boundary cell can have a higher rate.
Rates RateMeter::from_slots(const Medium& medium) const {
    std::array<Real, 2 + Block::most_blocks_around> slots{};
    slots_.read(0, slots_.size(), slots.data());
    const Real boundary_rate = slots.front();
    const Real peak = *std::max_element(slots.begin() + 1, slots.end());
    Rates rates;
    for (int axis = 0; axis < medium.grid.dimension; ++axis) {
        const Real conductance = medium.conductance[axis].uniform;
        const Burgers<Real> law{medium.speed[axis].scale};
        rates.convective += static_cast<double>(magnitude(law.wave_speed(peak)) * medium.inverse_width[axis].uniform);
        rates.diffusive += static_cast<double>(conductance * medium.inverse_width[axis].uniform);
        rates.cell_peclet = max<double>(face_peclet(law, peak, peak, conductance), rates.cell_peclet);
    }
    const auto stiffness = static_cast<double>(source_stiffness(medium.source_slope.uniform));
    rates.total = max<double>(boundary_rate, rates.convective + 2 * rates.diffusive + stiffness);
    if (!medium.diffuses) {
        rates.convective = rates.total - stiffness;
    }
    return with_peclet_number(rates, medium.diffuses);
}

}  // namespace fluxmarch
