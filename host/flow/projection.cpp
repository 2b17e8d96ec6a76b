#include "host/flow/projection.hpp"

#include "host/mesh/disjoint_sets.hpp"

namespace fluxmarch {

Projection::Projection(const FaceFlows& mesh) : mesh_(mesh) {
    const Id cells = mesh.masses.count();
    DisjointSets sets(cells);
    List<PoissonLink> links;
    List<double> scales = List<double>::filled(cells, 1);
    for (Id number = 0; number < mesh.faces.count(); ++number) {
        if (const CaseFace& face = mesh.faces[number]; face.right != no_id && face.right != face.left) {
            sets.join(face.left, face.right);
            links.push_back({face.left, face.right, conductance_of(number)});
            scales[face.left] = scales[face.right] = links.back().conductance;
        }
    }
    List<Id> heaviest = List<Id>::filled(cells);
    for (Id cell = 0; cell < cells; ++cell) {
        const Id piece = pieces_.emplace_back(sets.first_of(cell));
        heaviest[piece] = piece == cell || mesh.masses[cell] > mesh.masses[heaviest[piece]] ? cell : heaviest[piece];
    }
    for (Id piece = 0; piece < cells; ++piece) {
        // Once a piece is in balance only the round-off of all its cells passes this link, which a small cell would
        // feel.
        if (pieces_[piece] == piece) {
            links.push_back({heaviest[piece], no_id, scales[heaviest[piece]]});
        }
    }
    solve_ = poisson_solver(cells, links);
}

double Projection::conductance_of(Id face) const {
    return mesh_.densities[face] * length(mesh_.faces[face].area) / length(mesh_.faces[face].span);
}

// Each face takes a share by its own flow, so one that the flow runs along stays shut.
void Projection::balance_boundaries(List<double>& flows) const {
    List<double> net = List<double>::filled(pieces_.count());
    List<double> gross = net;
    for (const bool is_summing : {true, false}) {
        for (Id face = 0; face < flows.count(); ++face) {
            const Id piece = pieces_[mesh_.faces[face].left];
            if (mesh_.faces[face].right == no_id && is_summing) {
                net[piece] += flows[face];
                gross[piece] += std::abs(flows[face]);
            } else if (mesh_.faces[face].right == no_id && gross[piece] > 0) {
                flows[face] -= net[piece] / gross[piece] * std::abs(flows[face]);
            }
        }
    }
}

bool Projection::correct(List<double>& flows) const {
    const auto largest = [](const List<double>& values) {
        return std::abs(*std::max_element(values.begin(), values.end(),
                                          [](double a, double b) { return std::abs(a) < std::abs(b); }));
    };
    if (flows.empty()) {
        return true;
    }
    const double size = largest(flows);
    // Each pass gains the digits of one solve.
    for (int pass = 0; pass < 2; ++pass) {
        balance_boundaries(flows);
        List<double> potentials = mesh_.net_outflows(flows);
        solve_(potentials);
        for (Id number = 0; number < flows.count(); ++number) {
            if (const CaseFace& face = mesh_.faces[number]; face.right != no_id) {
                flows[number] -= conductance_of(number) * (potentials[face.left] - potentials[face.right]);
            }
        }
    }
    return largest(mesh_.net_outflows(flows)) <= 1e-10 * size;
}

}  // namespace fluxmarch
