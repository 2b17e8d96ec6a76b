#include "host/flow/poisson.hpp"

#include <memory>
#include <utility>

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>

namespace fluxmarch {
namespace {

// It is symmetric, so a column is a row too.
using PoissonMatrix = Eigen::SparseMatrix<double>;

// Joins each cell to the free neighbour that it is most strongly linked with, unless it has a far stronger link.
// Gives the matrix that takes the pairs' values to their cells.
PoissonMatrix pair_cells(const PoissonMatrix& matrix) {
    List<Id> pairs = List<Id>::filled(matrix.cols(), no_id);
    std::vector<Eigen::Triplet<double>> entries;
    Id count = 0;
    for (Id cell = 0; cell < pairs.count(); ++cell) {
        double strongest = 0;
        std::pair<double, Id> best{0, cell};
        for (PoissonMatrix::InnerIterator link(matrix, cell); link && pairs[cell] == no_id; ++link) {
            strongest = std::max(strongest, -link.value());
            best = pairs[link.index()] == no_id && -link.value() > best.first ? std::pair(-link.value(), link.index())
                                                                              : best;
        }
        if (pairs[cell] == no_id) {
            pairs[cell] = pairs[4 * best.first > strongest ? best.second : cell] = count++;
        }
        entries.emplace_back(cell, pairs[cell], 1);
    }
    PoissonMatrix spread(matrix.cols(), count);
    spread.setFromTriplets(entries.begin(), entries.end());
    return spread;
}

// Algebraic multigrid by aggregation in pairs of pairs, as a preconditioner of Eigen's.
class Multigrid {
public:
    Multigrid& compute(PoissonMatrix matrix) {
        constexpr Index most_cells_factored = 4000;
        while (matrix.cols() > most_cells_factored) {
            const PoissonMatrix pairs = pair_cells(matrix);
            const PoissonMatrix of_pairs = pairs.transpose() * (matrix * pairs);
            const PoissonMatrix fours = pair_cells(of_pairs);
            // Cells that have few links do not merge, and are cheap to factor.
            if (2 * fours.cols() > matrix.cols()) {
                break;
            }
            Level& level = levels_.emplace_back(Level{{}, matrix.diagonal(), pairs * fours});
            level.matrix = std::exchange(matrix, fours.transpose() * (of_pairs * fours));
        }
        coarsest_.compute(matrix);
        return *this;
    }

    Eigen::ComputationInfo info() const { return coarsest_.info(); }
    Eigen::VectorXd solve(const Eigen::VectorXd& outflows) const { return cycle(0, outflows); }

private:
    struct Level {
        PoissonMatrix matrix;
        Eigen::VectorXd diagonal;
        PoissonMatrix spread;

        void relax(Index cell, const Eigen::VectorXd& outflows, Eigen::VectorXd& potentials) const {
            potentials[cell] += (outflows[cell] - matrix.col(cell).dot(potentials)) / diagonal[cell];
        }
    };

    // A W-cycle, between a sweep of Gauss and Seidel's and its reverse.
    Eigen::VectorXd cycle(Id number, const Eigen::VectorXd& outflows) const {
        // A correction that is constant in each aggregate is too stiff by nearly 2.
        constexpr double over_correction = 1.7;
        if (number == levels_.count()) {
            return coarsest_.solve(outflows);
        }
        const Level& level = levels_[number];
        Eigen::VectorXd potentials = Eigen::VectorXd::Zero(outflows.size());
        for (Index cell = 0; cell < outflows.size(); ++cell) {
            level.relax(cell, outflows, potentials);
        }
        const Eigen::VectorXd left = level.spread.transpose() * (outflows - level.matrix.transpose() * potentials);
        Eigen::VectorXd correction = cycle(number + 1, left);
        if (number + 1 < levels_.count()) {
            correction += cycle(number + 1, left - levels_[number + 1].matrix.transpose() * correction);
        }
        potentials += level.spread * (over_correction * correction);
        for (Index cell = outflows.size(); cell-- > 0;) {
            level.relax(cell, outflows, potentials);
        }
        return potentials;
    }

    List<Level> levels_;
    Eigen::SimplicialLDLT<PoissonMatrix> coarsest_;
};

}  // namespace

PoissonSolver poisson_solver(Id cells, const List<PoissonLink>& links) {
    std::vector<Eigen::Triplet<double>> entries;
    for (const auto& [one, other, conductance] : links) {
        entries.emplace_back(one, one, conductance);
        if (other != no_id) {
            entries.insert(entries.end(),
                           {{other, other, conductance}, {one, other, -conductance}, {other, one, -conductance}});
        }
    }
    const auto matrix = std::make_shared<PoissonMatrix>(cells, cells);
    matrix->setFromTriplets(entries.begin(), entries.end());
    entries = {};
    const auto gradients =
        std::make_shared<Eigen::ConjugateGradient<PoissonMatrix, Eigen::Lower | Eigen::Upper, Multigrid>>(*matrix);
    gradients->setTolerance(1e-8);
    gradients->setMaxIterations(1000);
    // The method keeps only a reference to its matrix.
    return [gradients, matrix](List<double>& values) {
        Eigen::Map<Eigen::VectorXd> in_place(values.data(), matrix->cols());
        const Eigen::VectorXd potentials = gradients->solve(in_place);
        in_place = potentials;
    };
}

}  // namespace fluxmarch
