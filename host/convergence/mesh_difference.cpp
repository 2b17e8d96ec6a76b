#include "host/convergence/mesh_difference.hpp"

#include "host/mesh/point_search.hpp"
#include "kernels/numerics/maths/pseudo_inverse.hpp"

namespace fluxmarch {
namespace {

// For one coarse cell, weighted sums over the fine cells that stand for it.
struct FineSums {
    double weight = 0;
    double value = 0;
    // Of their centres, from the coarse cell's.
    Point offset{};
};

// By least squares over face neighbours, in the mesh's inner order.
List<Point> gradients_of(const FaceMesh& mesh, const List<double>& q) {
    List<double> inner(q.size());
    for (Id cell = 0; cell < q.count(); ++cell) {
        inner[mesh.places[cell]] = q[cell];
    }
    List<Matrix<double>> moments(q.size());
    List<Point> gradients(q.size());
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        const Face& cells = mesh.faces[face];
        for (int side = 0; side < 2 && cells.right != no_id; ++side) {
            const Id cell = side == 0 ? cells.left : cells.right;
            const Point span = mesh.view(face, side == 1).span;
            gradients[cell] = gradients[cell] + (inner[cells.left + cells.right - cell] - inner[cell]) * span;
            for (int axis = 0; axis < 3; ++axis) {
                moments[cell][axis] = moments[cell][axis] + span[axis] * span;
            }
        }
    }
    for (Id cell = 0; cell < q.count(); ++cell) {
        gradients[cell] = times(pseudo_inverse(moments[cell]), gradients[cell]);
    }
    return gradients;
}

Index parent_in_box(const Box& coarse, const Box& fine, Index number) {
    const Triple<Index> cell = fine.cell_at(number);
    Index parent = 0;
    for (int axis = 2; axis >= 0; --axis) {
        parent = parent * coarse.cells[axis] + cell[axis] / (fine.cells[axis] / coarse.cells[axis]);
    }
    return parent;
}

// Averages: each coarse cell takes the fine ones whose centres it holds.
List<FineSums> gather_cells(const Case& coarse, const Case& fine, const List<double>& fine_q) {
    List<Point> centres;
    for (Index cell = 0; coarse.mesh && cell < fine.cell_count(); ++cell) {
        centres.push_back(fine.centre(cell));
    }
    const List<Id> parents = coarse.mesh ? cells_holding(*coarse.mesh, centres) : List<Id>{};
    List<FineSums> samples = List<FineSums>::filled(coarse.cell_count());
    for (Index cell = 0; cell < fine.cell_count(); ++cell) {
        const Index parent = coarse.mesh ? parents[cell] : parent_in_box(coarse.box, fine.box, cell);
        if (parent != no_id) {
            const double volume = fine.volume(cell);
            FineSums& sample = samples[parent];
            sample.weight += volume;
            sample.value += volume * fine_q[cell];
            sample.offset = coarse.mesh ? sample.offset + volume * (centres[cell] - coarse.centre(parent)) : Point{};
        }
    }
    return samples;
}

// Values at nodes: each coarse node takes the fine one whose cell it lies in.
List<FineSums> gather_nodes(const Case& coarse, const Case& fine, const List<double>& fine_q) {
    List<Point> nodes;
    for (const Id place : coarse.mesh->places) {
        // A node on a boundary is moved just inside.
        const Point& node = coarse.mesh->centres[place];
        nodes.push_back(node + 1e-6 * (coarse.mesh->centroids[place] - node));
    }
    List<FineSums> samples;
    for (const Id holder : cells_holding(*fine.mesh, nodes)) {
        samples.push_back(holder == no_id
                              ? FineSums{}
                              : FineSums{1, fine_q[holder], fine.centre(holder) - coarse.centre(samples.count())});
    }
    return samples;
}

}  // namespace

MeshDifference difference_on_coarse_mesh(const Case& coarse, const List<double>& coarse_q, const Case& fine,
                                         const List<double>& fine_q) {
    const bool is_dual = coarse.mesh && coarse.mesh->is_dual;
    const List<FineSums> samples = (is_dual ? gather_nodes : gather_cells)(coarse, fine, fine_q);
    const List<Point> gradients = coarse.mesh ? gradients_of(*coarse.mesh, coarse_q) : List<Point>{};
    MeshDifference result;
    ErrorNorms& norms = result.norms;
    double measure = 0;
    for (Index cell = 0; cell < coarse.cell_count(); ++cell) {
        const FineSums& sample = samples[cell];
        if (sample.weight > 0) {
            const double volume = coarse.volume(cell);
            const Point offset = (1 / sample.weight) * sample.offset;
            const double slope = coarse.mesh ? dot(gradients[coarse.mesh->places[cell]], offset) : 0;
            const double gap = std::abs(coarse_q[cell] + slope - sample.value / sample.weight);
            norms = {norms.l1 + volume * gap, norms.l2 + volume * gap * gap, std::max(norms.linf, gap)};
            measure += volume;
            result.is_nested = result.is_nested && std::pow(length(offset) / 0.02, coarse.box.dimension) < volume;
        }
    }
    if (measure == 0) {
        throw InputError("two of the meshes do not overlap. Give meshes of one domain");
    }
    norms = {norms.l1 / measure, std::sqrt(norms.l2 / measure), norms.linf};
    return result;
}

}  // namespace fluxmarch
