#include <metis.h>

#include "host/parallel/mpi_and_metis.hpp"

namespace fluxmarch {

List<Id> partition_graph(const List<Id>& first, const List<Id>& neighbours, int parts) {
    // Its index type depends on how it was built.
    std::vector<idx_t> rows(first.begin(), first.end());
    std::vector<idx_t> columns(neighbours.begin(), neighbours.end());
    std::vector<idx_t> part_of(first.size() - 1);
    idx_t vertices = first.count() - 1;
    idx_t constraints = 1;
    idx_t wanted = parts;
    idx_t cut_edges = 0;
    const int status = METIS_PartGraphKway(&vertices, &constraints, rows.data(), columns.data(), nullptr, nullptr,
                                           nullptr, &wanted, nullptr, nullptr, nullptr, &cut_edges, part_of.data());
    return status == METIS_OK ? List<Id>(part_of.begin(), part_of.end()) : List<Id>{};
}

}  // namespace fluxmarch
