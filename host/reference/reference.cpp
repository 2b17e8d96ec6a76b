#include "host/reference/reference.hpp"

#include <algorithm>
#include <numeric>

#include "host/case/fixed_fields.hpp"
#include "host/reference/mesh_space.hpp"
#include "host/reference/stepping.hpp"

namespace fluxmarch {
namespace reference {
namespace {

class ReferenceMarcher final : public Marcher {
public:
    ReferenceMarcher(const Case& description, const BoundaryMap& boundaries)
        : case_(with_fixed_fields(description)),
          space_(case_.mesh ? std::make_unique<MeshSpace>(case_, boundaries) : make_box_space(case_, boundaries)),
          volumes_(space_->volumes()),
          stepping_(case_, *space_),
          state_(stepping_.present) {}

    Rates rates() override {
        const Equation& equation = case_.equation;
        Variables used = equation.coefficient_variables() | variables_of(equation.source_slopes);
        for (const BoundaryCondition& condition : case_.boundaries) {
            for (const FieldBoundary& field : condition.fields) {
                used = used | field.coefficient.expression.variables();
            }
        }
        if (!rates_ || (stepping_.has_moved && (used.change_in_time() || equation.is_nonlinear()))) {
            rates_ = measure_rates();
        }
        stepping_.has_moved = false;
        return *rates_;
    }

    std::vector<ClassRates> class_rates() override {
        if (!case_.step_classes) {
            return {};
        }
        List<ClassRates> rates = List<ClassRates>::filled(case_.step_classes->count());
        const CellRates sums = space_->cell_rates();
        for (Id cell = 0; cell < volumes_.count(); ++cell) {
            rates[case_.step_classes->of(cell)].present.merge(sums.of(cell, space_->density()[cell]));
        }
        for (int own = 0; own < stepping_.peaks.count(); ++own) {
            rates[own].peak = stepping_.peaks[own];
        }
        return std::move(rates);
    }

    void step(const TimeStep& step) override { stepping_.step(step); }
    std::vector<FieldChange> changes() override { return stepping_.changes(); }
    void undo_step() override { stepping_.undo_step(); }
    void save() override { saved_ = state_; }
    void restore() override { stepping_.enter(saved_); }

    std::vector<FieldStatistics> statistics() override {
        std::vector<FieldStatistics> fields;
        for (int field = 0; field < space_->moving_fields; ++field) {
            CompensatedSum total;
            double absolute_total = 0;
            for (Id cell = 0; cell < volumes_.count(); ++cell) {
                total.add(state_.conserved[cell][field] * volumes_[cell]);
                absolute_total += std::abs(state_.conserved[cell][field]) * volumes_[cell];
            }
            const auto [lowest, highest] = space_->q().range(field);
            fields.push_back({lowest, highest, total.value(), absolute_total, std::exchange(state_.inflows[field], 0),
                              state_.supplies[field / space_->group_size]});
            const auto patches = static_cast<Index>(case_.boundaries.size());
            for (Index entry = space_->field_count + field * patches;
                 fields.back().boundaries.size() < case_.boundaries.size(); ++entry) {
                fields.back().boundaries.push_back(
                    {-std::exchange(state_.inflows[entry], 0), -stepping_.last_rates[entry]});
            }
        }
        state_.supplies = Values::filled(state_.supplies.count());
        return fields;
    }

    std::vector<double> boundary_rates(double dt) override {
        space_->unwatched([&] {
            stepping_.step({dt, state_.time, 2});
            stepping_.undo_step();
        });
        const auto first = stepping_.last_rates.begin() + space_->field_count;
        std::vector<double> rates;
        std::transform(first, first + space_->moving_fields * static_cast<Index>(case_.boundaries.size()),
                       std::back_inserter(rates), [](double inflow) { return 0 - inflow; });
        return rates;
    }

    std::vector<ErrorNorms> errors(double time) override {
        const double measure = std::accumulate(volumes_.begin(), volumes_.end(), 0.0);
        std::vector<ErrorNorms> fields;
        for (int field = 0; field < static_cast<int>(case_.exact.size()); ++field) {
            sample_exact(field, time);
            ErrorNorms norms;
            for (Id cell = 0; cell < volumes_.count(); ++cell) {
                const double error = std::abs(space_->q()[cell][field] - exact_.values[cell]);
                norms = {norms.l1 + volumes_[cell] * error, norms.l2 + volumes_[cell] * error * error,
                         std::max(norms.linf, error)};
            }
            fields.push_back({norms.l1 / measure, std::sqrt(norms.l2 / measure), norms.linf});
        }
        return fields;
    }

