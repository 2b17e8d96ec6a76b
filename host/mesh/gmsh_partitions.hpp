// Tells one file of a split partition, which gmsh -part_split writes, from a whole mesh.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "host/mesh/elements.hpp"

namespace fluxmarch {

class GmshPartitions {
public:
    // Version 4 gives the number of partitions, and those of each entity. An entity between partitions has several.
    void declare(Index count) { declared_ = count; }
    void add_entity(int dimension, Index tag, const std::vector<Index>& partitions, bool has_groups);
    // Gmsh 4.15 lists every entity in every piece, so only the blocks of elements show which are here.
    void add_block(int dimension, Index tag);
    // Version 2 gives only each element's partition, or 0 for none.
    void add_element(int dimension, Index partition) { owners_[dimension].insert(partition); }

    // Throws InputError for a piece, and adds a warning to a file that may be one.
    void review(Elements& elements, bool skips_node_numbers) const;

private:
    struct Entity {
        Index partition;
        bool has_groups;
    };

    // Those with elements here, and those that Gmsh does not save since they are in no physical group.
    std::set<Index> accounted_for(int dimension) const;

    Index declared_ = 0;
    // Those that lie in one partition, by dimension and tag.
    Array<std::map<Index, Entity>, 4> entities_;
    std::set<Index> named_;
    // The partitions that have something of their own here, in each dimension.
    Array<std::set<Index>, 4> owners_;
};

}  // namespace fluxmarch
