#pragma once

#include <numeric>

#include "kernels/model/list.hpp"

namespace fluxmarch {

// The connected pieces of a mesh. Each is known by its first cell.
class DisjointSets {
public:
    explicit DisjointSets(Index count) : parents_(List<Id>::filled(count)) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    Id first_of(Id member) {
        while (parents_[member] != member) {
            member = parents_[member] = parents_[parents_[member]];
        }
        return member;
    }

    void join(Id one, Id other) {
        one = first_of(one);
        other = first_of(other);
        parents_[std::max(one, other)] = std::min(one, other);
    }

    Index count() const {
        Index sets = 0;
        for (Id member = 0; member < parents_.count(); ++member) {
            sets += parents_[member] == member ? 1 : 0;
        }
        return sets;
    }

private:
    List<Id> parents_;
};

}  // namespace fluxmarch
