#include "host/steady/direct.hpp"

#include <limits>
#include <utility>

#include <fmt/core.h>

#include "host/steady/assembly.hpp"
#include "host/steady/floating_cells.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

// Entries are numbered in 32 bits.
constexpr double most_entries = std::numeric_limits<Id>::max();

double entry_count(const Case& description) {
    const auto cells = static_cast<double>(description.cell_count());
    return cells + 2 * (description.mesh ? description.mesh->faces.count() : description.box.dimension * cells);
}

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
    return sizeof(double) * (2 * Anderson::depth + 20) * static_cast<double>(description.cell_count()) + 80 * entries;
}

Direct::Direct(const Case& description, const Triple<bool>& periodic, Marcher& marcher)
    : case_(description),
      marcher_(marcher),
      view_(marcher.steady()),
      volumes_(Vector::filled(description.cell_count())),
      matrix_(face_pattern(description, periodic)),
      colours_(colour_cells(matrix_)),
      q_(volumes_),
      imbalances_(volumes_),
      sinks_(volumes_) {
    const bool is_even = !description.mesh && !description.box.is_stretched();
    for (Id cell = 0; cell < volumes_.count(); ++cell) {
        volumes_[cell] = is_even && cell > 0 ? volumes_[0] : description.volume(cell);
    }
    marcher.read(0, 0, q_.count(), q_.data());
    evaluate();
    if (description.equation.is_nonlinear()) {
        return;
    }
    assemble();
    if (const List<Id> floating = floating_cells(matrix_, sinks_); !floating.empty()) {
        throw InputError(
            description.steady->origin,
            fmt::format("the case has no unique solution: no boundary value or sink sets the level of q in {}, such as "
                        "the one at {}. "
                        "Give a value where the flow enters, add diffusion or a sink, or march it with [time]",
                        counted(floating.count(), "cell"),
                        point_text(description.centre(floating.front()), description.box.dimension)));
    }
}

void Direct::evaluate() {
    residual_ = view_.measure();
    view_.read(CellQuantity::residual, imbalances_.data());
    std::transform(volumes_.begin(), volumes_.end(), imbalances_.begin(), imbalances_.begin(), std::multiplies<>());
}

void Direct::assemble() {
    Vector rates;
    if (case_.mesh && case_.mesh->is_dual) {
        rates = volumes_;
        view_.read(CellQuantity::rate, rates.data());
    }
    view_.read(CellQuantity::source_slope, sinks_.data());
    assemble_fluxes(view_, colours_, volumes_, matrix_);
    for (Id cell = 0; cell < sinks_.count(); ++cell) {
        sinks_[cell] = std::isfinite(sinks_[cell]) ? -sinks_[cell] * volumes_[cell] : 0;
        if (!rates.empty() && rates[cell] < 0) {
            // A held node's equation is q = value.
            std::fill(matrix_.values.begin() + matrix_.first[cell], matrix_.values.begin() + matrix_.first[cell + 1],
                      0);
            sinks_[cell] = 1;
        }
        matrix_.values[matrix_.diagonal(cell)] += sinks_[cell];
    }
}

// Coefficients of q may vanish at an iterate, as q^2 does at 0. The matrix only steers, so it may be changed freely.
void Direct::mend_singular_parts() {
    const List<Id> floating = floating_cells(matrix_, sinks_);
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

bool Direct::advance() {
    if (case_.equation.is_nonlinear()) {
        assemble();
        mend_singular_parts();
    }
    if (case_.equation.is_nonlinear() || !solver_) {
        factor();
    }
    if (!solver_) {
        return false;
    }
    Vector correction = imbalances_;
    solver_(correction);
    const double size = largest_of(correction);
    const double gain = size / std::exchange(last_correction_, size);
    if (!std::isfinite(gain) || gain < 0.05 || gain > 2) {
        anderson_.forget();
        std::transform(q_.begin(), q_.end(), correction.begin(), correction.begin(), std::plus<>());
        move_to(std::move(correction));
    } else {
        move_to(anderson_.next(q_, correction));
    }
    // On a fine mesh a smooth error leaves less residual than round-off does, but it shows in the correction.
    const double next_size = gain < 0.05 ? gain * size : size;
    is_polished_ = next_size <= case_.steady->tolerance * largest_of(q_) || (std::isfinite(gain) && gain > 0.5) ||
                   residual_.absolute == 0;
    return true;
}

// A nonlinear step that overshoots by far is halved.
void Direct::move_to(Vector next) {
    const double allowed = 100 * residual_.absolute;
    for (int halvings = case_.equation.is_nonlinear() ? 60 : 0;; --halvings) {
        marcher_.write(0, next.data());
        evaluate();
        if (residual_.absolute <= allowed || halvings == 0) {
            break;
        }
        anderson_.forget();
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
