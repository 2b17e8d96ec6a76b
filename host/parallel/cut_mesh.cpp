#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "host/parallel/mesh_excerpt.hpp"
#include "host/parallel/mpi_and_metis.hpp"
#include "host/parallel/subdomain.hpp"

namespace fluxmarch {
namespace {

// Lists in compressed rows.
struct IdRows {
    List<Id> first;
    List<Id> entries;

    // for_each(add) calls add(row, entry) for all entries.
    template <class ForEach>
    IdRows(Id rows, const ForEach& for_each) : first(List<Id>::filled(rows + 1)) {
        for_each([&](Id row, Id /*entry*/) { ++first[row + 1]; });
        std::partial_sum(first.begin(), first.end(), first.begin());
        entries = List<Id>::filled(first.back());
        List<Id> next = first;
        for_each([&](Id row, Id entry) { entries[next[row]++] = entry; });
    }

    Span operator[](Id row) const { return {entries.data() + first[row], first[row + 1] - first[row]}; }
};

// All ranks wait for each step of a class, so each must have its share of it. One that is too small to be worth a cut
// joins the next.
List<Id> kinds_to_share(const StepClasses& classes, int ranks) {
    const Index least_cells = Index{32} * ranks;
    List<Id> kind_of_class;
    Id kind = 0;
    Index in_kind = 0;
    Index left = classes.bands.count();
    for (const Index size : classes.sizes) {
        if (in_kind >= least_cells && left >= least_cells) {
            ++kind;
            in_kind = 0;
        }
        kind_of_class.push_back(kind);
        in_kind += size;
        left -= size;
    }
    List<Id> kinds;
    for (Id cell = 0; cell < classes.bands.count(); ++cell) {
        kinds.push_back(kind_of_class[classes.of(cell)]);
    }
    return kinds;
}

class Neighbourhood {
public:
    explicit Neighbourhood(const FaceMesh& mesh)
        : mesh_(mesh),
          across_faces_(mesh.cells.count(),
                        [&](const auto& add) {
                            for (const Face& face : mesh.faces) {
                                if (face.right != no_id && face.right != face.left) {
                                    add(face.left, face.right);
                                    add(face.right, face.left);
                                }
                            }
                        }),
          at_vertices_(mesh.vertices.count(),
                       [&](const auto& add) {
                           for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
                               for (const Id vertex : mesh.cells[cell]) {
                                   add(mesh.vertex_classes[vertex], cell);
                               }
                           }
                       }),
          is_seen_(List<char>::filled(mesh.cells.count())) {}

    // A mesh too small for METIS to fill all parts is cut along its space-filling curve.
    List<Id> owners(int ranks, const StepClasses* classes) const {
        const Id cells = mesh_.cells.count();
        List<Id> first{0};
        List<Id> neighbours;
        for (Id cell = 0; cell < cells; ++cell) {
            neighbours.insert(neighbours.end(), across_faces_[cell].begin(), across_faces_[cell].end());
            std::sort(neighbours.begin() + first.back(), neighbours.end());
            neighbours.erase(std::unique(neighbours.begin() + first.back(), neighbours.end()), neighbours.end());
            first.push_back(neighbours.count());
        }
        List<Id> owner = cells >= 8 * ranks
                             ? partition_graph(first, neighbours, ranks,
                                               classes != nullptr ? kinds_to_share(*classes, ranks) : List<Id>{})
                             : List<Id>{};
        if (static_cast<int>(std::set<Id>(owner.begin(), owner.end()).size()) < ranks) {
            owner.clear();
            for (Index cell = 0; cell < cells; ++cell) {
                owner.push_back(static_cast<Id>(cell * ranks / cells));
            }
        }
        return owner;
    }

