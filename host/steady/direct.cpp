// The direct method's matrix, and the correction that it gives.
#include "host/steady/direct.hpp"

#include <limits>
#include <utility>

#include <fmt/format.h>

#include "host/steady/assembly.hpp"
#include "host/steady/floating_cells.hpp"
#include "host/steady/poles.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

// Entries are numbered in 32 bits.
constexpr double most_entries = std::numeric_limits<Id>::max();

double entry_count(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    const double faces = description.mesh ? description.mesh->faces.count() : description.box.dimension * cells;
    return description.equation.field_count() * (cells + 2 * faces) +
           2 * cells * SourceJacobian(description).blocks().count();
}

// Bounded diffusion is taken on the most skewed meshes, where the matrix leaves out the most.
std::size_t anderson_depth(const Case& description) { return description.scheme.limits_skew ? 32 : 12; }

double largest_of(const Vector& values) { return largest_by_field(values, values.count()).front(); }

// The work of elimination grows with the cube of the coupled unknowns in a cut through the mesh.
bool is_worth_factoring(const Case& description, int coupled_fields) {
    const auto cells = static_cast<double>(description.cell_count());
    const Box& box = description.box;
    const double length = description.mesh
                              ? std::pow(cells, 1.0 / box.dimension)
                              : static_cast<double>(*std::max_element(box.cells.items, box.cells.items + 3));
    const bool is_solid =
        box.dimension == 3 && (description.mesh || *std::min_element(box.cells.items, box.cells.items + 3) > 2);
    const double entries = 400 * cells * description.equation.field_count() * coupled_fields;
    return (!is_solid || coupled_fields * cells / length <= 500) && entries < most_entries &&
           entries * 12 < free_memory();
}

}  // namespace

double direct_bytes(const Case& description) {
    const double entries = entry_count(description);
    if (entries > most_entries / 4) {
        throw InputError(description.cells_origin,
                         fmt::format("the direct method takes at most {} in its matrix, and this mesh gives {}. Use "
                                     "fewer cells, or method = \"march\"",
                                     counted(most_entries / 4, "coefficient"), counted(entries, "coefficient")));
    }
    return sizeof(double) * static_cast<double>(2 * anderson_depth(description) + 21) *
               static_cast<double>(description.cell_count() * description.equation.field_count()) +
           80 * entries;
}

std::unique_ptr<Direct> make_direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher) {
    auto direct = std::make_unique<Direct>(description, periodic, marcher, std::numeric_limits<double>::epsilon());
    if (const std::string cells = direct->floating_part(); !cells.empty()) {
        throw InputError(description.steady->origin,
                         fmt::format("the case has no unique solution: {}. Give a value where the flow enters, add "
                                     "diffusion or a sink, or march it with [time]",
                                     cells));
    }
    return direct;
}

Direct::Direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher, double epsilon)
    : case_(description),
      marcher_(marcher),
      view_(marcher.steady()),
      epsilon_(epsilon),
      cells_(static_cast<Id>(description.cell_count())),
      fields_(description.equation.field_count()),
      jacobian_(description),
      is_nonlinear_(description.equation.is_nonlinear()),
      matrix_(face_pattern(description, periodic)),
      colours_(colour_cells(matrix_)),
      anderson_(anderson_depth(description)),
      scales_(Vector::filled(fields_, 1)),
      q_(read_all_fields(marcher, cells_, fields_)),
      volumes_(q_),
      imbalances_(q_),
      sizes_(q_),
      sinks_(q_),
      last_corrections_(Vector::filled(fields_)),
      next_corrections_(Vector::filled(fields_, HUGE_VAL)) {
    matrix_ = pattern_of_fields(std::move(matrix_), fields_, jacobian_);
    const bool is_even = !description.mesh && !description.box.is_stretched();
    for (Id row = 0; row < volumes_.count(); ++row) {
        volumes_[row] = is_even && row > 0 ? volumes_[0] : description.volume(row % cells_);
    }
    evaluate();
    rescale(last_corrections_);
    poles_ = poles_around(description, residuals_);
    for (int field = 0; field < fields_; ++field) {
        is_nonlinear_ = is_nonlinear_ || jacobian_.depends_on(field);
        is_reactant_.push_back(jacobian_.depends_on(field) && residuals_.data()[field].lowest >= 0 ? 1 : 0);
    }
    if (!is_nonlinear_) {
        assemble();
    }
}

