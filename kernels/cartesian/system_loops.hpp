// A system's fluxes along a row on a CPU. Each field is reconstructed by itself, and one loop then joins the states.
#pragma once

#include "kernels/cartesian/scheme_loops.hpp"
#include "kernels/cartesian/tiling.hpp"

namespace fluxmarch {

// The values on the left of a row of faces and on their right, with each field in a row of its own.
struct RowSides {
    const Real* left;
    const Real* right;
    // Whether every value is known to have a margin.
    bool is_gentle = false;
};

class RowReconstruction {
public:
    using GentleChanges = Array<GentleChange<Real>, 5>;

    RowReconstruction(const Scheme& scheme, const GentleChanges& gentle);

    RowSides operator()(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;

private:
    // Finds `count` cells' values at their lower and upper faces, and whether all changes are under share * scale.
    using BothFaces = bool (*)(const Real* q, Index stride, int count, Real share, const Real* scale, Real* at_lower,
                               Real* at_upper);

    RowSides by_cells(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;
    RowSides by_faces(const Medium& medium, int axis, Index first, int count, SlopeRows& rows) const;

    // Its flux at a unit speed is the value at a face.
    std::unique_ptr<SchemeLoops> advection_;
    // Null unless both faces of a cell take one slope.
    BothFaces both_faces_ = nullptr;
    GentleChanges gentle_;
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
    SystemLoops(const System& system, const Scheme& scheme)
        : system_(system), reconstruct_(scheme, gentle_changes(system)) {}

    int flux_count() const override { return System::fluxes; }

    void convect(const Medium& medium, int axis, Index first, int count, Real* fluxes, SlopeRows& rows) const override {
        const RowSides sides = reconstruct_(medium, axis, first, count, rows);
        const System system = system_;
        const Offsets in_rows = offsets_of(axis, rows.to_next_field);
        const Offsets in_grid = offsets_of(axis, medium.grid.size);
        const Real* const right_cells = medium.q + first;
        const Real* const left_cells = right_cells - medium.grid.stride[axis];
        const auto store = [&](const typename System::Fluxes& flux, int face) {
            for (int place = 0; place < System::fluxes; ++place) {
                fluxes[in_rows[place] + face] = flux[place];
            }
        };
        const auto sound = [q = right_cells, size = medium.grid.size, stride = medium.grid.stride[axis]](int face) {
            return stored_sound<System>(q, size, face - stride, face);
        };
        const auto margin = [&](int face) {
            return min(system.margin(load(sides.left, in_rows, face), load(left_cells, in_grid, face), sound(face)),
                       system.margin(load(sides.right, in_rows, face), load(right_cells, in_grid, face), sound(face)));
        };
        const bool all_have_margin =
            sides.is_gentle || max_over_lanes(count, [&](int face) { return -margin(face); }) < 0;
        for_lanes_fetching<System::fields>(count, rows_to_come(medium, *rows.update, axis, first), medium.grid.size,
                                           [&](int face) {
                                               store(system.flux(Riemann{}, Frame{}, load(sides.left, in_rows, face),
                                                                 load(sides.right, in_rows, face), sound(face)),
                                                     face);
                                           });
        // As in safe_flux. Such faces are rare, and a choice at each would slow the loop above.
        for (int face = 0; face < count && !all_have_margin; ++face) {
            if (!(margin(face) > 0)) {
                store(system.flux(Riemann{}, Frame{}, load(left_cells, in_grid, face), load(right_cells, in_grid, face),
                                  sound(face)),
                      face);
            }
        }
    }

private:
    using Fields = typename System::Fields;
    using Frame = FirstAxis<Real, System::dimension>;

    using Offsets = Array<Index, System::fluxes>;

    static RowReconstruction::GentleChanges gentle_changes(const System& system) {
        RowReconstruction::GentleChanges changes{};
        if constexpr (System::has_sound) {
            for (int field = 0; field < System::fields; ++field) {
                changes[field] = system.gentle_change(field);
            }
        }
        return changes;
    }

    // The component across the face trades places with the first.
    static Offsets offsets_of(int axis, Index to_next_field) {
        Offsets offsets{};
        for (int place = 0; place < System::fluxes; ++place) {
            offsets[place] = place * to_next_field;
        }
        for (int first = System::first_velocity; first < System::fluxes; first += System::fields) {
            std::swap(offsets[first], offsets[first + axis]);
        }
        return offsets;
    }

    FLUXMARCH_INLINE static Fields load(const Real* row, const Offsets& offsets, int face) {
        Fields values{};
        for (int place = 0; place < System::fields; ++place) {
            values[place] = row[offsets[place] + face];
        }
        return values;
    }

    System system_;
    RowReconstruction reconstruct_;
};

}  // namespace fluxmarch
