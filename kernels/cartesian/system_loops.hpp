// A system's fluxes along a row on a CPU. Each field is reconstructed by itself, and one loop then joins the states.
#pragma once

#include "kernels/cartesian/scheme_loops.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// The values on the left of a row of faces and on their right, with each field in a row of its own.
struct RowSides {
    const Real* left;
    const Real* right;
};

class RowReconstruction {
public:
    explicit RowReconstruction(const Scheme& scheme);

    RowSides operator()(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;

private:
    // The values of `count` cells at their lower and upper faces.
    using BothFaces = void (*)(const Real* q, Index stride, int count, Real* at_lower, Real* at_upper);

    RowSides by_cells(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;
    RowSides by_faces(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;

    // Its flux at a unit speed is the value at a face.
    std::unique_ptr<SchemeLoops> advection_;
    // Null unless both faces of a cell take one slope.
    BothFaces both_faces_ = nullptr;
};

// Two of the rows that the sweep reads next, once it has the fluxes of these faces.
Array<const Real*, 2> rows_to_come(const Medium& medium, const StageUpdate& update, int axis, Index first);

// Fluxes keep the arithmetic busy and the other loops wait for memory, so this one fetches their rows, in each field.
template <int Fields, class Body>
FLUXMARCH_INLINE void for_lanes_fetching(int count, const Array<const Real*, 2>& rows, Index to_next_field,
                                         const Body& body) {
    constexpr auto line = static_cast<int>(cells_of_a_cache_line);
    int done = 0;
    for (; done + line <= count; done += line) {
        for (int row = 0; row < 2 * Fields; ++row) {
            __builtin_prefetch(rows[row % 2] + row / 2 * to_next_field + done, 0, 2);
        }
        for_lanes(line, [&](int lane) { body(done + lane); });
    }
    for_lanes(count - done, [&](int lane) { body(done + lane); });
}

template <class System, class Riemann>
class SystemLoops final : public SchemeLoops {
public:
    SystemLoops(const System& system, const Scheme& scheme) : system_(system), reconstruct_(scheme) {}

    int flux_count() const override { return System::fluxes; }

    void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes, SlopeRows& rows) const override {
        const RowSides sides = reconstruct_(medium, axis, first, count, rows);
        const System system = system_;
        Array<Index, System::fluxes> offsets{};
        for (int place = 0; place < System::fluxes; ++place) {
            offsets[place] = field_at(place, axis) * rows.to_next_field;
        }
        const auto load = [&](const Real* row, int face) {
            Fields values{};
            for (int place = 0; place < System::fields; ++place) {
                values[place] = row[offsets[place] + face];
            }
            return values;
        };
        const auto store = [&](const typename System::Fluxes& flux, int face) {
            for (int place = 0; place < System::fluxes; ++place) {
                fluxes[offsets[place] + face] = flux[place];
            }
        };
        const auto sound = [q = medium.q + first, size = medium.grid.size, stride = medium.grid.stride[axis]](
                               int face) { return stored_sound<System>(q, size, face - stride, face); };
        const auto margin = [&](int face) {
            return min(system.margin(load(sides.left, face), sound(face)),
                       system.margin(load(sides.right, face), sound(face)));
        };
        const Real worst = max_over_lanes(count, [&](int face) { return -margin(face); });
        for_lanes_fetching<System::fields>(
            count, rows_to_come(medium, *rows.update, axis, first), medium.grid.size, [&](int face) {
                store(system.flux(Riemann{}, Frame{}, load(sides.left, face), load(sides.right, face), sound(face)),
                      face);
            });
        // As in safe_flux. Such faces are rare, and a choice at each would slow the loop above.
        for (int face = 0; face < count && worst >= 0; ++face) {
            if (!(margin(face) > 0)) {
                store(first_order_flux(medium, axis, first + face, sound(face)), face);
            }
        }
    }

private:
    using Fields = typename System::Fields;
    using Frame = FirstAxis<Real, System::dimension>;

    // The component across the face trades places with the first.
    static int field_at(int place, int axis) {
        constexpr int first = System::first_velocity;
        return place == first ? first + axis : (place == first + axis ? first : place);
    }

    typename System::Fluxes first_order_flux(const Medium& medium, int axis, Index face, Real sound) const {
        Fields left{};
        Fields right{};
        for (int place = 0; place < System::fields; ++place) {
            const Real* const cell = medium.q + field_at(place, axis) * medium.grid.size + face;
            left[place] = cell[-medium.grid.stride[axis]];
            right[place] = cell[0];
        }
        return system_.flux(Riemann{}, Frame{}, left, right, sound);
    }

    System system_;
    RowReconstruction reconstruct_;
};

}  // namespace fluxmarch