std::string Direct::floating_part() const {
    const List<Id> floating = is_nonlinear_ ? List<Id>{} : floating_cells(matrix_, sizes_, sinks_);
    if (floating.empty()) {
        return "";
    }
    const int field = floating.front() / cells_;
    const auto count = std::lower_bound(floating.begin(), floating.end(), (field + 1) * cells_) - floating.begin();
    return fmt::format(
        "no boundary value or sink sets the level of {}, by more than round-off, in {}, such as the one at {}",
        case_.fields.data()[field], counted(static_cast<double>(count), "cell"),
        point_text(case_.centre(floating.front() % cells_), case_.box.dimension));
}

void Direct::evaluate() {
    residuals_ = view_.measure();
    view_.read(CellQuantity::residual, imbalances_.data());
    std::transform(volumes_.begin(), volumes_.end(), imbalances_.begin(), imbalances_.begin(), std::multiplies<>());
}

void Direct::write(const Vector& q) {
    for (int field = 0; field < fields_; ++field) {
        marcher_.write(field, &q[Index{field} * cells_]);
    }
    evaluate();
}

void Direct::assemble() {
    view_.read(CellQuantity::rate, sizes_.data());
    view_.read(CellQuantity::source_slope, sinks_.data());
    assemble_fluxes(view_, epsilon_, colours_, volumes_, matrix_);
    const Expression& density = case_.equation.density.expression;
    for (Id row = 0; row < sinks_.count(); ++row) {
        sinks_[row] = std::isfinite(sinks_[row]) ? -sinks_[row] * volumes_[row] : 0;
        sizes_[row] *=
            volumes_[row] * (density.is_constant() ? density.value() : density({case_.centre(row % cells_)}));
    }
    add_coupled_sources();
    for (Id row = 0; row < sinks_.count(); ++row) {
        if (sizes_[row] < 0) {
            // A held node's equation is q = value.
            std::fill(matrix_.values.begin() + matrix_.first[row], matrix_.values.begin() + matrix_.first[row + 1], 0);
            sizes_[row] = sinks_[row] = 1;
        }
        matrix_.values[matrix_.diagonal(row)] += sinks_[row];
    }
}

// The marcher's slope of such a source is only a bound, so the derivatives take its place.
void Direct::add_coupled_sources() {
    for (int field = 0; field < fields_; ++field) {
        const bool is_coupled = jacobian_.has_row(field);
        for (Id row = field * cells_; is_coupled && row < (field + 1) * cells_; ++row) {
            sizes_[row] = sizes_[row] < 0 ? -1 : std::max(sizes_[row] - std::abs(sinks_[row]), 0.0);
            sinks_[row] = 0;
        }
    }
    for (Id cell = 0; cell < cells_ && !jacobian_.blocks().empty(); ++cell) {
        FieldValues q;
        for (int field = 0; field < fields_; ++field) {
            q.items[field] = q_[field * cells_ + cell];
        }
        for (const SourceJacobian::Block& block : jacobian_.blocks()) {
            const Id row = block.row * cells_ + cell;
            const double sink = -jacobian_.mean(block, cell, q) * volumes_[row];
            if (block.row != block.column) {
                matrix_.values[matrix_.entry(row, block.column * cells_ + cell)] = sink;
            } else if (sizes_[row] >= 0) {
                sinks_[row] = sink;
                sizes_[row] += std::abs(sink);
            }
        }
    }
}

