#include "host/steady/linear_solver.hpp"

namespace fluxmarch {
namespace {

// The tridiagonal factors of all cells but the last, which closes a ring and is solved for apart.
struct Chain {
    Vector lower;
    Vector inverse_pivot;
    Vector upper;
    // What a unit value in the last cell takes from each of the others.
    Vector response;
    std::vector<std::pair<Id, double>> last_row;
    double last_pivot = 0;

    void solve_chain(Vector& values) const {
        double before = 0;
        for (Id cell = 0; cell < lower.count(); ++cell) {
            before = values[cell] = (values[cell] - lower[cell] * before) * inverse_pivot[cell];
        }
        for (Id cell = lower.count() - 2; cell >= 0; --cell) {
            values[cell] -= upper[cell] * inverse_pivot[cell] * values[cell + 1];
        }
    }

    double last_row_times(const Vector& values) const {
        double sum = 0;
        for (const auto& [column, value] : last_row) {
            sum += value * values[column];
        }
        return sum;
    }

    void operator()(Vector& values) const {
        solve_chain(values);
        const double last = values.back() = (values.back() - last_row_times(values)) / last_pivot;
        for (Id cell = 0; cell < lower.count(); ++cell) {
            values[cell] -= last * response[cell];
        }
    }
};

}  // namespace

LinearSolver thomas_solver(const SparseMatrix& matrix) {
    const Id last = matrix.size() - 1;
    Chain chain{Vector::filled(last), Vector::filled(last), Vector::filled(last), Vector::filled(last), {}};
    Vector& diagonal = chain.inverse_pivot;
    bool is_chain = true;
    matrix.for_each_entry([&](Id row, Id column, Id entry) {
        const double value = matrix.values[entry];
        if (row == last && column == last) {
            chain.last_pivot = value;
        } else if (row == last) {
            chain.last_row.emplace_back(column, value);
        } else if (column == last) {
            chain.response[row] = value;
        } else {
            is_chain = is_chain && std::abs(row - column) <= 1;
            (column < row ? chain.lower : (column > row ? chain.upper : diagonal))[row] = value;
        }
    });
    double carried = 0;
    for (Id cell = 0; cell < last && is_chain; ++cell) {
        const double pivot = diagonal[cell] - chain.lower[cell] * carried;
        is_chain = std::abs(pivot) > 1e-4 * (std::abs(chain.upper[cell]) + std::abs(chain.response[cell]));
        chain.inverse_pivot[cell] = 1 / pivot;
        carried = chain.upper[cell] / pivot;
    }
    if (!is_chain) {
        return {};
    }
    chain.solve_chain(chain.response);
    chain.last_pivot -= chain.last_row_times(chain.response);
    return std::isnormal(chain.last_pivot) ? LinearSolver(std::move(chain)) : LinearSolver{};
}

}  // namespace fluxmarch
