// Fills device arrays with a formula's averages over cells or faces of any shape, or its values at points.
#pragma once

#include "kernels/fields/sampled_field.hpp"
#include "kernels/portable/coordinates.hpp"
#include "kernels/unstructured/tabulate.hpp"

namespace fluxmarch {

struct Regions {
    int dimension = 1;
    Index count = 0;
    Coordinates vertices;
    // Without these, each vertex is a region.
    DeviceArray<Shape> kinds;
    DeviceArray<Id> first;
    DeviceArray<Id> corners;
    // Where each region's value and its q lie; in order if this is empty.
    DeviceArray<Id> targets;

    template <class Place>
    static Regions points(const Executor& executor, int dimension, Index count, const Place& place_of) {
        return {dimension,
                count,
                Coordinates::from([&](auto number) {
                    return tabulate_vectors<decltype(number)>(executor, "coordinates", count, dimension, place_of);
                }),
                {},
                {},
                {},
                {}};
    }

    // Shapes of the problem's mesh, whose vertices are these points.
    Regions shapes(const Executor& executor, const Problem& problem, const Shapes& all) const;
    Regions faces(const Executor& executor, const Problem& problem, const List<Id>& chosen) const;
};

class RegionSampling {
public:
    // It fills one of several fields, which lie as far apart as those that its formula reads.
    RegionSampling(const Executor& executor, const Formula& formula, Regions regions, Index field_stride = 0,
                   int field = 0)
        : executor_(executor),
          formula_(executor, formula),
          regions_(std::move(regions)),
          field_stride_(field_stride),
          field_(field) {}

    // Outside the time loop, formulas are evaluated in double precision.
    void fill_exactly(Real* target, double time, const Real* q) const;
    void refill(Real* target, double time, const Real* q) const;

    std::optional<FormulaFault> take_fault() const;
    bool changes_in_time() const { return formula_.variables.change_in_time(); }

private:
    template <class Number>
    void fill(Real* target, double time, const Real* q, bool is_in_loop) const;

    Executor executor_;
    DeviceFormula formula_;
    Regions regions_;
    Index field_stride_;
    int field_;
};

using RegionField = SampledArray<RegionSampling>;

}  // namespace fluxmarch