// Coefficients of q may vanish at an iterate, as q^2 does at 0. The matrix only steers, so it may be changed freely.
void Direct::mend_singular_parts() {
    const List<Id> floating = floating_cells(matrix_, sizes_, sinks_);
    if (floating.empty()) {
        return;
    }
    Vector rates = imbalances_;
    std::transform(rates.begin(), rates.end(), volumes_.begin(), rates.begin(), std::divides<>());
    rates = largest_by_field(rates, cells_);
    const Vector sizes = largest_by_field(q_, cells_);
    Vector couplings = Vector::filled(fields_);
    matrix_.for_each_entry([&](Id row, Id column, Id entry) {
        // A weak diffusion lets a front into all these cells at once, and not into one a step.
        const int field = row / cells_;
        if (column / cells_ == field && !case_.equation.diffusivities.data()[field].expression.is(0)) {
            couplings[field] = std::max(couplings[field], 1e-3 * std::abs(matrix_.values[entry]));
        }
    });
    for (const Id row : floating) {
        const int field = row / cells_;
        // A step of pseudo-time that changes q by about its own size.
        const double rate = rates[field] > 0 ? rates[field] / (sizes[field] > 0 ? sizes[field] : 1) : 1;
        double& diagonal = matrix_.values[matrix_.diagonal(row)];
        diagonal += (couplings[field] > 0 ? 1e-9 : 1) * rate * volumes_[row];
        for (Id entry = matrix_.first[row]; entry < matrix_.first[row + 1]; ++entry) {
            if (const Id column = matrix_.columns[entry]; column != row && column / cells_ == field) {
                matrix_.values[entry] -= couplings[field];
                diagonal += couplings[field];
            }
        }
    }
}

void Direct::rescale(const Vector& changes) {
    Vector sizes = changes;
    for (int field = 0; field < fields_; ++field) {
        sizes[field] = std::max(sizes[field], size_of_field(residuals_.data()[field]));
    }
    const double largest = largest_of(sizes);
    for (int field = 0; field < fields_; ++field) {
        const double share = std::max(sizes[field] / largest, 1e-100);
        if (sizes[field] > 0 && std::isfinite(largest) && std::abs(std::log2(share / scales_[field])) > 8) {
            scales_[field] = std::ldexp(1.0, std::ilogb(share));
            must_factor_ = true;
            anderson_.forget();
        }
    }
}

Vector Direct::scaled(Vector values, int power) const {
    for (int field = 0; field < fields_; ++field) {
        const auto first = values.begin() + Index{field} * cells_;
        std::transform(first, first + cells_, first,
                       [factor = std::pow(scales_[field], power)](double value) { return factor * value; });
    }
    return values;
}

double Direct::largest_scaled(const Vector& of_fields) const {
    return std::inner_product(
        of_fields.begin(), of_fields.end(), scales_.begin(), 0.0, [](double a, double b) { return max(a, b); },
        std::divides<>());
}

double Direct::residual() const {
    return std::inner_product(residuals_.begin(), residuals_.end(), scales_.begin(), 0.0, std::plus<>(),
                              [](const Residual& field, double scale) { return field.absolute / scale; });
}

// The solver takes and gives scaled values.
void Direct::factor() {
    const auto scale_entries = [&](int power) {
        const Vector factors = scaled(Vector::filled(q_.count(), 1), power);
        matrix_.for_each_entry(
            [&](Id row, Id column, Id entry) { matrix_.values[entry] *= factors[column] / factors[row]; });
    };
    scale_entries(1);
    solver_ = {};
    solver_ = thomas_solver(matrix_);
    if (!solver_) {
        const int coupled_fields = jacobian_.blocks().empty() ? 1 : fields_;
        solver_ = (is_worth_factoring(case_, coupled_fields) ? lu_solver : iterative_solver)(matrix_);
    }
    scale_entries(-1);
    must_factor_ = false;
}

