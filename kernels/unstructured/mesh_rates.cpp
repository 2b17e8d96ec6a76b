#include "kernels/unstructured/mesh_rates.hpp"

#include "kernels/numerics/equations/with_law.hpp"
#include "kernels/portable/reduction.hpp"
#include "kernels/unstructured/half_face_batch.hpp"
#include "kernels/unstructured/rate_bounds.hpp"

namespace fluxmarch {
namespace {

// Leaves each cell's total rate in `rates`, if that is given.
template <class Law>
struct RateKernel {
    MeshMedium medium;
    Law law;
    Real* rates;
    Index first_cell = 0;

    FLUXMARCH_INLINE CellRates operator()(Index number) const {
        const Index cell = first_cell + number;
        const bool is_held = medium.holds_nodes && medium.is_held(cell);
        const CellRates largest = is_held ? CellRates{} : given(cell, convective_sum(cell));
        if (rates != nullptr) {
            rates[cell] = is_held ? Real(-1) : largest.total;
        }
        return largest;
    }

    FLUXMARCH_INLINE CellRates given(Index cell, Real convective) const {
        CellRates largest;
        for (int field = 0; field < (medium.conductance != nullptr ? law.field_count() : 1); ++field) {
            largest.merge(rates_of_cell(medium, cell, field, convective));
        }
        return largest;
    }

private:
    FLUXMARCH_INLINE Real convective_sum(Index cell) const {
        const Index stride = medium.field_stride;
        const auto own = law.state_at(medium.q + cell, stride);
        const Real auxiliary = law.auxiliary_at(medium.q + cell, stride);
        Real sum = 0;
        for (const Id half_face : medium.half_faces_of[cell]) {
            const FaceOf<Law> face = medium.face_law(law, half_face);
            const Id neighbour = medium.neighbour[half_face];
            const auto other = neighbour >= 0 ? law.state_at(medium.q + neighbour, stride)
                                              : state_outside(face, MeshConditions{medium, ~neighbour}, own);
            const Real beyond = neighbour >= 0 ? law.auxiliary_at(medium.q + neighbour, stride) : law.auxiliary(other);
            sum += face.outward_rate({own, other}, {auxiliary, beyond});
        }
        return checked_rate(law, own, auxiliary, sum);
    }
};

[[maybe_unused]] bool only_waves_vary(const MeshMedium& medium) {
    return medium.conductance == nullptr && medium.density.values == nullptr && medium.source_slope.values == nullptr;
}

// The same in a CPU's shape, on a mesh that holds no nodes.
template <class Law>
struct BatchRates : RateKernel<Law> {
    using RateKernel<Law>::medium;

    CellRates operator()(const Run& run) const {
        CellRates largest;
        HalfFaceBatch::for_each(medium, this->first_cell + run.first[0], run.lanes(), BatchRows<Law>::capacity,
                                [&](const HalfFaceBatch& batch) { largest.merge(of(batch)); });
        return largest;
    }

private:
    [[gnu::flatten]] CellRates of(const HalfFaceBatch& batch) const {
        const MeshMedium geometry = medium;
        const Law its_law = this->law;
        BatchCells<Law> cells;
        batch.foresee(medium.neighbour);
        if constexpr (!Law::is_linear) {
            cells.load(medium, batch);
            batch.for_each_boundary(medium.neighbour, [&](int lane, Id boundary) {
                const auto outside = state_outside(medium.face_law(its_law, batch.first + lane),
                                                   MeshConditions{medium, boundary}, cells.left.state(its_law, lane));
                its_law.for_each_field([&](int field) { cells.right[field][lane] = entry(outside, field); });
                if constexpr (Law::has_auxiliary) {
                    cells.right[Law::fields][lane] = its_law.auxiliary(outside);
                }
            });
        }
        if constexpr (Law::follows_flow) {
            batch.foresee(medium.speed);
        } else {
            prefetch(medium.areas.values + Index{batch.first + batch.count} * medium.areas.dimension,
                     Index{batch.count} * medium.areas.dimension);
        }
        BatchRows<Law, 1> of_faces;
        for_lanes(batch.count, [&, first = Index{batch.first}](int lane) FLUXMARCH_IN_LOOP {
            FaceOf<Law> face = geometry.template face_law<false>(its_law, first + lane);
            of_faces[0][lane] =
                Law::is_linear ? face.outward_rate({}, {})
                               : face.outward_rate(cells.states(its_law, lane), {cells.left.auxiliary(its_law, lane),
                                                                                 cells.right.auxiliary(its_law, lane)});
        });
        Array<Real, HalfFaceBatch::most_cells> sums;
        batch.foresee_cells(medium.inverse_volume);
        batch.sum(of_faces[0], sums.items);
        const Real fastest = max_over_lanes(batch.cells, [&, first = batch.first_cell](int cell) {
            const Real* const q = geometry.q + first + cell;
            sums[cell] = checked_rate(its_law, its_law.state_at(q, geometry.field_stride),
                                      its_law.auxiliary_at(q, geometry.field_stride), sums[cell]);
            return sums[cell] * geometry.inverse_volume[first + cell];
        });
        if (only_waves_vary(medium)) {
            const Real convective = fastest / medium.density.uniform;
            return {convective + source_stiffness(medium.source_slope.uniform) / medium.density.uniform, convective};
        }
        CellRates largest;
        for (int cell = 0; cell < batch.cells; ++cell) {
            largest.merge(this->given(batch.first_cell + cell, sums[cell]));
        }
        return largest;
    }
};

template <class Law>
class MeshRates final : public MeshRateKernels {
public:
    MeshRates(const Executor& executor, const Law& law) : executor_(executor), law_(law), reduction_(executor) {}

