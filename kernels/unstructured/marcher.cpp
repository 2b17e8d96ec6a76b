#include "kernels/unstructured/marcher.hpp"

#include <numeric>

#include "kernels/march/staged_marcher.hpp"
#include "kernels/unstructured/bounded_skew.hpp"
#include "kernels/unstructured/coefficients.hpp"
#include "kernels/unstructured/gradients.hpp"
#include "kernels/unstructured/held_nodes.hpp"
#include "kernels/unstructured/mesh_rates.hpp"
#include "kernels/unstructured/sweeps.hpp"

namespace fluxmarch {
namespace {

std::vector<std::uint8_t> foreign_accounts(const FaceMesh& mesh, const List<Id>& held, Index owned_cells) {
    std::vector<std::uint8_t> is_foreign;
    for (const Id face : mesh.boundary_faces) {
        is_foreign.push_back(mesh.faces[face].left >= owned_cells ? 1 : 0);
    }
    for (const Id node : held) {
        is_foreign.push_back(node >= owned_cells ? 1 : 0);
    }
    return is_foreign;
}

class UnstructuredMarcher final : public StagedMarcher {
public:
    UnstructuredMarcher(const Executor& executor, const Problem& problem, const Layout& layout, const List<Id>& held)
        : StagedMarcher(executor, problem, Grid::row_of(layout.mesh.cells.count(), problem.part.get()),
                        layout.mesh.boundary_faces.count() + held.count()),
          equation_(problem.equation),
          scheme_(problem.scheme),
          coefficients_(executor, problem, layout, faults_),
          medium_(coefficients_.medium),
          sweeps_(problem.is_system() ? make_system_sweeps(executor, medium_.system, scheme_)
                                      : make_mesh_sweeps(executor, equation_, scheme_)),
          inflows_(executor, problem, medium_),
          reduction_(executor),
          held_(executor, "held nodes", held),
          places_(executor, "places", layout.mesh.places),
          volumes_(tabulate(executor, "volumes", layout.mesh.cells.count(),
                            [&](Id cell) { return layout.mesh.volumes[cell]; })),
          rates_change_(problem.rates_or_waves_change()) {
        const List<double>& volumes = layout.mesh.volumes;
        const CellMeasures measures{volumes_.data(), 1,
                                    std::accumulate(volumes.begin(), volumes.begin() + medium_.owned_cells, 0.0),
                                    places_.data()};
        if (halo_) {
            is_foreign_boundary_ = {executor, "foreign boundaries",
                                    foreign_accounts(layout.mesh, held, medium_.owned_cells)};
        }
        fill_initial_state(problem, layout);
        coefficients_.set_up_diffusion(problem, layout, faults_);
        if (problem.scheme.convection == ConvectionKind::nodal) {
            coefficients_.link_half_faces(layout, true);
        }
        if (const Gradients::Needs needs = Gradients::needs_of(problem); needs.any()) {
            gradients_.emplace(executor, problem, layout, needs, initial_ranges(measures));
            coefficients_.link_half_faces(layout, problem.scheme.convection == ConvectionKind::sensor);
            medium_.state = gradients_->states();
            medium_.skew = gradients_->skews();
            gradients_->update(medium_);
        }
        if (problem.scheme.limits_skew && medium_.conductance != nullptr) {
            coefficients_.link_half_faces(layout, true);
            bounded_skew_.emplace(executor, problem, layout, medium_, coefficients_.layers());
            medium_.skew = bounded_skew_->skews();
            medium_.skew_gain = bounded_skew_->gains();
            bounded_skew_->update(medium_);
        }
        coefficients_.set_up_source(problem, layout, source_q(), faults_);
        sweeps_->prepare_boundaries(medium_, {}, 0);
        last_scan_ = scan_rates();
        open_accounts(measures, medium_.source, medium_.products, last_scan_);
    }

    std::optional<FormulaFault> take_fault() override {
        coefficients_.collect_faults(faults_);
        return faults_.take();
    }

private:
    Real* q() const override { return medium_.q; }
    const Real* density() const override { return medium_.density.values; }
    Coefficient source_slope() const override { return medium_.source_slope; }
    const Real* source_q() const {
        return gradients_ && gradients_->centroid_q() != nullptr ? gradients_->centroid_q() : q();
    }

    std::vector<double> initial_ranges(const CellMeasures& measures) const {
        const FieldReader reader(executor_, Grid::row_of(medium_.cells), measures);
        std::vector<double> ranges;
        for (int field = 0; field < medium_.system.fields; ++field) {
            const FieldSums sums = reader.sums(q() + field * medium_.field_size, q());
            const auto largest = [&](Real own) {
                return halo_ ? static_cast<Real>(halo_->part().exchange->largest(static_cast<double>(own))) : own;
            };
            const Real highest = largest(sums.max);
            ranges.push_back(static_cast<double>(highest + largest(-sums.min)));
        }
        return ranges;
    }

    void fill_initial_state(const Problem& problem, const Layout& layout) {
        const Regions regions = value_regions(executor_, problem, layout);
        if (problem.initial_data) {
            copy_initial_data(problem.initial_data);
        } else {
            Real* target = stages_.state();
            for (const Formula& formula : problem.initial) {
                fill_once(RegionSampling(executor_, formula, regions),
                          std::exchange(target, target + medium_.field_size), 0, faults_);
            }
        }
        for (const Formula& formula : problem.exact) {
            exact_.emplace_back(executor_, formula, regions);
        }
        coefficients_.make_conserved(stages_.state());
        take_state(stages_.state(), {});
    }

