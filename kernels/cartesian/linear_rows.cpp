#include "kernels/cartesian/linear_rows.hpp"

#include "kernels/cartesian/cell_rates.hpp"

namespace fluxmarch {
namespace {

enum class Conduction { none, on_faces, of_cells };

// A coefficient along a run. One number stands in a row of its own, which saves a copy of each loop for it.
class RunCoefficient {
public:
    void set(const Coefficient& coefficient, int lanes) {
        values_ = coefficient.values;
        std::fill_n(uniform_.items, values_ == nullptr ? lanes : 0, coefficient.uniform);
    }

    const Real* from(Index at) const { return values_ != nullptr ? values_ + at : uniform_.items; }

private:
    const Real* values_ = nullptr;
    alignas(64) Lanes<Real> uniform_;
};

// What the lower and the upper faces of a run's cells have across one axis.
template <Conduction Conducts>
struct AxisRun {
    FaceStates<const Real*> flows;
    Real flow_scale;
    // Of the faces, or the diffusivities of the cells beyond them.
    FaceStates<const Real*> conducting;
    const Real* diffusivity;
    Real inverse_width;

    FLUXMARCH_INLINE FaceStates<Real> flow(int lane) const {
        return {flow_scale * flows.left[lane], flow_scale * flows.right[lane]};
    }

    FLUXMARCH_INLINE FaceStates<Real> conductance(int lane) const {
        if constexpr (Conducts == Conduction::of_cells) {
            const Real half = Real(0.5) * inverse_width;
            return {(conducting.left[lane] + diffusivity[lane]) * half,
                    (diffusivity[lane] + conducting.right[lane]) * half};
        } else {
            return {conducting.left[lane], conducting.right[lane]};
        }
    }
};

template <int Dimension, bool Flows, Conduction Conducts>
class LinearRuns {
public:
    LinearRuns(const Medium& medium, int lanes) : medium_(medium) {
        for (int axis = 0; axis < Dimension; ++axis) {
            flow_[axis].set({medium.speed[axis].values, 1}, Flows ? lanes : 0);
            conductance_[axis].set(medium.conductance[axis], Conducts == Conduction::on_faces ? lanes : 0);
        }
    }

    template <int AlphaCount>
    void update(StageUpdate update, const Real* source, Index first, int count) const {
        const auto axes = axes_at(first);
        const Triple<Index> stride = medium_.grid.stride;
        const Real* const q = update.state;
        for_lanes(count, [&](int lane) FLUXMARCH_IN_LOOP {
            const Index at = first + lane;
            const Real own = q[at];
            Real inflow = source[lane];
            for_each_entry<Dimension>(Dimension, [&](int axis) FLUXMARCH_IN_LOOP {
                const Real below = q[at - (axis == 0 ? 1 : stride[axis])];
                const Real above = q[at + (axis == 0 ? 1 : stride[axis])];
                FaceStates<Real> flux{};
                if constexpr (Flows) {
                    const auto [lower, upper] = axes[axis].flow(lane);
                    flux = {lower * (lower >= 0 ? below : own), upper * (upper >= 0 ? own : above)};
                }
                if constexpr (Conducts != Conduction::none) {
                    const auto [lower, upper] = axes[axis].conductance(lane);
                    flux = Flows ? FaceStates<Real>{multiply_add(lower, below - own, flux.left),
                                                    multiply_add(upper, own - above, flux.right)}
                                 : FaceStates<Real>{lower * (below - own), upper * (own - above)};
                }
                inflow = multiply_add(flux.left - flux.right, axes[axis].inverse_width, inflow);
            });
            update.result[at] = own + update.change_of(own, at, inflow, AlphaCount);
        });
    }

    // Before the division by the density.
    CellRates rates(const Coefficient& slopes, Index first, int count) const {
        const auto axes = axes_at(first);
        if (Flows == (Conducts == Conduction::none) && slopes.values == nullptr) {
            // With one kind of rate, the largest of it gives the total too.
            const Real largest = max_over_lanes(count, [&](int lane) FLUXMARCH_IN_LOOP {
                return Flows ? rates_of(axes, lane).convective : rates_of(axes, lane).diffusive;
            });
            return {(Flows ? 1 : 2) * largest + source_stiffness(slopes.uniform), Flows ? largest : 0,
                    Flows ? 0 : largest};
        }
        RunCoefficient of_run;
        of_run.set(slopes, count);
        const Real* const slope = of_run.from(first);
        Real total = 0;
        Real convective = 0;
        Real diffusive = 0;
        Real peclet = 0;
        FLUXMARCH_SIMD(reduction(max : total, convective, diffusive, peclet))
        for (int lane = 0; lane < count; ++lane) {
            const CellRates own = rates_of(axes, lane);
            total = max(own.convective + 2 * own.diffusive + source_stiffness(slope[lane]), total);
            convective = Flows ? max(own.convective, convective) : 0;
            diffusive = Conducts != Conduction::none ? max(own.diffusive, diffusive) : 0;
            peclet = Flows && Conducts != Conduction::none ? max(own.cell_peclet, peclet) : 0;
        }
        return {total, convective, diffusive, peclet};
    }

private:
    using Axes = Array<AxisRun<Conducts>, Dimension>;

