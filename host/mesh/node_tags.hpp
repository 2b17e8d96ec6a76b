// The numbers that a mesh file gives its nodes, which may have gaps and any order.
#pragma once

#include <algorithm>
#include <optional>

#include "kernels/model/face_mesh.hpp"

namespace fluxmarch {

class NodeTags {
public:
    // Of the next vertex.
    void add(Index tag) { nodes_.emplace_back(tag, vertex_count_++); }

    // Makes ready for vertex_of. A tag may come again at the same place; this gives one that comes at another.
    std::optional<Index> index(const List<Point>& vertices) {
        tags_count_from_one_ =
            std::all_of(nodes_.begin(), nodes_.end(), [](const auto& node) { return node.first == node.second + 1; });
        std::sort(nodes_.begin(), nodes_.end());
        for (Id entry = 1; entry < nodes_.count(); ++entry) {
            const Point gap = vertices[nodes_[entry].second] - vertices[nodes_[entry - 1].second];
            if (nodes_[entry].first == nodes_[entry - 1].first && length(gap) > 0) {
                return nodes_[entry].first;
            }
        }
        const auto is_same = [](const auto& a, const auto& b) { return a.first == b.first; };
        nodes_.erase(std::unique(nodes_.begin(), nodes_.end(), is_same), nodes_.end());
        tags_count_from_one_ = tags_count_from_one_ && nodes_.count() == vertex_count_;
        return std::nullopt;
    }

    bool has_gaps() const { return !nodes_.empty() && nodes_.back().first > nodes_.count(); }

    Id vertex_of(Index tag) const {
        if (tags_count_from_one_) {
            return tag > 0 && tag <= nodes_.count() ? static_cast<Id>(tag - 1) : no_id;
        }
        if (tag > 0 && tag <= nodes_.count() && nodes_[tag - 1].first == tag) {
            return nodes_[tag - 1].second;
        }
        const auto found = std::lower_bound(nodes_.begin(), nodes_.end(), std::pair<Index, Id>(tag, 0));
        return found != nodes_.end() && found->first == tag ? found->second : no_id;
    }

private:
    // Each tag with its vertex.
    List<std::pair<Index, Id>> nodes_;
    Id vertex_count_ = 0;
    bool tags_count_from_one_ = false;
};

}  // namespace fluxmarch
