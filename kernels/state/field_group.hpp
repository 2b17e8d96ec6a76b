// What the kernels of one stage read of a group of fields, on any kind of mesh. See Problem.
#pragma once

#include "kernels/model/problem.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"
#include "kernels/state/grid.hpp"

namespace fluxmarch {

// Arrays over boundary faces, or over patches, field after field.
struct BoundaryData {
    Index face_count = 0;
    int patch_count = 0;
    const PatchNumber* patch = nullptr;
    const BoundaryKind* kind_of_patch = nullptr;
    const Real* value = nullptr;
    // Null without a robin patch.
    const Real* coefficient = nullptr;
    bool eases_outlets = false;

    FLUXMARCH_INLINE BoundaryKind kind(Index face, int field = 0) const {
        return kind_of_patch[field * patch_count + patch[face]];
    }

    FLUXMARCH_INLINE FaceCondition<Real> condition(Index face, int field, Real area, Real distance,
                                                   Real conductance) const {
        const Index at = field * face_count + face;
        const BoundaryKind its_kind = kind(face, field);
        return {its_kind,
                value[at] * (its_kind == BoundaryKind::flux ? area : Real(1)),
                coefficient != nullptr ? coefficient[at] * area : Real(0),
                distance,
                conductance,
                eases_outlets};
    }

    FLUXMARCH_INLINE BoundaryData from_field(int field) const {
        return {face_count,
                patch_count,
                patch,
                shifted(kind_of_patch, Index{field} * patch_count),
                shifted(value, field * face_count),
                shifted(coefficient, field * face_count),
                eases_outlets};
    }
};

// All pointers are to the group's first field.
struct FieldGroup {
    int first_field = 0;
    int fields = 1;
    // The first ones. No update touches the law's fixed fields, which follow them.
    int moving_fields = 1;
    // From one field to the next, in arrays over cells.
    Index field_stride = 0;
    // The primitive fields, and after them any auxiliary value: so many arrays in all.
    Real* q = nullptr;
    int arrays = 1;

    Coefficient density;
    Coefficient source;
    Coefficient source_slope;
    BoundaryData boundaries;
    Triple<Real> gravity{};
    bool diffuses = false;
    // In the stages of a split step, only some.
    Terms terms = Terms::all;
    // Whether the rates along each axis are wanted too.
    bool is_split = false;
    Diffusion<Real> diffusion;
    // From one field's conductances to the next one's; 0 if they share them.
    Index conductance_stride = 0;

    FLUXMARCH_INLINE Index offset() const { return first_field * field_stride; }
};

}  // namespace fluxmarch
