// All that the kernels of one stage read of a group of fields on a box, at the stage's time.
#pragma once

#include "kernels/numerics/equations/law.hpp"
#include "kernels/numerics/reconstruction/stencil.hpp"
#include "kernels/state/field_group.hpp"

namespace fluxmarch {

// `scale` times an array, or `scale` alone if that is null. A flow that only waxes and wanes needs no new array.
struct ScaledField {
    const Real* values = nullptr;
    Real scale = 0;

    FLUXMARCH_INLINE Real operator[](Index at) const { return values != nullptr ? scale * values[at] : scale; }

    // As in Coefficient.
    template <class Use>
    FLUXMARCH_INLINE void from(Index at, const Use& use) const {
        if (values != nullptr) {
            use([first = values + at, factor = scale](Index offset) { return factor * first[offset]; });
        } else {
            use([value = scale](Index) { return value; });
        }
    }
};

// On a CPU, q has ghost cells on periodic axes. A GPU's tiles fill none, and their q is the conserved state.
struct Medium : FieldGroup {
    Grid grid;
    // Arrays only where the grid is stretched. A ghost cell behind a boundary is as wide as its mirror image.
    Triple<Coefficient> inverse_width;
    const Real* volumes = nullptr;
    // On faces, per unit area: the flow, and the diffusivity over the distance between the centres.
    Triple<ScaledField> speed;
    Triple<Coefficient> conductance;

    // If given, it has ghost cells, a face takes the arithmetic mean of it, and only the cells at boundaries have
    // their conductances stored. Only sweep_linear_rows takes such a medium.
    const Real* diffusivity = nullptr;

    // If not 0, a CPU's loops ask for q so far ahead, where the next strip will be sampled from it.
    Index cells_ahead = 0;

    bool has_uniform_faces() const {
        bool has_arrays = volumes != nullptr;
        for (int axis = 0; axis < grid.dimension; ++axis) {
            has_arrays = has_arrays || speed[axis].values != nullptr || conductance[axis].values != nullptr;
        }
        return !has_arrays;
    }

    // Whether no coefficient is an array.
    bool is_uniform() const { return has_uniform_faces() && source.values == nullptr && density.values == nullptr; }

    // The widths have only the ghost cells that the scheme's own stencil needs.
    FLUXMARCH_INLINE bool is_uneven(int axis) const { return inverse_width[axis].values != nullptr && grid.radius > 1; }

    FLUXMARCH_INLINE UnevenSpacing<Real> spacing(int axis, Index face) const {
        return is_uneven(axis)
                   ? UnevenSpacing<Real>::from(StridedCells<Real>{inverse_width[axis].values + face, grid.stride[axis]})
                   : UnevenSpacing<Real>{{1, 1}, {1, 1}};
    }

    template <class Law>
    FLUXMARCH_INLINE typename Law::State state_at(const Law& law, Index at) const {
        const auto stored = law.state_at(q + at, grid.size);
        if constexpr (!thread_per_cell) {
            return stored;
        } else if constexpr (Law::is_linear) {
            return density.values != nullptr ? stored / density.values[at] : stored;
        } else {
            return law.to_primitive(stored);
        }
    }

    template <class Law>
    FLUXMARCH_INLINE Real auxiliary_at(const Law& law, Index at) const {
        return thread_per_cell ? law.auxiliary(state_at(law, at)) : law.auxiliary_at(q + at, grid.size);
    }

    // As in CellFaces, towards the upper face.
    FLUXMARCH_INLINE Real fall(int axis, Index at) const { return Real(0.5) * gravity[axis] / inverse_width[axis][at]; }

    // `sign` is that of the normal along the axis.
    template <class Law>
    FLUXMARCH_INLINE FaceOf<Law> face_law(const Law& law, int axis, [[maybe_unused]] Index face, Real sign = 1) const {
        if constexpr (Law::follows_flow) {
            return {law, {sign * speed[axis][face]}};
        } else {
            return {law, NormalOf<Law>::along_axis(axis, sign)};
        }
    }

    // The same between two cells.
    template <class Law>
    FLUXMARCH_INLINE FaceOf<Law> inner_face_law(const Law& law, int axis, Index face) const {
        FaceOf<Law> result = face_law(law, axis, face);
        result.auxiliary = max(auxiliary_at(law, face - grid.stride[axis]), auxiliary_at(law, face));
        return result;
    }

