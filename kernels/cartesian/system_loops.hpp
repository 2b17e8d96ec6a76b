// A system's fluxes along a row on a CPU. Each field is reconstructed by itself, and one loop then joins the states.
#pragma once

#include "kernels/cartesian/scheme_loops.hpp"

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
        const auto margin = [&](int face) {
            return min(System::margin(load(sides.left, face)), System::margin(load(sides.right, face)));
        };
        for_lanes(count, [&](int face) {
            store(system.flux(Riemann{}, Frame{}, load(sides.left, face), load(sides.right, face)), face);
        });
        // As in safe_flux. Such faces are rare, and a choice at each would slow the loop above.
        if (max_over_lanes(count, [&](int face) { return -margin(face); }) < 0) {
            return;
        }
        for (int face = 0; face < count; ++face) {
            if (!(margin(face) > 0)) {
                store(first_order_flux(medium, axis, first + face), face);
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

    typename System::Fluxes first_order_flux(const Medium& medium, int axis, Index face) const {
        Fields left{};
        Fields right{};
        for (int place = 0; place < System::fields; ++place) {
            const Real* const cell = medium.q + field_at(place, axis) * medium.grid.size + face;
            left[place] = cell[-medium.grid.stride[axis]];
            right[place] = cell[0];
        }
        return system_.flux(Riemann{}, Frame{}, left, right);
    }

    System system_;
    RowReconstruction reconstruct_;
};

}  // namespace fluxmarch