    CellRates scan(const MeshMedium& medium) const override {
        if constexpr (has_batches && Law::is_quadratic) {
            if (suits_batches(medium) && only_waves_vary(medium)) {
                return scan_where_largest(medium);
            }
        }
        return start(medium, {0, medium.owned_cells}, {}).get();
    }

    void fill(const MeshMedium& medium, Real* rates) const override { launch(medium, {0, medium.cells}, rates, {}); }

    void record(const MeshMedium& medium, const RecordRates& finish) const override {
        start(medium, {0, medium.owned_cells}, finish);
    }

    void raise(const MeshMedium& medium, const IndexRange& cells, Rates* record) const override {
        if (cells.count() > 0) {
            start(medium, cells, {record, false, medium.diffuses});
        }
    }

private:
    static constexpr bool has_batches = !thread_per_cell && Law::is_convex && !Law::is_formula;

    static bool suits_batches(const MeshMedium& medium) {
        return !medium.holds_nodes && (!Law::follows_flow || medium.speed != nullptr) &&
               HalfFaceBatch::serves(medium, BatchRows<Law>::capacity);
    }

    Pending<CellRates> start(const MeshMedium& medium, const IndexRange& cells, const RecordRates& finish) const {
        if constexpr (has_batches) {
            if (suits_batches(medium)) {
                const Runs runs{{{cells.count(), 1, 1}}};
                return reduction_.over_indices(
                    "rates", {runs.work().count, (Law::is_scalar ? 1 : 8) * runs.work().cost},
                    OverRuns<BatchRates<Law>>{runs, {{medium, law_, nullptr, cells.first}}}, finish);
            }
        }
        return launch(medium, cells, nullptr, finish);
    }

    CellRates scan_where_largest(const MeshMedium& medium) const {
        const List<Index>& runs = (bounds_ ? *bounds_ : bounds_.emplace(executor_, medium)).runs_to_scan(medium);
        const auto scan_run = [kernel = BatchRates<Law>{{medium, law_, nullptr}}, firsts = runs.data()](Index number) {
            const Index left = kernel.medium.owned_cells - firsts[number];
            return kernel({{{firsts[number], 0, 0}}, static_cast<int>(min(RateBounds::cells_of_a_run, left))});
        };
        return reduction_.over_indices("rates", {runs.count(), RateBounds::cells_of_a_run}, scan_run).get();
    }

    Pending<CellRates> launch(const MeshMedium& medium, const IndexRange& cells, Real* rates,
                              const RecordRates& finish) const {
        return reduction_.over_indices("rates", {cells.count(), Law::follows_flow ? 4 : 16},
                                       RateKernel<Law>{medium, law_, rates, cells.first}, finish);
    }

    Executor executor_;
    mutable std::optional<RateBounds> bounds_;
    Law law_;
    Reduction<CellRates> reduction_;
};

}  // namespace

std::unique_ptr<MeshRateKernels> make_mesh_rate_kernels(const Executor& executor, const LawSetup<Real>& law) {
    return with_law(law, [&](auto its_law) -> std::unique_ptr<MeshRateKernels> {
        return std::make_unique<MeshRates<decltype(its_law)>>(executor, its_law);
    });
}

}  // namespace fluxmarch