    FLUXMARCH_INLINE Real conductance_at(int axis, Index face, int field) const {
        return conductance[axis][face + field * conductance_stride];
    }
};

// Gives each field's condition at one end of a line.
struct LineEndConditions {
    const Medium& medium;
    int axis;
    // Among the boundary faces, and in the grid's arrays.
    Index number;
    Index face;

    FLUXMARCH_INLINE FaceCondition<Real> operator()(int field) const {
        return with_values(medium.boundaries.value, field);
    }

    // For a stage that has its own copy of the values.
    FLUXMARCH_INLINE FaceCondition<Real> with_values(const Real* values, int field) const {
        BoundaryData boundaries = medium.boundaries;
        boundaries.value = values;
        const Real conductance = medium.conductance_at(axis, face, field);
        return boundaries.condition(number, field, 1, Real(0.5) / medium.inverse_width[axis][face],
                                    medium.conductance[axis].values != nullptr ? conductance : 2 * conductance);
    }
};

// How loops along a row see the faces across one axis. Those of a law with a velocity read its component along the axis
// first, so that one loop serves all axes and has no products with the normal.
template <class Law>
struct AxisView {
    static constexpr bool turns = Law::first_velocity >= 0;

    using Face = FaceLaw<Law, std::conditional_t<turns, FirstAxis<Real, Law::dimension>, NormalOf<Law>>>;

    Law law;
    int axis;
    // How far each component of the velocity lies from its place. A loop that worked this out would not vectorise.
    Triple<Index> shift{{axis, axis == 1 ? -1 : 0, axis == 2 ? -2 : 0}};

    FLUXMARCH_INLINE Face face([[maybe_unused]] Real speed) const {
        if constexpr (turns) {
            return {law, {}};
        } else if constexpr (Law::follows_flow) {
            return {law, {speed}};
        } else {
            return {law, NormalOf<Law>::along_axis(axis, 1)};
        }
    }

    // Where an entry of a state or of a flux is stored. The extra entries of a flux lie like the fields.
    FLUXMARCH_INLINE Index place(int number) const {
        if constexpr (turns) {
            const int component = number % Law::fields - Law::first_velocity;
            return number + (component >= 0 && component < Law::dimension ? shift[component] : 0);
        } else {
            return number;
        }
    }

    // The same for a state or a flux in registers, where the axis must be known when it is compiled. It is its own
    // inverse.
    template <class Values>
    FLUXMARCH_INLINE Values turned(const Values& values) const {
        Values result = values;
        if constexpr (turns) {
            for_each_entry<Values::size()>(
                0, [&](int number) { result[number] = values[static_cast<int>(place(number))]; });
        }
        return result;
    }

    FLUXMARCH_INLINE typename Law::State load(const Real* first, Index stride) const {
        return law.state_from([&](int field) { return first[place(field) * stride]; });
    }

    FLUXMARCH_INLINE typename Law::Fluxes load_fluxes(const Real* first, Index stride) const {
        typename Law::Fluxes fluxes{};
        law.for_each_flux([&](int number) { fluxes[number] = first[place(number) * stride]; });
        return fluxes;
    }
};

// A line of cells from one side of the box to the opposite one.
struct Line {
    int axis;
    Triple<Index> first_cell;

    FLUXMARCH_INLINE Triple<Index> cell_at_end(const Grid& grid, int end) const {
        const Index last = end * (grid.cells[axis] - 1);
        return {{axis == 0 ? last : first_cell[0], axis == 1 ? last : first_cell[1], axis == 2 ? last : first_cell[2]}};
    }
};

FLUXMARCH_INLINE Line line_of(const Grid& grid, Index number) {
    const int axis = number < grid.first_line[1] ? 0 : (number < grid.first_line[2] ? 1 : 2);
    return {axis,
            unflatten(number - grid.first_line[axis], axis == 0 ? 1 : grid.cells[0], axis == 1 ? 1 : grid.cells[1])};
}

inline Triple<Index> cell_behind(const Grid& grid, Index boundary_face) {
    return line_of(grid, boundary_face % grid.line_count())
        .cell_at_end(grid, boundary_face < grid.line_count() ? 0 : 1);
}

}  // namespace fluxmarch