    FLUXMARCH_INLINE Axes axes_at(Index at) const {
        Axes axes{};
        for_each_entry<Dimension>(Dimension, [&](int axis) {
            const Index stride = medium_.grid.stride[axis];
            const Real* const cells = shifted(medium_.diffusivity, at);
            axes[axis] = {
                {flow_[axis].from(at), flow_[axis].from(at + stride)},
                medium_.speed[axis].scale,
                Conducts == Conduction::of_cells
                    ? FaceStates<const Real*>{cells - stride, cells + stride}
                    : FaceStates<const Real*>{conductance_[axis].from(at), conductance_[axis].from(at + stride)},
                cells,
                medium_.inverse_width[axis].uniform};
        });
        return axes;
    }

    FLUXMARCH_INLINE static CellRates rates_of(const Axes& axes, int lane) {
        CellRates rates;
        for_each_entry<Dimension>(Dimension, [&](int axis) {
            const AxisRun<Conducts>& faces = axes[axis];
            const auto add = [&](Real& sum, Real term) { sum = axis == 0 ? term : sum + term; };
            if constexpr (Flows) {
                const auto [lower, upper] = faces.flow(lane);
                add(rates.convective, (max(-lower, Real(0)) + max(upper, Real(0))) * faces.inverse_width);
            }
            if constexpr (Conducts != Conduction::none) {
                const auto [lower, upper] = faces.conductance(lane);
                add(rates.diffusive, (lower + upper) * (Real(0.5) * faces.inverse_width));
                if constexpr (Flows) {
                    rates.cell_peclet = max(face_peclet(magnitude(faces.flow(lane).left), lower), rates.cell_peclet);
                }
            }
        });
        return rates;
    }

    const Medium& medium_;
    Array<RunCoefficient, Dimension> flow_;
    Array<RunCoefficient, Dimension> conductance_;
};

template <int Dimension, bool Flows, class Use>
auto with_conduction(const Medium& medium, int lanes, const Use& use) {
    if constexpr (Flows) {
        if (!medium.diffuses) {
            return use(LinearRuns<Dimension, Flows, Conduction::none>(medium, lanes));
        }
    }
    return medium.diffusivity != nullptr ? use(LinearRuns<Dimension, Flows, Conduction::of_cells>(medium, lanes))
                                         : use(LinearRuns<Dimension, Flows, Conduction::on_faces>(medium, lanes));
}

// Returns use(LinearRuns), for runs of up to so many lanes.
template <int Dimension = 1, class Use>
auto with_runs(const Medium& medium, int lanes, const Use& use) {
    if constexpr (Dimension < 3) {
        if (medium.grid.dimension > Dimension) {
            return with_runs<Dimension + 1>(medium, lanes, use);
        }
    }
    const auto flows = [](const ScaledField& speed) { return speed.scale != 0; };
    return std::any_of(medium.speed.items, medium.speed.items + Dimension, flows)
               ? with_conduction<Dimension, true>(medium, lanes, use)
               : with_conduction<Dimension, false>(medium, lanes, use);
}

}  // namespace

void sweep_linear_rows(const SweepPass& pass, const Block& block) {
    const int lanes = min(block.row_length(), run_width);
    RunCoefficient source;
    source.set(pass.medium.source, lanes);
    StageUpdate update = pass.update;
    // The other terms have no weight.
    std::fill(update.earlier.items + update.alpha_count, update.earlier.items + max_stages - 1, update.state);
    with_runs(pass.medium, lanes, [&](const auto& runs) {
        block.for_each_row([&](const Triple<Index>& first_cell) {
            const Index end = pass.medium.grid.at(first_cell) + block.row_length();
            for (Index at = end - block.row_length(); at < end; at += lanes) {
                const auto count = static_cast<int>(min<Index>(lanes, end - at));
                prefetch(update.result + at + run_width, count);
                prefetch(update.state + at + pass.medium.cells_ahead, pass.medium.cells_ahead > 0 ? count : 0);
                update.alpha_count == 0 ? runs.template update<0>(update, source.from(at), at, count)
                                        : runs.template update<max_stages - 1>(update, source.from(at), at, count);
            }
        });
    });
}

CellRates rates_of_linear_run(const Medium& medium, const Run& run) {
    const Index at = medium.grid.at(run.first);
    prefetch(medium.q + at + medium.cells_ahead, medium.cells_ahead > 0 ? run.lanes() : 0);
    Coefficient slopes = medium.source_slope;
    int lanes = run.lanes();
    if (medium.has_uniform_faces()) {
        // The cell of the stiffest source stands for all.
        slopes.from(at, [&](auto slope) {
            slopes = {nullptr, max_over_lanes(lanes, [&](int lane) { return source_stiffness(slope(lane)); })};
        });
        lanes = 1;
    }
    const CellRates rates = with_runs(medium, lanes, [&](const auto& runs) { return runs.rates(slopes, at, lanes); });
    const Real density = medium.density.uniform;
    return {rates.total / density, rates.convective / density, rates.diffusive / density, rates.cell_peclet};
}

}  // namespace fluxmarch