    // The other cells within so many steps through a face or a vertex, in rising order.
    List<Id> around(List<Id> cells, int layers) {
        const Id given = cells.count();
        for (const Id cell : cells) {
            is_seen_[cell] = 1;
        }
        const auto add = [&](const Span& others) {
            for (const Id other : others) {
                if (std::exchange(is_seen_[other], 1) == 0) {
                    cells.push_back(other);
                }
            }
        };
        for (Id next = 0; layers-- > 0;) {
            for (const Id end = cells.count(); next < end; ++next) {
                add(across_faces_[cells[next]]);
                for (const Id vertex : mesh_.cells[cells[next]]) {
                    add(at_vertices_[mesh_.vertex_classes[vertex]]);
                }
            }
        }
        for (const Id cell : cells) {
            is_seen_[cell] = 0;
        }
        std::sort(cells.begin() + given, cells.end());
        return {cells.begin() + given, cells.end()};
    }

private:
    const FaceMesh& mesh_;
    IdRows across_faces_;
    IdRows at_vertices_;
    List<char> is_seen_;
};

// Fills in the halo regions, with cells as the whole mesh numbers them. Gives the cells that are held: first the inner
// ones, then those that are sent, then the halo rank by rank.
List<Id> plan_regions(const Problem& problem, const List<Id>& owner, int rank, Neighbourhood& neighbourhood,
                      Part& part) {
    // A face's flux may take the gradient of the cell beyond it.
    const bool takes_cells_only = problem.scheme.convection == ConvectionKind::upwind && !problem.diffuses();
    const int layers = takes_cells_only ? 1 : 2;
    List<Id> held;
    for (Id cell = 0; cell < owner.count(); ++cell) {
        if (owner[cell] == rank) {
            held.push_back(cell);
        }
    }
    std::map<int, List<Id>> halo;
    for (const Id cell : neighbourhood.around(held, layers)) {
        halo[owner[cell]].push_back(cell);
    }
    part.owned = Block::row(0, held.count());
    for (const auto& [other, cells] : halo) {
        const Id first = part.sent_cells.count();
        for (const Id cell : neighbourhood.around(cells, layers)) {
            if (owner[cell] == rank) {
                part.sent_cells.push_back(cell);
            }
        }
        part.sent.push_back({other, Block::row(first, part.sent_cells.count())});
        part.received.push_back({other, Block::row(held.count(), held.count() + cells.count())});
        held.insert(held.end(), cells.begin(), cells.end());
    }
    const std::set<Id> sent(part.sent_cells.begin(), part.sent_cells.end());
    const auto rim = std::stable_partition(held.begin(), held.begin() + part.owned.end[0],
                                           [&](Id cell) { return sent.count(cell) == 0; });
    part.inner = Block::row(0, rim - held.begin());
    return held;
}

// The cells of one rank then lie all over the halo.
void order_for_local_steps(const StepClasses& classes, List<Id>& held, Part& part) {
    const Index owned = part.owned.cell_count();
    part.received_cells.assign(held.begin() + owned, held.end());
    for (HaloRegion& region : part.received) {
        region.cells = Block::row(region.cells.begin[0] - owned, region.cells.end[0] - owned);
    }
    part.inner = Block::row(0, 0);
    std::sort(held.begin(), held.begin() + owned);
    sort_by_band(classes, held.begin(), held.begin() + owned);
    sort_by_band(classes, held.begin() + owned, held.end());
    sort_by_band(classes, part.whole_order.begin(), part.whole_order.end());
}

}  // namespace

Subdomain cut_mesh(Problem& problem, Communicator& communicator) {
    Part part;
    part.exchange = communicator.exchange();
    part.whole_mesh = problem.mesh;
    const FaceMesh& whole = *part.whole_mesh;
    const std::shared_ptr<const StepClasses> classes = problem.step_classes;
    Neighbourhood neighbourhood(whole);
    List<Id> owner = List<Id>::filled(whole.cells.count());
    communicator.on_root([&] { owner = neighbourhood.owners(communicator.size, classes.get()); });
    communicator.broadcast(owner.data(), owner.size() * sizeof(Id), 0);

    List<Id> held = plan_regions(problem, owner, communicator.rank, neighbourhood, part);
    part.whole_order = held;
    std::sort(part.whole_order.begin(), part.whole_order.end());
    if (classes) {
        order_for_local_steps(*classes, held, part);
    }
    const List<Id> local = keep_cells(problem, held, static_cast<Id>(part.owned.cell_count()));
    for (List<Id>* const cells : {&part.sent_cells, &part.received_cells, &part.whole_order}) {
        for (Id& cell : *cells) {
            cell = local[cell];
        }
    }
    Subdomain subdomain;
    for (Id cell = 0; cell < whole.places.count(); ++cell) {
        if (const Id place = whole.places[cell]; owner[place] == communicator.rank) {
            subdomain.cells.push_back(cell);
            subdomain.measure += whole.volumes[place];
        }
    }
    problem.part = std::make_shared<const Part>(std::move(part));
    return subdomain;
}

}  // namespace fluxmarch
