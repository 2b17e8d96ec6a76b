#include "host/flow/poisson.hpp"

#include <memory>

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>

namespace fluxmarch {
namespace {

using PoissonMatrix = Eigen::SparseMatrix<double>;

template <class Method>
PoissonSolver solver_by(std::shared_ptr<Method> method, std::shared_ptr<const PoissonMatrix> matrix) {
    method->compute(*matrix);
    // An iterative method keeps a reference to its matrix.
    return [method = std::move(method), matrix = std::move(matrix)](List<double>& values) {
        Eigen::Map<Eigen::VectorXd> in_place(values.data(), values.count());
        const Eigen::VectorXd potentials = method->solve(in_place);
        in_place = potentials;
    };
}

}  // namespace

PoissonSolver poisson_solver(Id cells, const List<PoissonLink>& links, bool iterates) {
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
    if (!iterates) {
        return solver_by(std::make_shared<Eigen::SimplicialLDLT<PoissonMatrix>>(), matrix);
    }
    const auto gradients = std::make_shared<Eigen::ConjugateGradient<PoissonMatrix, Eigen::Lower | Eigen::Upper>>();
    gradients->setTolerance(1e-8);
    return solver_by(gradients, matrix);
}

}  // namespace fluxmarch
