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

    FLUXMARCH_INLINE CellRates operator()(Index cell) const {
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
            largest.merge(with_diffusion(cell, field, convective));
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

    FLUXMARCH_INLINE CellRates with_diffusion(Index cell, int field, Real convective) const {
        Real conductances = 0;
        Real stiffness = 0;
        Real corrections = 0;
        for (const Id half_face : medium.conductance != nullptr ? medium.half_faces_of[cell] : ListPlaces{}) {
            const Id neighbour = medium.neighbour[half_face];
            const Real gain = medium.skew_gain != nullptr ? medium.skew_gain[half_face] : Real(0);
            const Real conductance = medium.conductance_of(half_face, field);
            if (neighbour >= 0) {
                conductances += magnitude(conductance);
                stiffness += magnitude(conductance);
                corrections += gain * conductance;
                continue;
            }
            const FaceCondition<Real> condition = MeshConditions{medium, ~neighbour}(field);
            conductances += medium.holds_nodes ? Real(0) : Real(0.5) * conductance;
            stiffness += medium.holds_nodes ? condition.felt_share() * conductance : condition.stiffness();
            corrections += gain * condition.openness() * conductance;
        }
        const Real per_mass = medium.inverse_volume[cell] / medium.density[cell];
        return {(convective + stiffness + corrections) * per_mass +
                    source_stiffness(medium.source_slope[cell]) / medium.density[cell],
                convective * per_mass, Real(0.5) * (conductances + corrections) * per_mass,
                convective > 0 ? 2 * convective / conductances : Real(0)};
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
        HalfFaceBatch::for_each(medium, run.first[0], run.lanes(), BatchRows<Law>::capacity,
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
        if constexpr (!thread_per_cell && Law::is_convex && !Law::is_formula) {
            if (!medium.holds_nodes && (!Law::follows_flow || medium.speed != nullptr) &&
                HalfFaceBatch::serves(medium, BatchRows<Law>::capacity)) {
                if (Law::is_quadratic && only_waves_vary(medium)) {
                    return scan_where_largest(medium);
                }
                return reduction_
                    .over_runs("rates", {{medium.owned_cells, 1, 1}}, BatchRates<Law>{{medium, law_, nullptr}})
                    .get();
            }
        }
        return launch(medium, medium.owned_cells, nullptr, {}).get();
    }
    void fill(const MeshMedium& medium, Real* rates) const override { launch(medium, medium.cells, rates, {}); }
    void record(const MeshMedium& medium, const RecordRates& finish) const override {
        launch(medium, medium.owned_cells, nullptr, finish);
    }

private:
    CellRates scan_where_largest(const MeshMedium& medium) const {
        const List<Index>& runs = (bounds_ ? *bounds_ : bounds_.emplace(executor_, medium)).runs_to_scan(medium);
        const auto scan_run = [kernel = BatchRates<Law>{{medium, law_, nullptr}}, firsts = runs.data()](Index number) {
            const Index left = kernel.medium.owned_cells - firsts[number];
            return kernel({{{firsts[number], 0, 0}}, static_cast<int>(min(RateBounds::cells_of_a_run, left))});
        };
        return reduction_.over_indices("rates", {runs.count(), RateBounds::cells_of_a_run}, scan_run).get();
    }

    Pending<CellRates> launch(const MeshMedium& medium, Index cells, Real* rates, const RecordRates& finish) const {
        return reduction_.over_indices("rates", {cells, Law::follows_flow ? 4 : 16},
                                       RateKernel<Law>{medium, law_, rates}, finish);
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
