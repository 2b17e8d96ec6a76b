#include "kernels/cartesian/rate_kernels.hpp"

#include "kernels/cartesian/cell_rates.hpp"
#include "kernels/cartesian/each_cell_rates.hpp"
#include "kernels/cartesian/formula_rows.hpp"
#include "kernels/cartesian/linear_rows.hpp"
#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/portable/reduction.hpp"

namespace fluxmarch {
namespace {

FLUXMARCH_LONG Real largest_over_density(const Medium& medium, const Lanes<Real>& values, Index at, const Run& run) {
    if (medium.density.values == nullptr) {
        return max_over_lanes(run.lanes(), [&](int lane) { return values[lane]; }) / medium.density.uniform;
    }
    return max_over_lanes(run.lanes(), [&](int lane) { return values[lane] / medium.density.values[at + lane]; });
}

// The rates of one field in a run of cells, but for the convective one.
FLUXMARCH_LONG CellRates with_diffusion(const Medium& medium, const Lanes<Real>& convective, int field, Index at,
                                        const Run& run) {
    Lanes<Real> diffusive;
    Lanes<Real> total;
    for_lanes(run, [&](int lane) { diffusive[lane] = 0; });
    for (int axis = 0; axis < 3; ++axis) {
        if (axis < medium.grid.dimension && medium.diffuses) {
            const Index stride = medium.grid.stride[axis];
            const Coefficient inverse_width = medium.inverse_width[axis];
            medium.conductance[axis].from(at + field * medium.conductance_stride, [&](auto conductance) {
                for_lanes(run, [&](int lane) {
                    diffusive[lane] +=
                        Real(0.5) * (conductance(lane) + conductance(lane + stride)) * inverse_width[at + lane];
                });
            });
        }
    }
    medium.source_slope.from(at, [&](auto slope) {
        for_lanes(run, [&](int lane) {
            total[lane] = convective[lane] + 2 * diffusive[lane] + source_stiffness(slope(lane));
        });
    });
    CellRates rates{largest_over_density(medium, total, at, run)};
    if (medium.diffuses) {
        rates.diffusive = largest_over_density(medium, diffusive, at, run);
    }
    if (medium.diffuses && medium.fields > 1) {
        rates.cell_peclet =
            max_over_lanes(run.lanes(), [&](int lane) { return face_peclet(convective[lane], diffusive[lane]); });
    }
    return rates;
}

// Of a linear law.
FLUXMARCH_LONG Real largest_directional_rate(const Medium& medium, const Run& run) {
    const Index at = medium.grid.at(run.first);
    Lanes<Real> drained;
    Lanes<Real> passing;
    for_lanes(run, [&](int lane) { drained[lane] = passing[lane] = 0; });
    for (int axis = 0; axis < medium.grid.dimension; ++axis) {
        medium.speed[axis].from(at, [&, stride = medium.grid.stride[axis]](auto flow) {
            medium.inverse_width[axis].from(at, [&](auto inverse_width) {
                for_lanes(run, [&](int lane) FLUXMARCH_IN_LOOP {
                    DirectionalRate rate{drained[lane], passing[lane]};
                    rate.add_flows(flow(lane), flow(lane + stride), inverse_width(lane));
                    drained[lane] = rate.drained;
                    passing[lane] = rate.passing;
                });
            });
        });
    }
    for_lanes(run, [&](int lane) { drained[lane] += passing[lane]; });
    return largest_over_density(medium, drained, at, run);
}

// The cells that touch no boundary, in loops that have no branches and so vectorise.
template <class Law>
struct InnerRates {
    Medium medium;
    Law law;
    Block cells;

    FLUXMARCH_INLINE CellRates operator()(Run run) const {
        run.first = cells.cell(run.first);
        CellRates rates =
            Law::is_linear && is_even_and_of_one_density(medium) ? rates_of_linear_run(medium, run) : rates_of(run);
        if (Law::is_linear && medium.is_split) {
            rates.directional = largest_directional_rate(medium, run);
        }
        return rates;
    }

private:
    FLUXMARCH_INLINE CellRates rates_of(const Run& run) const {
        const Index at = medium.grid.at(run.first);
        Lanes<Real> convective;
        for_lanes(run, [&](int lane) { convective[lane] = 0; });
        CellRates rates;
        for (int axis = 0; axis < 3; ++axis) {
            if (axis < medium.grid.dimension) {
                rates.merge(add_axis(axis, at, run, convective));
            }
        }
        if constexpr (!Law::is_scalar) {
            for_lanes(run, [&, q = medium.q + at, size = medium.grid.size](int lane) {
                convective[lane] =
                    checked_rate(law, law.state_at(q + lane, size), law.auxiliary_at(q + lane, size), convective[lane]);
            });
        }
        rates.convective = max(largest_over_density(medium, convective, at, run), rates.convective);
        if (!medium.diffuses && medium.source_slope.values == nullptr && medium.density.values == nullptr) {
            rates.total = max(rates.convective + source_stiffness(medium.source_slope.uniform) / medium.density.uniform,
                              rates.total);
            return rates;
        }
        for (int field = 0; field < (medium.conductance_stride != 0 ? law.field_count() : 1); ++field) {
            rates.merge(with_diffusion(medium, convective, field, at, run));
        }
        return rates;
    }

