#include "host/reference/reference.hpp"

#include <algorithm>
#include <numeric>

#include "host/reference/box_space.hpp"
#include "host/reference/mesh_space.hpp"
#include "host/reference/steady_space.hpp"
#include "host/reference/stepping.hpp"

namespace fluxmarch {
namespace reference {
namespace {

class ReferenceMarcher final : public Marcher {
public:
    ReferenceMarcher(const Case& description, std::unique_ptr<Space> space)
        : case_(description),
          space_(std::move(space)),
          volumes_(space_->volumes()),
          stepping_(description, *space_),
          state_(stepping_.present) {
        space_->begin_march();
    }

    Rates rates() override {
        const Equation& equation = case_.equation;
        Variables used = equation.coefficient_variables() | equation.source_slope.expression.variables();
        for (const BoundaryCondition& condition : case_.boundaries) {
            used = used | condition.coefficient.expression.variables();
        }
        if (!rates_ || (stepping_.has_moved &&
                        (used.change_in_time() || equation.kind == EquationKind::burgers || equation.is_system()))) {
            rates_ = measure_rates();
        }
        stepping_.has_moved = false;
        return *rates_;
    }

    void step(const TimeStep& step) override { stepping_.step(step); }
    std::vector<FieldChange> changes() override { return stepping_.changes(); }
    void undo_step() override { stepping_.undo_step(); }
    void save() override { saved_ = state_; }
    void restore() override { stepping_.enter(saved_); }

    std::vector<FieldStatistics> statistics() override {
        std::vector<FieldStatistics> fields;
        for (int field = 0; field < field_count(); ++field) {
            const double* const amounts = part_of(state_.amounts, field);
            CompensatedSum total;
            double absolute_total = 0;
            for (std::size_t cell = 0; cell < volumes_.size(); ++cell) {
                total.add(amounts[cell] * volumes_[cell]);
                absolute_total += std::abs(amounts[cell]) * volumes_[cell];
            }
            const auto [lowest, highest] =
                std::minmax_element(part_of(space_->q(), field), part_of(space_->q(), field + 1));
            fields.push_back({*lowest, *highest, total.value(), absolute_total,
                              std::exchange(state_.inflows.data()[field], 0), state_.supply});
        }
        state_.supply = 0;
        return fields;
    }

    std::vector<ErrorNorms> errors(double time) override {
        const double measure = std::accumulate(volumes_.begin(), volumes_.end(), 0.0);
        std::vector<ErrorNorms> fields;
        for (int field = 0; field < static_cast<int>(case_.exact.size()); ++field) {
            sample_exact(field, time);
            ErrorNorms norms;
            for (std::size_t cell = 0; cell < exact_.size(); ++cell) {
                const double error = std::abs(part_of(space_->q(), field)[cell] - exact_[cell]);
                norms = {norms.l1 + volumes_[cell] * error, norms.l2 + volumes_[cell] * error * error,
                         std::max(norms.linf, error)};
            }
            fields.push_back({norms.l1 / measure, std::sqrt(norms.l2 / measure), norms.linf});
        }
        return fields;
    }

    std::optional<FormulaFault> take_fault() override { return space_->take_fault(); }

    void read(int field, Index first, Index count, double* values) override {
        copy_cells(part_of(space_->q(), field), first, count, values);
    }

    void write(int field, const double* values) override {
        Values q = space_->q();
        for (Index cell = 0; cell < case_.cell_count(); ++cell) {
            q.data()[field * case_.cell_count() + case_.place_of(cell)] = values[cell];
        }
        state_.amounts = space_->amounts_of(q);
        stepping_.enter(state_);
    }

    void sample_exact(int field, double time) override { exact_ = space_->cell_means(case_.exact.data()[field], time); }
    void read_exact(Index first, Index count, double* values) override {
        copy_cells(exact_.data(), first, count, values);
    }

