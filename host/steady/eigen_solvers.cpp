#include <cmath>

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseLU>

#include "host/steady/linear_solver.hpp"

namespace fluxmarch {
namespace {

using EigenMatrix = Eigen::SparseMatrix<double>;

// Minimum degree gives the smaller factors, but only while few rows are swapped. COLAMD allows for any swap.
struct Ordering {
    using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

    void operator()(const EigenMatrix& matrix, PermutationType& order) const {
        const Eigen::VectorXd column_sizes = matrix.cwiseAbs().transpose() * Eigen::VectorXd::Ones(matrix.rows());
        const Eigen::VectorXd diagonal = matrix.diagonal().cwiseAbs();
        if ((column_sizes.array() > 3 * diagonal.array()).any()) {
            Eigen::COLAMDOrdering<int>()(matrix, order);
            return;
        }
        // Eigen's two orderings run opposite ways, and SparseLU takes that of COLAMD.
        PermutationType backward;
        Eigen::AMDOrdering<int>()(matrix, backward);
        order = backward.inverse();
    }
};

template <class Solver>
struct Factored {
    // An iterative solver goes on reading it.
    EigenMatrix matrix;
    Solver solver;
};

template <class Solver, class Tune>
LinearSolver factor(const SparseMatrix& matrix, const Tune& tune) {
    const auto factored = std::make_shared<Factored<Solver>>();
    factored->matrix = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
        matrix.size(), matrix.size(), matrix.columns.count(), matrix.first.data(), matrix.columns.data(),
        matrix.values.data());
    tune(factored->solver);
    factored->solver.compute(factored->matrix);
    if (factored->solver.info() != Eigen::Success) {
        return {};
    }
    return [factored](Vector& values) {
        // Eigen 5's BiCGSTAB takes its tolerance as absolute, so the norm is brought near 1. A power of two is exact.
        const Eigen::VectorXd right_side = Eigen::VectorXd::Map(values.data(), values.count());
        const double norm = right_side.stableNorm();
        const int exponent = std::isnormal(norm) ? std::ilogb(norm) : 0;
        Eigen::VectorXd solution = factored->solver.solve(Eigen::VectorXd(right_side * std::ldexp(1.0, -exponent)));
        solution *= std::ldexp(1.0, exponent);
        std::copy(solution.begin(), solution.end(), values.begin());
    };
}

}  // namespace

LinearSolver lu_solver(const SparseMatrix& matrix) {
    // The pattern is symmetric and the diagonal mostly dominant, so rows are swapped only where they must be.
    return factor<Eigen::SparseLU<EigenMatrix, Ordering>>(matrix, [](auto& solver) { solver.setPivotThreshold(0.01); });
}

LinearSolver iterative_solver(const SparseMatrix& matrix) {
    return factor<Eigen::BiCGSTAB<EigenMatrix, Eigen::IncompleteLUT<double>>>(matrix, [](auto& solver) {
        solver.preconditioner().setFillfactor(2);
        solver.preconditioner().setDroptol(1e-3);
        solver.setTolerance(1e-4).setMaxIterations(500);
    });
}

}  // namespace fluxmarch