// Round-off from other fields must not stir one that is exactly at rest, and is coupled only to such fields.
void Direct::keep_resting_fields(Vector& correction) const {
    List<char> moves;
    for (const Residual& field : residuals_) {
        moves.push_back(field.absolute != 0 ? 1 : 0);
    }
    for (bool has_spread = true; has_spread && std::count(moves.begin(), moves.end(), 0) > 0;) {
        has_spread = false;
        matrix_.for_each_entry([&](Id row, Id column, Id entry) {
            if (matrix_.values[entry] != 0 && moves[row / cells_] < moves[column / cells_]) {
                moves[row / cells_] = 1;
                has_spread = true;
            }
        });
    }
    for (int field = 0; field < fields_; ++field) {
        std::fill_n(correction.begin() + Index{field} * cells_, moves[field] != 0 ? 0 : cells_, 0);
    }
}

Vector Direct::solve_for_correction() {
    if (is_nonlinear_) {
        assemble();
        mend_singular_parts();
    }
    if (is_nonlinear_ || must_factor_) {
        factor();
    }
    if (!solver_) {
        return {};
    }
    Vector correction = scaled(imbalances_, -1);
    solver_(correction);
    keep_resting_fields(correction);
    return scaled(std::move(correction), 1);
}

List<Direct::Preview> Direct::preview_step() {
    Vector next = solve_for_correction();
    const Vector changes = largest_by_field(next, cells_);
    std::transform(next.begin(), next.end(), q_.begin(), next.begin(), std::plus<>());
    List<Preview> previews;
    for (auto field = next.begin(); field != next.end(); field += cells_) {
        const auto [lowest, highest] = std::minmax_element(field, field + cells_);
        previews.push_back({changes[previews.count()], *highest - *lowest});
    }
    return previews;
}

// The matrix of diffusion with sinks may be as ill-conditioned as it likes: its fluxes are differences of q, so the
// corrections tell the true error. A flow, or a source that feeds on a field, has round-off that acts as a source.
std::string Direct::review(Index /*step*/, const Vector& /*spans*/, Warnings& warnings) {
    review_signs(warnings);
    const bool feeds = std::any_of(sinks_.begin(), sinks_.end(), [](double sink) { return sink < 0; });
    if (!feeds && jacobian_.blocks().empty() && !case_.equation.convects()) {
        return "";
    }
    // The response to an error of one rounding in each cell's terms. Uneven errors also meet modes that change sign.
    Vector response = sizes_;
    for (Id cell = 0; cell < response.count(); ++cell) {
        response[cell] *= epsilon_ * (0.5 + std::fmod(0.618034 * cell, 1));
    }
    solver_(response);
    const Vector errors = largest_by_field(response, cells_);
    if (const auto worst = std::max_element(errors.begin(), errors.end()); !(*worst < 1e-3)) {
        warnings.add(case_.steady->origin,
                     fmt::format("the system is nearly singular, and round-off may have changed {} by {:.2g} times its "
                                 "size. Give a value where the flow enters, or add diffusion or a sink",
                                 case_.fields.data()[worst - errors.begin()], *worst));
    }
    return "";
}

void Direct::review_signs(Warnings& warnings) const {
    for (Id row = 0; row < q_.count(); ++row) {
        const int field = row / cells_;
        if (is_reactant_[field] != 0 && q_[row] < -1e-6 * size_of_field(residuals_.data()[field]) && sinks_[row] < 0 &&
            matrix_.values[matrix_.diagonal(row)] < 0) {
            warnings.add(
                case_.steady->origin,
                fmt::format("{} is negative at {}, where its source feeds on it, so this may be a steady state "
                            "that no march would reach. Try another first guess, or method = \"march\"",
                            case_.fields.data()[field], point_text(case_.centre(row % cells_), case_.box.dimension)));
            return;
        }
    }
}

LinearSystem Direct::system() {
    q_ = read_all_fields(marcher_, cells_, fields_);
    evaluate();
    assemble();
    LinearSystem system{matrix_, imbalances_};
    matrix_.for_each_entry(
        [&](Id row, Id column, Id entry) { system.right_side[row] += matrix_.values[entry] * q_[column]; });
    return system;
}

}  // namespace fluxmarch