    void read_state(int field, Index first, Index count, double* values) override {
        copy_cells(part_of(state_.amounts, field), first, count, values);
        std::transform(values, values + count, values,
                       [unit = uniform_density()](double amount) { return amount / unit; });
    }

    void write_state(int field, Index first, Index count, const double* values) override {
        for (Index cell = first; cell < first + count; ++cell) {
            state_.amounts.data()[field * case_.cell_count() + case_.place_of(cell)] = *values++ * uniform_density();
        }
    }

    RestartState restart_state() override { return {rates()}; }

    void resume(double time, const std::optional<RestartState>& /*restart*/) override {
        state_.time = time;
        stepping_.enter(state_);
        statistics();
    }

    void wait() override {}

    SteadyView& steady() override { return steady_ ? *steady_ : steady_.emplace(case_, *space_, state_.amounts); }

private:
    double uniform_density() const {
        const Expression& density = case_.equation.density.expression;
        return density.is_constant() ? density.value() : 1;
    }

    int field_count() const { return static_cast<int>(case_.fields.size()); }
    const double* part_of(const Values& fields, int field) const { return fields.data() + field * case_.cell_count(); }

    void copy_cells(const double* field, Index first, Index count, double* values) const {
        for (Index cell = first; cell < first + count; ++cell) {
            *values++ = field[case_.place_of(cell)];
        }
    }

    Rates measure_rates() const {
        const CellRates sums = space_->cell_rates();
        Rates rates{0, 0, 0, sums.cell_peclet};
        for (std::size_t cell = 0; cell < volumes_.size(); ++cell) {
            const double density = space_->density()[cell];
            rates.total = std::max(rates.total, (sums.convective[cell] + sums.stiffness[cell]) / density);
            rates.convective = std::max(rates.convective, sums.convective[cell] / density);
            rates.diffusive = std::max(rates.diffusive, sums.diffusive[cell] / density);
        }
        return rates;
    }

    const Case& case_;
    std::unique_ptr<Space> space_;
    const Values& volumes_;
    Stepping stepping_;
    State& state_;
    State saved_;
    Values exact_;
    std::optional<Rates> rates_;
    std::optional<SteadySpace> steady_;
};

}  // namespace
}  // namespace reference

std::unique_ptr<Marcher> make_reference(const Case& description, const BoundaryMap& boundaries) {
    using namespace reference;
    if (description.mesh) {
        return std::make_unique<ReferenceMarcher>(description, std::make_unique<MeshSpace>(description));
    }
    return std::make_unique<ReferenceMarcher>(description, std::make_unique<BoxSpace>(description, boundaries));
}

double reference_bytes(const Case& description) {
    // A system also lists its faces, of which a cell has up to three.
    const double cell_arrays = 13.0 * static_cast<double>(description.fields.size()) +
                               (description.equation.is_system() ? 6.0 * sizeof(reference::SystemFace) / 8 : 0);
    if (const FaceMesh* const mesh = description.mesh.get()) {
        // Each cell lists, for each of its corners, all the cells there. Lists may have grown to twice their need.
        const double corners = mesh->cells.corners.count();
        return (8 * cell_arrays + 200.0) * mesh->cells.count() + 600.0 * mesh->faces.count() +
               64 * corners * (1 + corners / mesh->vertices.count());
    }
    const Box& box = description.box;
    constexpr int arrays_of_an_axis = 4;
    constexpr double bytes_of_a_line = sizeof(reference::Line) + 96;
    // One line may be the whole mesh, and takes two more arrays while its fluxes are computed.
    const auto longest_line = static_cast<double>(*std::max_element(box.cells.items, box.cells.items + 3));
    return sizeof(double) * ((cell_arrays + arrays_of_an_axis * box.dimension) * static_cast<double>(box.cell_count()) +
                             2 * longest_line) +
           bytes_of_a_line * static_cast<double>(box.line_count());
}

}  // namespace fluxmarch
