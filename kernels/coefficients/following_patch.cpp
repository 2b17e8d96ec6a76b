#include "kernels/coefficients/following_patch.hpp"

#include "kernels/numerics/boundaries/face_balance.hpp"
#include "kernels/numerics/fluxes/bounded_diffusion.hpp"
#include "kernels/numerics/formula/evaluate_at.hpp"
#include "kernels/portable/loop.hpp"

namespace fluxmarch {
namespace {

struct FollowedFace {
    const FollowingArrays& arrays;
    const FollowingField* fields;
    BoundarySpot spot;
    Index number;
    double time;

    FLUXMARCH_OUTLINE double value_of(const FollowingField::Program& program, const double* q) const {
        return evaluate_at<double>(program.instructions, program.routine, [&](const Instruction& load) {
            if (load.op == Op::q || load.op == Op::data) {
                return load.op == Op::q ? q[load.table] : program.data.of(load)[number];
            }
            return load.op == Op::t ? time : along(static_cast<int>(load.op), spot.centre);
        });
    }

    FLUXMARCH_INLINE double inflow(int field, const double* q) const { return value_of(fields[field].inflow, q); }
    FLUXMARCH_INLINE double inflow_slope(int field, const double* q) const { return value_of(fields[field].slope, q); }

    FLUXMARCH_OUTLINE HalfCell half_cell(int field) const {
        const double diffusivity = arrays.tensor.values != nullptr
                                       ? Conormal::of(arrays.tensor[spot.cell], spot.normal).across
                                       : static_cast<double>(fields[field].diffusivity[spot.cell]);
        return {arrays.boundaries.kind(spot.face, field),
                static_cast<double>(arrays.q[field * arrays.field_stride + spot.cell]), spot.distance,
                spot.distance > 0 ? diffusivity / spot.distance : 0,
                static_cast<double>(arrays.values[field * arrays.boundaries.face_count + spot.face])};
    }
};

struct FollowFields {
    FollowingArrays arrays;
    const FollowingField* fields;
    int field_count;
    const BoundarySpot* spots;
    double time;
    bool is_in_loop;

    FLUXMARCH_INLINE void operator()(Index number) const {
        const FollowedFace face{arrays, fields, spots[number], number, time};
        Array<double, most_fields> q;
        balance_face(face, field_count, q.items);
        FLUXMARCH_KEEP_LOOP
        for (int field = 0; field < field_count; ++field) {
            if (!fields[field].follows_fields) {
                continue;
            }
            const double inflow = face.inflow(field, q.items);
            const double coefficient = face.value_of(fields[field].coefficient, q.items);
            if (coefficient < 0 || (!is_in_loop && !is_finite(coefficient))) {
                fields[field].coefficient_faults->note(time, number, is_finite(coefficient));
            } else if (!is_in_loop && !is_finite(inflow)) {
                fields[field].inflow_faults->note(time, number, false);
            }
            const LinearCondition linear = LinearCondition::of(arrays.boundaries.kind(face.spot.face, field), q[field],
                                                               inflow, face.inflow_slope(field, q.items), coefficient);
            const Index at = field * arrays.boundaries.face_count + face.spot.face;
            arrays.values[at] = static_cast<Real>(linear.value);
            arrays.coefficients[at] = static_cast<Real>(linear.coefficient);
        }
    }
};

}  // namespace

FollowingPatch::FollowingPatch(const Problem& problem, const Sites& sites, std::size_t patch,
                               const List<Coefficient>& diffusivities)
    : executor_(sites.executor) {
    List<BoundarySpot> spots;
    for (Index face = 0; face < sites.boundary_face_count; ++face) {
        if (problem.boundaries.patch_of_face.data()[face] == patch) {
            spots.push_back(sites.boundary_spot(face));
            faces_.push_back(static_cast<Id>(face));
        }
    }
    spots_ = {executor_, "boundary spots", spots};
    const auto program_of = [&](const FieldSource& source) {
        const DeviceFormula& formula = formulas_.emplace_back(
            executor_, source.formula(), DataSites{spots.count(), [&](Index number) { return spots[number].centre; }});
        return FollowingField::Program{formula.instructions.data(), formula.main, formula.data()};
    };
    List<FollowingField> fields;
    for (const FieldCondition& condition : problem.patches[patch]) {
        FollowingField field{};
        field.inflow = program_of(condition.inflow);
        field.inflow_faults = formulas_.back().check(0, false).record;
        field.slope = program_of(condition.inflow_slope);
        field.coefficient = program_of(condition.coefficient);
        field.coefficient_faults = formulas_.back().check(0, false).record;
        field.diffusivity = diffusivities[fields.count()];
        field.follows_fields = condition.follows_fields();
        fields.push_back(field);
    }
    fields_ = {executor_, "patch formulas", fields};
}

void FollowingPatch::refresh(const FollowingArrays& arrays, const IndexRanges& faces, Instant time,
                             bool is_in_loop) const {
    for (const DeviceFormula& formula : formulas_) {
        formula.move_to(time);
    }
    for_each_index_in(executor_, "face values", {faces[0].among(faces_), faces[1].among(faces_)}, 64,
                      FollowFields{arrays, fields_.data(), static_cast<int>(fields_.size()), spots_.data(),
                                   time.value(), is_in_loop});
}

void FollowingPatch::collect_faults(FaultLog& faults) const {
    for (const DeviceFormula& formula : formulas_) {
        faults.note(formula.take_fault([&](Index number) { return spots_.read(number).centre; }));
    }
}

}  // namespace fluxmarch
