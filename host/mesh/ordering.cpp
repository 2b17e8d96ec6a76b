#include "host/mesh/ordering.hpp"

#include <algorithm>
#include <numeric>

namespace fluxmarch {
namespace {

// Morton's curve: the bits of the coordinates, interleaved. A cell's corners are summed as integers, so its key is
// the same however they are listed.
List<std::uint64_t> curve_keys(const Elements& elements) {
    const int dimension = elements.dimension;
    const int bits = dimension == 1 ? 32 : 16;
    Array<std::uint64_t, 256> spread{};
    for (int byte = 0; byte < 256; ++byte) {
        for (int bit = 0; bit < 8; ++bit) {
            spread[byte] |= static_cast<std::uint64_t>(byte >> bit & 1) << (bit * dimension);
        }
    }
    const Box bounds = bounds_of(elements.vertices, dimension);
    const double scale = std::ldexp(0.999, bits) / std::max(length(bounds.upper - bounds.lower), 1e-200);
    List<std::uint64_t> keys = List<std::uint64_t>::filled(elements.cells.count());
    for (Id cell = 0; cell < keys.count(); ++cell) {
        for (int axis = 0; axis < dimension; ++axis) {
            const Span corners = elements.cells[cell];
            Index sum = 0;
            for (const Id corner : corners) {
                sum += static_cast<Index>((elements.vertices[corner][axis] - bounds.lower[axis]) * scale);
            }
            const auto position = static_cast<std::uint64_t>(static_cast<double>(sum) / corners.count);
            for (int bit = 0; bit < bits; bit += 8) {
                keys[cell] |= spread[static_cast<int>(position >> bit & 255)] << (bit * dimension + axis);
            }
        }
    }
    return keys;
}

// Version 2 of Gmsh's format lists a cell once for each group that it is in. The first listing is kept.
List<Id> distinct_cells_along_curve(Elements& elements, const Sorter& sort) {
    List<Id> first_listing = List<Id>::filled(elements.regions.empty() ? 0 : elements.cells.count(), no_id);
    List<std::uint64_t> keys = curve_keys(elements);
    List<Id> order = List<Id>::filled(keys.count());
    std::iota(order.begin(), order.end(), 0);
    sort(keys, order);
    List<Id> distinct;
    distinct.reserve(order.size());
    List<std::pair<std::array<Id, 8>, Id>> ties;
    for (Id entry = 0; entry < order.count();) {
        if (entry + 1 == order.count() || keys[entry + 1] != keys[entry]) {
            distinct.push_back(order[entry++]);
            continue;
        }
        ties.clear();
        for (const std::uint64_t key = keys[entry]; entry < order.count() && keys[entry] == key; ++entry) {
            ties.emplace_back(sorted_corners(elements.cells[order[entry]]), order[entry]);
        }
        std::sort(ties.begin(), ties.end());
        for (Id tie = 0; tie < ties.count(); ++tie) {
            if (tie == 0 || ties[tie].first != ties[tie - 1].first) {
                distinct.push_back(ties[tie].second);
            } else if (!first_listing.empty()) {
                first_listing[ties[tie].second] = distinct.back();
            }
        }
    }
    for (CellGroup& region : elements.regions) {
        for (Id& cell : region.cells) {
            cell = first_listing[cell] != no_id ? first_listing[cell] : cell;
        }
    }
    return distinct;
}

List<Id> order_cells(Elements& elements, const List<Id>& order) {
    const Shapes old = std::exchange(elements.cells, {});
    const List<Index> old_numbers = std::exchange(elements.numbers, List<Index>::filled(order.count()));
    Shapes& cells = elements.cells;
    cells.kinds.resize(order.size());
    cells.first.resize(order.size() + 1);
    // Each of these loops is a plain gather, so its cache misses overlap.
    List<Id> places = List<Id>::filled(old.count(), no_id);
    List<Id> starts = order;
    for (Id place = 0; place < order.count(); ++place) {
        places[order[place]] = place;
        elements.numbers[place] = old_numbers.empty() ? order[place] : old_numbers[order[place]];
    }
    for (Id place = 0; place < order.count(); ++place) {
        cells.kinds[place] = old.kinds[order[place]];
        starts[place] = old.first[order[place]];
        cells.first[place + 1] = cells.first[place] + old[order[place]].count;
    }
    cells.corners.resize(static_cast<std::size_t>(cells.first.back()));
    for (Id place = 0; place < order.count(); ++place) {
        for (Id corner = cells.first[place]; corner < cells.first[place + 1]; ++corner) {
            cells.corners[corner] = old.corners[starts[place] + (corner - cells.first[place])];
        }
    }
    for (CellGroup& region : elements.regions) {
        List<char> is_listed = List<char>::filled(order.count());
        for (const Id cell : std::exchange(region.cells, {})) {
            if (std::exchange(is_listed[places[cell]], 1) == 0) {
                region.cells.push_back(places[cell]);
            }
        }
    }
    places.erase(std::remove(places.begin(), places.end(), no_id), places.end());
    return places;
}

// A group's face that used a dropped vertex is left with no_id.
List<Id> order_vertices(Elements& elements) {
    List<Id> renumbered = List<Id>::filled(elements.vertices.count(), no_id);
    List<Id> ranks;
    for (Id& corner : elements.cells.corners) {
        if (renumbered[corner] == no_id) {
            renumbered[corner] = ranks.count();
            ranks.push_back(corner);
        }
        corner = renumbered[corner];
    }
    const List<Point> old = std::exchange(elements.vertices, List<Point>::filled(ranks.count()));
    std::transform(ranks.begin(), ranks.end(), elements.vertices.begin(), [&](Id rank) { return old[rank]; });
    for (Group& group : elements.groups) {
        for (Id& corner : group.faces.corners) {
            corner = renumbered[corner];
        }
    }
    for (Link& link : elements.links) {
        for (const auto& [one, other] : std::exchange(link.pairs, {})) {
            if (renumbered[one] != no_id && renumbered[other] != no_id) {
                link.pairs.emplace_back(renumbered[one], renumbered[other]);
            }
        }
    }
    return ranks;
}

}  // namespace

UserOrder order_along_curve(Elements& elements, const Sorter& sort) {
    List<Id> places = order_cells(elements, distinct_cells_along_curve(elements, sort));
    return {std::move(places), order_vertices(elements)};
}

}  // namespace fluxmarch
