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
    return cells + 2 * (description.mesh ? description.mesh->faces.count() : description.box.dimension * cells);
}

// Bounded diffusion is taken on the most skewed meshes, where the matrix leaves out the most.
std::size_t anderson_depth(const Case& description) { return description.scheme.limits_skew ? 32 : 12; }

double largest_of(const Vector& values) {
    return std::accumulate(values.begin(), values.end(), 0.0,
                           [](double most, double value) { return std::max(most, std::abs(value)); });
}

// The work of elimination grows with the cube of the cells in a cut through the mesh.
bool is_worth_factoring(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    const Box& box = description.box;
    const double length = description.mesh
                              ? std::pow(cells, 1.0 / box.dimension)
                              : static_cast<double>(*std::max_element(box.cells.items, box.cells.items + 3));
    const bool is_solid =
        box.dimension == 3 && (description.mesh || *std::min_element(box.cells.items, box.cells.items + 3) > 2);
    constexpr double entries_of_a_cell = 400;
    return (!is_solid || cells / length <= 500) && cells * entries_of_a_cell < most_entries &&
           cells * entries_of_a_cell * 12 < free_memory();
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
               static_cast<double>(description.cell_count()) +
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
      volumes_(Vector::filled(description.cell_count())),
      matrix_(face_pattern(description, periodic)),
      colours_(colour_cells(matrix_)),
      anderson_(anderson_depth(description)),
      q_(volumes_),
      imbalances_(volumes_),
      sizes_(volumes_),
      sinks_(volumes_) {
    const bool is_even = !description.mesh && !description.box.is_stretched();
    for (Id cell = 0; cell < volumes_.count(); ++cell) {
        volumes_[cell] = is_even && cell > 0 ? volumes_[0] : description.volume(cell);
    }
    marcher.read(0, 0, q_.count(), q_.data());
    evaluate();
    poles_ = poles_around(description, residual_);
    if (!description.equation.is_nonlinear()) {
        assemble();
    }
}

std::string Direct::floating_part() const {
    const List<Id> floating = case_.equation.is_nonlinear() ? List<Id>{} : floating_cells(matrix_, sizes_, sinks_);
    if (floating.empty()) {
        return "";
    }
    return fmt::format(
        "no boundary value or sink sets the level of q, by more than round-off, in {}, such as the one at {}",
        counted(floating.count(), "cell"), point_text(case_.centre(floating.front()), case_.box.dimension));
}

void Direct::evaluate() {
    residual_ = view_.measure();
    view_.read(CellQuantity::residual, imbalances_.data());
    std::transform(volumes_.begin(), volumes_.end(), imbalances_.begin(), imbalances_.begin(), std::multiplies<>());
}

void Direct::assemble() {
    view_.read(CellQuantity::rate, sizes_.data());
    view_.read(CellQuantity::source_slope, sinks_.data());
    assemble_fluxes(view_, epsilon_, colours_, volumes_, matrix_);
    const Expression& density = case_.equation.density.expression;
    for (Id cell = 0; cell < sinks_.count(); ++cell) {
        sinks_[cell] = std::isfinite(sinks_[cell]) ? -sinks_[cell] * volumes_[cell] : 0;
        sizes_[cell] *= volumes_[cell] * (density.is_constant() ? density.value() : density({case_.centre(cell)}));
        if (sizes_[cell] < 0) {
            // A held node's equation is q = value.
            std::fill(matrix_.values.begin() + matrix_.first[cell], matrix_.values.begin() + matrix_.first[cell + 1],
                      0);
            sizes_[cell] = sinks_[cell] = 1;
        }
        matrix_.values[matrix_.diagonal(cell)] += sinks_[cell];
    }
}

// Coefficients of q may vanish at an iterate, as q^2 does at 0. The matrix only steers, so it may be changed freely.
void Direct::mend_singular_parts() {
    const List<Id> floating = floating_cells(matrix_, sizes_, sinks_);
    if (floating.empty()) {
        return;
    }
    // A step of pseudo-time that changes q by about its own size.
    double rate = 0;
    for (Id cell = 0; cell < q_.count(); ++cell) {
        rate = std::max(rate, std::abs(imbalances_[cell]) / volumes_[cell]);
    }
    const double size = largest_of(q_);
    rate = rate > 0 ? rate / (size > 0 ? size : 1) : 1;
    // A weak diffusion lets a front into all these cells at once, and not into one a step.
    const double coupling = case_.equation.diffuses() ? 1e-3 * largest_of(matrix_.values) : 0;
    auto is_floating = List<char>::filled(q_.count());
    for (const Id cell : floating) {
        is_floating[cell] = 1;
        matrix_.values[matrix_.diagonal(cell)] += (coupling > 0 ? 1e-9 : 1) * rate * volumes_[cell];
    }
    matrix_.for_each_entry([&](Id row, Id column, Id entry) {
        if (is_floating[row] != 0 && row != column) {
            matrix_.values[entry] -= coupling;
            matrix_.values[matrix_.diagonal(row)] += coupling;
        }
    });
}

void Direct::factor() {
    solver_ = {};
    solver_ = thomas_solver(matrix_);
    if (!solver_) {
        solver_ = (is_worth_factoring(case_) ? lu_solver : iterative_solver)(matrix_);
    }
}

Vector Direct::solve_for_correction() {
    if (case_.equation.is_nonlinear()) {
        assemble();
        mend_singular_parts();
    }
    if (case_.equation.is_nonlinear() || !solver_) {
        factor();
    }
    if (!solver_) {
        return {};
    }
    Vector correction = imbalances_;
    solver_(correction);
    return correction;
}

Direct::Preview Direct::preview_step() {
    Vector next = solve_for_correction();
    if (next.empty()) {
        return {};
    }
    const double largest_change = largest_of(next);
    std::transform(q_.begin(), q_.end(), next.begin(), next.begin(), std::plus<>());
    const auto [lowest, highest] = std::minmax_element(next.begin(), next.end());
    return {largest_change, *highest - *lowest};
}

bool Direct::advance() {
    Vector correction = solve_for_correction();
    if (correction.empty()) {
        return false;
    }
    const double size = largest_of(correction);
    const double gain = size / std::exchange(last_correction_, size);
    if (case_.scheme.limits_skew) {
        damp(correction);
    }
    if (!std::isfinite(gain) || gain < 0.05 || gain > 2 || !take_accelerated_step(correction)) {
        anderson_.forget();
        std::transform(q_.begin(), q_.end(), correction.begin(), correction.begin(), std::plus<>());
        move_to(std::move(correction));
    }
    // On a fine mesh a smooth error leaves less residual than round-off does, but it shows in the correction.
    const bool keeps_pace = gain < 0.05 && !case_.equation.is_nonlinear();
    next_correction_ = residual_.absolute == 0 ? 0 : (keeps_pace ? gain * size : size);
    return true;
}

// The matrix of diffusion with sinks may be as ill-conditioned as it likes: its fluxes are differences of q, so the
// corrections tell the true error. A flow or a source that feeds on q has round-off that acts as a source.
std::string Direct::review(Index /*step*/, double /*span*/, Warnings& warnings) {
    const bool feeds = std::any_of(sinks_.begin(), sinks_.end(), [](double sink) { return sink < 0; });
    if (!feeds && !case_.equation.convects()) {
        return "";
    }
    // The response to an error of one rounding in each cell's terms. Uneven errors also meet modes that change sign.
    Vector response = sizes_;
    for (Id cell = 0; cell < response.count(); ++cell) {
        response[cell] *= epsilon_ * (0.5 + std::fmod(0.618034 * cell, 1));
    }
    solver_(response);
    if (const double error = largest_of(response); !(error < 1e-3)) {
        warnings.add(case_.steady->origin,
                     fmt::format("the system is nearly singular, and round-off may have changed q by {:.2g} times its "
                                 "size. Give a value where the flow enters, or add diffusion or a sink",
                                 error));
    }
    return "";
}

// Where its limiter acts, a face of bounded diffusion conducts several times what the matrix says, and whole
// corrections would go round in circles.
void Direct::damp(Vector& correction) {
    constexpr int most_idle_steps = 15;
    if (residual_.absolute < 0.9 * lowest_residual_) {
        lowest_residual_ = residual_.absolute;
        idle_steps_ = 0;
    } else if (++idle_steps_ > most_idle_steps) {
        idle_steps_ = 0;
        damping_ = std::max(damping_ / 2, 0.1);
        anderson_.forget();
    }
    for (double& change : correction) {
        change *= damping_;
    }
}

void Direct::stop_short_of_poles(Vector& next) {
    constexpr double share_left = 0.1;
    const auto limit = [&](double pole, double q) {
        return std::isfinite(pole) ? pole + share_left * (q - pole) : pole;
    };
    for (Id cell = 0; cell < q_.count(); ++cell) {
        const double lowest = limit(poles_.below, q_[cell]);
        const double highest = limit(poles_.above, q_[cell]);
        if (next[cell] < lowest || next[cell] > highest) {
            next[cell] = next[cell] < lowest ? lowest : highest;
            anderson_.forget();
        }
    }
}

// Far from a nonlinear answer the corrections may hardly change from step to step, and their mix leads anywhere.
bool Direct::take_accelerated_step(const Vector& correction) {
    Vector next = anderson_.next(q_, correction);
    stop_short_of_poles(next);
    const Residual before = residual_;
    marcher_.write(0, next.data());
    evaluate();
    if (case_.equation.is_nonlinear() && !(residual_.absolute <= 2 * before.absolute)) {
        residual_ = before;
        return false;
    }
    q_ = std::move(next);
    return true;
}

// A nonlinear step that overshoots by far is halved.
void Direct::move_to(Vector next) {
    stop_short_of_poles(next);
    const double allowed = 100 * residual_.absolute;
    for (int halvings = case_.equation.is_nonlinear() ? 60 : 0;; --halvings) {
        marcher_.write(0, next.data());
        evaluate();
        if (residual_.absolute <= allowed || halvings == 0) {
            break;
        }
        std::transform(q_.begin(), q_.end(), next.begin(), next.begin(),
                       [](double a, double b) { return (a + b) / 2; });
    }
    q_ = std::move(next);
}

LinearSystem Direct::system() {
    marcher_.read(0, 0, q_.count(), q_.data());
    evaluate();
    assemble();
    LinearSystem system{matrix_, imbalances_};
    matrix_.for_each_entry(
        [&](Id row, Id column, Id entry) { system.right_side[row] += matrix_.values[entry] * q_[column]; });
    return system;
}

}  // namespace fluxmarch
