#include "host/mesh/gmsh_partitions.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "host/support/errors.hpp"

namespace fluxmarch {
namespace {

bool is_named_as_piece(const std::string& source, Index partition) {
    const std::string stem = std::filesystem::path(source).stem().string();
    const std::size_t mark = stem.rfind('_');
    return mark != std::string::npos && stem.substr(mark + 1) == std::to_string(partition);
}

}  // namespace

void GmshPartitions::add_entity(int dimension, Index tag, const std::vector<Index>& partitions, bool has_groups) {
    named_.insert(partitions.begin(), partitions.end());
    if (partitions.size() == 1) {
        entities_[dimension][tag] = {partitions.front(), has_groups};
    }
}

void GmshPartitions::add_block(int dimension, Index tag) {
    if (dimension < 0 || dimension > 3) {
        return;
    }
    if (const auto entity = entities_[dimension].find(tag); entity != entities_[dimension].end()) {
        owners_[dimension].insert(entity->second.partition);
    }
}

std::set<Index> GmshPartitions::accounted_for(int dimension) const {
    std::set<Index> partitions = owners_[dimension];
    bool has_groups = false;
    for (const auto& entry : entities_[dimension]) {
        has_groups = has_groups || entry.second.has_groups;
        if (!entry.second.has_groups) {
            partitions.insert(entry.second.partition);
        }
    }
    return has_groups ? partitions : owners_[dimension];
}

void GmshPartitions::review(Elements& elements, bool skips_node_numbers) const {
    const std::set<Index>& owners = owners_[elements.dimension];
    if (owners.empty() || *owners.begin() <= 0) {
        return;
    }
    const Index partition = *owners.begin();
    const std::size_t present = accounted_for(elements.dimension).size();
    const bool lacks_partitions = named_.size() > present || (declared_ > 1 && present == 1);
    // In version 2 a piece looks like a mesh of one partition. But Gmsh calls it NAME_N.msh, and leaves it the node
    // numbers of the whole.
    const bool may_be_piece = declared_ == 0 && owners.size() == 1;
    const char* const cure =
        "Save the mesh as one file, without -part_split or Mesh.PartitionSplitMeshFiles: a run on several ranks makes "
        "its own parts";
    if (lacks_partitions || (may_be_piece && (skips_node_numbers || is_named_as_piece(elements.source, partition)))) {
        throw InputError(
            {elements.source, 0, ""},
            fmt::format("this is partition {} of a mesh that was split into several files. {}", partition, cure));
    }
    if (may_be_piece) {
        elements.warnings.push_back(fmt::format(
            "all cells are in partition {}, so this may be one piece of a split mesh. {}", partition, cure));
    }
}

}  // namespace fluxmarch
