// The values of a law's fields at one point: a number, an array, or a list whose length is known only at run time.
#pragma once

#include <type_traits>
#include <utility>

#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

constexpr int most_fields = 32;
// In place of a law's number of fields, if the case decides it.
constexpr int any_count = 0;

// It touches only the entries in use, since a GPU keeps it in slow memory.
template <class T>
class FieldList {
public:
    FLUXMARCH_INLINE FieldList() : count_(0) {}
    FLUXMARCH_INLINE explicit FieldList(int count) : count_(count) {
        for (int field = 0; field < count; ++field) {
            items_[field] = 0;
        }
    }

    FLUXMARCH_INLINE FieldList(const FieldList& other) : count_(0) { *this = other; }

    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment, cert-oop54-cpp): it owns nothing.
    FLUXMARCH_INLINE FieldList& operator=(const FieldList& other) {
        count_ = other.count_;
        for (int field = 0; field < count_; ++field) {
            items_[field] = other.items_[field];
        }
        return *this;
    }

    FLUXMARCH_INLINE int size() const { return count_; }
    FLUXMARCH_INLINE const T* data() const { return items_; }
    FLUXMARCH_INLINE T& operator[](int field) { return items_[field]; }
    FLUXMARCH_INLINE const T& operator[](int field) const { return items_[field]; }

private:
    int count_;
    T items_[most_fields];
};

template <class T, int Count>
using StateOf =
    std::conditional_t<Count == 1, T, std::conditional_t<Count == any_count, FieldList<T>, Array<T, max(Count, 1)>>>;

template <class State>
FLUXMARCH_INLINE auto& entry(State& state, [[maybe_unused]] int field) {
    if constexpr (std::is_floating_point_v<State>) {
        return state;
    } else {
        return state[field];
    }
}

template <class Visit, int... Numbers>
FLUXMARCH_INLINE void visit_each(const Visit& visit, std::integer_sequence<int, Numbers...> /*numbers*/) {
    (visit(Numbers), ...);
}

// Calls visit(0) to visit(count - 1). A fixed count is written out, since a loop over cells vectorises only if it holds
// no other.
template <int Count, class Visit>
FLUXMARCH_INLINE void for_each_entry([[maybe_unused]] int count, const Visit& visit) {
    if constexpr (Count == any_count) {
        for (int number = 0; number < count; ++number) {
            visit(number);
        }
    } else {
        visit_each(visit, std::make_integer_sequence<int, Count>{});
    }
}

template <class State>
struct FaceStates {
    State left;
    State right;
};

template <class T>
struct ValueRange {
    T lowest;
    T highest;

    FLUXMARCH_INLINE static ValueRange between(T one, T other) { return {min(one, other), max(one, other)}; }

    FLUXMARCH_INLINE void merge(const ValueRange& other) {
        lowest = min(other.lowest, lowest);
        highest = max(other.highest, highest);
    }
};

// Bounds on the speeds of the waves along a normal.
template <class T>
struct Speeds {
    T slowest;
    T fastest;

    FLUXMARCH_INLINE T largest() const { return max(-slowest, fastest); }

    FLUXMARCH_INLINE Speeds with(const Speeds& other) const {
        return {min(slowest, other.slowest), max(fastest, other.fastest)};
    }
};

}  // namespace fluxmarch