    std::optional<FormulaFault> take_fault() override { return space_->take_fault(); }
    std::vector<double> take_flux_fault() override { return space_->law().take_flux_fault(); }

    void read(int field, Index first, Index count, double* values) override {
        copy_out(space_->q(), field, first, count, values);
    }

    void write(int field, const double* values) override {
        Fields q = space_->q();
        for (Index cell = 0; cell < case_.cell_count(); ++cell) {
            q[case_.place_of(cell)][field] = values[cell];
        }
        state_.conserved = space_->conserved_of(q);
        stepping_.enter(state_);
    }

    void sample_exact(int field, double time) override {
        exact_.values = space_->cell_means(case_.exact.data()[field], time);
    }
    void read_exact(Index first, Index count, double* values) override { copy_out(exact_, 0, first, count, values); }

    Index sample_rates() override {
        const CellRates sums = space_->cell_rates();
        exact_.values = Values::filled(volumes_.count());
        for (Id cell = 0; cell < volumes_.count(); ++cell) {
            exact_.values[cell] = sums.of(cell, space_->density()[cell]).total;
        }
        const double least = share_of_largest_rate * *std::max_element(exact_.values.begin(), exact_.values.end());
        Index cell = 0;
        while (exact_.values[case_.place_of(cell)] < least) {
            ++cell;
        }
        return cell;
    }

    void read_state(int field, Index first, Index count, double* values) override {
        copy_out(state_.conserved, field, first, count, values, uniform_density());
    }

    void write_state(int field, Index first, Index count, const double* values) override {
        for (Index cell = first; cell < first + count; ++cell) {
            state_.conserved[case_.place_of(cell)][field] = *values++ * uniform_density();
        }
    }

    RestartState restart_state() override { return {rates()}; }

    void resume(double time, const std::optional<RestartState>& /*restart*/) override {
        state_.time = time;
        stepping_.enter(state_);
        statistics();
    }

    void wait() override {}

    SteadyView& steady() override { return *steady_; }

private:
    double uniform_density() const {
        const Expression& density = case_.equation.density.expression;
        return density.is_constant() ? density.value() : 1;
    }

    void copy_out(const Fields& fields, int field, Index first, Index count, double* values, double unit = 1) const {
        for (Index cell = first; cell < first + count; ++cell) {
            *values++ = fields[case_.place_of(cell)][field] / unit;
        }
    }

    Rates measure_rates() const {
        const CellRates sums = space_->cell_rates();
        const bool is_split = case_.is_split() && !case_.mesh;
        Rates rates{0, 0, 0, sums.cell_peclet, is_split ? space_->directional_rate() : 0};
        for (Id cell = 0; cell < volumes_.count(); ++cell) {
            rates.merge(sums.of(cell, space_->density()[cell]));
        }
        return rates;
    }

    const Case case_;
    std::unique_ptr<Space> space_;
    const Values& volumes_;
    Stepping stepping_;
    State& state_;
    State saved_;
    Fields exact_{0, 1};
    std::optional<Rates> rates_;
    std::unique_ptr<SteadyView> steady_ = make_steady_view(case_, *space_, state_.conserved);
};

}  // namespace
}  // namespace reference

std::unique_ptr<Marcher> make_reference(const Case& description, const BoundaryMap& boundaries) {
    return std::make_unique<reference::ReferenceMarcher>(description, boundaries);
}

double reference_bytes(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    const double of_fields = 8.0 * (description.equation.field_count() + description.equation.info.fixed_fields);
    const double of_cells = ((description.equation.info.has_nonconservative_term ? 22 : 17) * of_fields + 96) * cells;
    if (const FaceMesh* const mesh = description.mesh.get()) {
        // Each cell lists, for each of its corners, all the cells there. Lists may have grown to twice their need.
        const double corners = mesh->cells.corners.count();
        return of_cells + (6 * of_fields + 152) * cells + (4 * of_fields + 600) * mesh->faces.count() +
               64 * corners * (1 + corners / mesh->vertices.count());
    }
    // A line has ghost cells and boundary data, and a face its place on its line.
    const auto lines = static_cast<double>(description.box.line_count());
    const double faces = description.box.dimension * cells + lines;
    return of_cells + (3 * of_fields + sizeof(reference::Space::Face) + 8) * faces + (28 * of_fields + 192) * lines;
}

}  // namespace fluxmarch
