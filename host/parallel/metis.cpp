#include <metis.h>

#include <algorithm>

#include "host/parallel/mpi_and_metis.hpp"

namespace fluxmarch {

List<Id> partition_graph(const List<Id>& first, const List<Id>& neighbours, int parts, const List<Id>& kinds) {
    // Its index type depends on how it was built.
    std::vector<idx_t> rows(first.begin(), first.end());
    std::vector<idx_t> columns(neighbours.begin(), neighbours.end());
    std::vector<idx_t> part_of(first.size() - 1);
    idx_t vertices = first.count() - 1;
    idx_t constraints = kinds.empty() ? 1 : 1 + *std::max_element(kinds.begin(), kinds.end());
    List<idx_t> weights = List<idx_t>::filled(Index{kinds.count()} * constraints);
    for (Index vertex = 0; vertex < kinds.count(); ++vertex) {
        weights[vertex * constraints + kinds[vertex]] = 1;
    }
    idx_t wanted = parts;
    idx_t cut_edges = 0;
    const int status = METIS_PartGraphKway(&vertices, &constraints, rows.data(), columns.data(),
                                           kinds.empty() ? nullptr : weights.data(), nullptr, nullptr, &wanted, nullptr,
                                           nullptr, nullptr, &cut_edges, part_of.data());
    return status == METIS_OK ? List<Id>(part_of.begin(), part_of.end()) : List<Id>{};
}

}  // namespace fluxmarch