    // Gives the cell Peclet number, and the rates of any cells that the loops cannot serve.
    FLUXMARCH_INLINE CellRates add_axis(int axis, Index at, const Run& run, Lanes<Real>& convective) const {
        const Index stride = medium.grid.stride[axis];
        const Real* const q = medium.q + at;
        CellRates rates;
        // rate(lane) is the sum of FaceLaw::outward_rate over both faces, and speed(lane) that at the lower one.
        const auto add = [&](const auto& rate, [[maybe_unused]] const auto& speed) {
            medium.inverse_width[axis].from(at, [&](auto inverse_width) {
                rates.directional = max_over_lanes(run.lanes(), [&](int lane) {
                    const Real own = rate(lane) * inverse_width(lane);
                    convective[lane] += own;
                    return own;
                });
            });
            if (Law::is_scalar && medium.diffuses) {
                medium.conductance[axis].from(at, [&](auto conductance) {
                    rates.cell_peclet = max_over_lanes(
                        run.lanes(), [&](int lane) { return face_peclet(speed(lane), conductance(lane)); });
                });
            }
        };
        const auto add_speeds = [&](const auto& below, const auto& own, const auto& above) {
            add([&](int lane) { return Real(0.5) * (max(below(lane), own(lane)) + max(above(lane), own(lane))); },
                [&](int lane) { return max(below(lane), own(lane)); });
        };
        if constexpr (Law::is_linear) {
            medium.speed[axis].from(at, [&](auto flow) {
                add([&](int lane) { return max(-flow(lane), Real(0)) + max(flow(lane + stride), Real(0)); },
                    [&](int lane) { return magnitude(flow(lane)); });
            });
        } else if constexpr (Law::is_formula && Law::is_scalar) {
            add_formula_speeds(axis, q, run, add_speeds, rates);
        } else {
            const auto speeds_from = [view = AxisView<Law>{law, axis}, flow = medium.speed[axis].scale,
                                      size = medium.grid.size](const Real* first) {
                return [=](int lane) {
                    return view.face(flow).largest_speed(view.load(first + lane, size),
                                                         view.law.auxiliary_at(first + lane, size));
                };
            };
            add_speeds(speeds_from(q - stride), speeds_from(q), speeds_from(q + stride));
        }
        return rates;
    }

    template <class Add>
    FLUXMARCH_INLINE void add_formula_speeds(int axis, const Real* q, const Run& run, const Add& add_speeds,
                                             CellRates& rates) const {
        const FluxFormulas<Real>& formulas = *law.formulas;
        const Index stride = medium.grid.stride[axis];
        Triple<FormulaRow> rooms;
        const auto speeds_at = [&](int offset) {
            return [slopes = evaluate_row(formulas.instructions, formulas.vectors[slope_curve][axis],
                                          q + offset * stride, 0, run.lanes(), rooms[offset + 1])](int lane) {
                return magnitude(slopes[lane]);
            };
        };
        const auto own = speeds_at(0);
        add_speeds(speeds_at(-1), own, speeds_at(1));
        const auto take_alone = [&](int lane) {
            rates.merge(RatesOfCell<Law>(medium, law, {{run.first[0] + lane, run.first[1], run.first[2]}})());
        };
        const bool is_sound = is_finite(sum_over_lanes(run.lanes(), own));
        for (int lane = 0; lane < run.lanes() && !is_sound; ++lane) {
            take_alone(lane);
        }
        const auto range = [=](int lane) {
            const Real below = q[lane - stride];
            const Real above = q[lane + stride];
            return ValueRange<Real>{min(min(below, above), q[lane]), max(max(below, above), q[lane])};
        };
        for_each_turn(formulas, slope_curve, run.lanes(), range, take_alone);
    }
};

template <class Law>
struct BoundaryRates {
    Medium medium;
    Law law;

    FLUXMARCH_INLINE CellRates operator()(Index number) const {
        return rates_at_boundaries(medium, law, line_of(medium.grid, number));
    }
};

template <class Law>
class BoxRates final : public BoxRateKernels {
public:
    BoxRates(const Executor& executor, const Law& law) : executor_(executor), law_(law), reduction_(executor) {}

    CellRates scan(const Medium& medium) const override {
        const Grid& grid = medium.grid;
        if constexpr (Law::is_convex || Law::is_formula) {
            const Block inner = grid.owned.within(grid.inner());
            CellRates rates =
                reduction_.over_runs("inner rates", inner.extent(), InnerRates<Law>{medium, law_, inner}).get();
            rates.merge(scan_sides(medium));
            return rates;
        } else {
            return reduction_
                .over_indices("cell rates", {grid.owned.cell_count(), 8}, EachCellRates<Law>{medium, law_, nullptr})
                .get();
        }
    }

    CellRates scan_inside([[maybe_unused]] const Medium& medium, [[maybe_unused]] const Block& cells) const override {
        CellRates rates;
        if constexpr (Law::is_linear) {
            visit_runs(cells.within(medium.grid.inner()),
                       [&, kernel = InnerRates<Law>{medium, law_, {}}](const Run& run) { rates.merge(kernel(run)); });
        }
        return rates;
    }

    CellRates scan_sides(const Medium& medium) const override {
        const Work work{medium.grid.line_count(), 32};
        return medium.grid.has_boundaries()
                   ? reduction_.over_indices("side rates", work, BoundaryRates<Law>{medium, law_}).get()
                   : CellRates{};
    }

    void fill(const Medium& medium, Real* rates) const override {
        for_each_index(executor_, "cell rates", {medium.grid.owned.cell_count(), 8},
                       EachCellRates<Law>{medium, law_, rates});
    }

private:
    Executor executor_;
    Law law_;
    Reduction<CellRates> reduction_;
};

}  // namespace

std::unique_ptr<BoxRateKernels> make_box_rate_kernels(const Executor& executor, const LawSetup<Real>& law) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<BoxRateKernels> {
        return std::make_unique<BoxRates<decltype(its_law)>>(executor, its_law);
    });
}

}  // namespace fluxmarch