    void take_state(Real* state, const BudgetEntry& budget_entry) {
        if (!held_.empty()) {
            for_each_index(executor_, "hold", {held_.size(), 8},
                           HoldKernel{medium_, held_.data(), state, budget_entry});
        }
        coefficients_.take_state(state);
    }

    void fill_exact(int field, Real* target, double time) override {
        fill_once(exact_[static_cast<std::size_t>(field)], target, time, faults_);
    }

    Rates scan_rates() const {
        return medium_.system.fields > 1 ? scan_system_rates(reduction_, medium_)
                                         : scan_mesh_rates(reduction_, equation_, medium_);
    }

    Rates measure_rates(bool /*follows_sweep*/) override {
        if (rates_change_) {
            coefficients_.refresh_source_slope(time_, source_q());
            last_scan_ = scan_rates();
        }
        return last_scan_;
    }

    void sweep(const StageUpdate& update, bool /*ends_step*/, const Block& block, int /*number*/) override {
        if (inflows_.view().slots > 0) {
            sweep_inflows(executor_, medium_, inflows_.view(), update, block);
        } else {
            sweeps_->sweep(medium_, update, block);
        }
    }

    void prepare(Real* state, const StageTiming& stage, const BudgetEntry& budget_entry) override {
        coefficients_.refresh_given(stage.result_time);
        take_state(state, {budget_entry.from, budget_entry.to, budget_entry.supply, stage.weight * uniform_density_});
        coefficients_.refresh_diffusion(stage.result_time);
        if (gradients_) {
            gradients_->update(medium_);
        }
        if (bounded_skew_) {
            bounded_skew_->update(medium_);
        }
        coefficients_.refresh_source(stage.result_time, source_q());
        sweeps_->prepare_boundaries(medium_, budget_entry, static_cast<Real>(stage.duration / uniform_density_));
    }

    void fill_rates(Real* rates) override {
        coefficients_.refresh_source_slope(time_, source_q());
        fill_mesh_rates(executor_, equation_, medium_, rates);
    }

    void sweep_two_point(Real* field, const StageUpdate& update) override {
        const std::unique_ptr<MeshSweeps> part = make_mesh_sweeps(executor_, equation_, two_point_part(scheme_));
        MeshMedium frozen = medium_;
        frozen.q = field;
        frozen.skew = nullptr;
        part->prepare_boundaries(frozen, {}, 0);
        part->sweep(frozen, update, Block::row(0, medium_.cells));
        sweeps_->prepare_boundaries(medium_, {}, 0);
    }

    EquationKind equation_;
    Scheme scheme_;
    MeshCoefficients coefficients_;
    MeshMedium& medium_;
    std::unique_ptr<MeshSweeps> sweeps_;
    InflowList inflows_;
    Reduction<CellRates> reduction_;
    DeviceArray<Id> held_;
    DeviceArray<Id> places_;
    DeviceArray<Real> volumes_;
    bool rates_change_;
    std::optional<Gradients> gradients_;
    std::optional<BoundedSkew> bounded_skew_;
    std::vector<RegionSampling> exact_;
    Rates last_scan_;
};

}  // namespace

std::unique_ptr<Marcher> make_unstructured_marcher(const Executor& executor, const Problem& problem) {
    return std::make_unique<UnstructuredMarcher>(executor, problem, Layout(*problem.mesh), held_nodes(problem));
}

// An upper bound, which counts the coefficients as if all of them varied.
double unstructured_bytes(const Problem& problem) {
    constexpr double real = sizeof(Real);
    constexpr double id = sizeof(Id);
    const FaceMesh& mesh = *problem.mesh;
    const double vector = real * mesh.dimension;
    const double half_faces = 2.0 * mesh.faces.count();
    const double corners = mesh.cells.corners.count();
    const double cells = mesh.cells.count();
    const double vertices = mesh.vertices.count();
    const double fields = problem.field_count();
    // A coefficient that changes keeps the places at which it is sampled.
    const double of_sampling = 2 * (sizeof(double) + real) * mesh.dimension * (vertices + cells) + 2 * id * corners;
    const double of_any_case =
        (StagedMarcher::bytes_of_a_cell(problem) + 6 * id + 8 * real + InflowList::slots_for(problem) * (id + real)) *
            cells +
        (3 * id + (1 + 2 * fields) * real) * half_faces + of_sampling;
    const double of_flow = (real + 2 * vector) * half_faces;
    const double of_gradients = (3 * id + vector) * corners + (id + 3 * real + 2 * vector) * half_faces +
                                (mesh.dimension + 2) * vector * cells + 7 * real * vertices;
    const double of_bounded_skew =
        6 * id * corners + (id + 4 * real + 4 * vector) * half_faces + 2 * real * cells + (32 + 2 * real) * vertices;
    return of_any_case + (problem.equation != EquationKind::diffusion || problem.diffusivity.is_zero() ? of_flow : 0) +
           (Gradients::needs_of(problem).any() ? of_gradients : 0) +
           (problem.scheme.limits_skew ? of_bounded_skew : 0) + Halo::bytes(problem.part.get(), problem.field_count()) +
           (16 << 20);
}

}  // namespace fluxmarch
