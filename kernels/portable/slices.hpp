// Layouts in which the threads of a warp, each at its own item, read neighbours in memory. Items come in slices, and a
// slice holds the first entry of each of its items, then the second, and so on. A CPU's slice is one item.
#pragma once

#include <algorithm>
#include <functional>
#include <new>

#include "kernels/model/list.hpp"
#include "kernels/numerics/maths/state.hpp"
#include "kernels/portable/device_array.hpp"

namespace fluxmarch {

constexpr Id slice_width = thread_per_cell ? 32 : 1;

inline Index in_whole_slices(Index items) { return divide_up(items, slice_width) * slice_width; }

// The place of an item's first entry, where all have as many.
FLUXMARCH_INLINE Index sliced(Index item, int entries) {
    const Index lane = item & (slice_width - 1);
    return (item - lane) * entries + lane;
}

// The places of one item's entries.
struct ListPlaces {
    struct Iterator {
        Id place;

        FLUXMARCH_INLINE Id operator*() const { return place; }
        FLUXMARCH_INLINE void operator++() { place += slice_width; }
        FLUXMARCH_INLINE bool operator!=(const Iterator& end) const { return place < end.place; }
    };

    Id first;
    Id past;

    FLUXMARCH_INLINE Iterator begin() const { return {first}; }
    FLUXMARCH_INLINE Iterator end() const { return {past}; }
    FLUXMARCH_INLINE Id operator[](int slot) const { return first + slot * slice_width; }
    FLUXMARCH_INLINE bool has(int slot) const { return (*this)[slot] < past; }
    FLUXMARCH_INLINE Id back() const { return past - slice_width; }
    FLUXMARCH_INLINE ListPlaces from(int slot) const { return {(*this)[slot], past}; }
};

// Where items have lists of any length. A slice has room for its longest.
struct SlicedLists {
    // A slice's start has this bit if its lists differ in length. Only then are their lengths read.
    static constexpr Id ragged = thread_per_cell ? 1 : 0;

    const Id* starts = nullptr;
    const Id* lengths = nullptr;

    FLUXMARCH_INLINE ListPlaces operator[](Index item) const {
        if constexpr (slice_width == 1) {
            return {starts[item], starts[item + 1]};
        } else {
            const auto slice = static_cast<std::uint32_t>(item) / slice_width;
            const Id lane = static_cast<Id>(item) & (slice_width - 1);
            const Id start = starts[slice];
            const Id first = (start & ~ragged) + lane;
            return {first,
                    (start & ragged) != 0 ? first + slice_width * lengths[item] : (starts[slice + 1] & ~ragged) + lane};
        }
    }
};

// Such lists on the host.
class ListLayout {
public:
    // Throws std::bad_alloc if the places cannot be numbered.
    explicit ListLayout(List<Id> lengths) : lengths_(std::move(lengths)) {
        if (!lengths_.empty()) {
            const auto [shortest, longest] = std::minmax_element(lengths_.begin(), lengths_.end());
            range_ = {*shortest, *longest};
        }
        starts_.reserve(lengths_.size() / slice_width + 2);
        Index size = 0;
        for (auto slice = lengths_.begin(); slice != lengths_.end();) {
            const auto end = slice + min<Index>(slice_width, lengths_.end() - slice);
            const auto [shortest, longest] = std::minmax_element(slice, end);
            starts_.push_back(static_cast<Id>(size) | (*shortest != *longest ? SlicedLists::ragged : 0));
            size += Index{slice_width} * *longest;
            slice = end;
        }
        if (size > std::numeric_limits<Id>::max() - slice_width) {
            throw std::bad_alloc();
        }
        starts_.push_back(static_cast<Id>(size));
        if constexpr (slice_width == 1) {
            lengths_ = List<Id>();
        }
    }

    // From the start of each list, and the end of the last, where one follows another.
    static ListLayout of_starts(const List<Id>& starts) {
        List<Id> lengths = List<Id>::filled(starts.count() - 1);
        std::transform(starts.begin() + 1, starts.end(), starts.begin(), lengths.begin(), std::minus<>());
        return ListLayout(std::move(lengths));
    }

    // With the places that no list uses.
    Id size() const { return starts_.back(); }
    Id longest() const { return range_.highest; }
    // 0 if they differ.
    Id common_length() const { return range_.lowest == range_.highest ? longest() : 0; }
    ListPlaces operator[](Index item) const { return SlicedLists{starts_.data(), lengths_.data()}[item]; }

private:
    friend class DeviceLists;

    List<Id> lengths_;
    List<Id> starts_;
    ValueRange<int> range_{};
};

class DeviceLists {
public:
    DeviceLists() = default;
    DeviceLists(const Executor& executor, const ListLayout& layout)
        : starts_(executor, "list starts", layout.starts_), lengths_(executor, "list lengths", layout.lengths_) {}

    SlicedLists view() const { return {starts_.data(), lengths_.data()}; }

private:
    DeviceArray<Id> starts_;
    DeviceArray<Id> lengths_;
};

struct IdLists {
    DeviceLists lists;
    DeviceArray<Id> entries;

    IdLists() = default;

    // From lists that follow one another.
    IdLists(const Executor& executor, const List<Id>& starts, const List<Id>& values) {
        const ListLayout layout = ListLayout::of_starts(starts);
        lists = {executor, layout};
        entries = DeviceArray<Id>::filled_on_host(executor, "list entries", layout.size(), [&](Id* places) {
            for (Id item = 0; item + 1 < starts.count(); ++item) {
                for (int slot = 0; layout[item].has(slot); ++slot) {
                    places[layout[item][slot]] = values[starts[item] + slot];
                }
            }
        });
    }
};

}  // namespace fluxmarch
