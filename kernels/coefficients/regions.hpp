// Fills device arrays with a formula's averages over cells or faces of any shape, or its values at points.
#pragma once

#include "kernels/coefficients/sampling.hpp"
#include "kernels/portable/tabulate.hpp"

namespace fluxmarch {

struct Regions {
    int dimension = 1;
    Index count = 0;
    DeviceArray<double> vertices;
    // Without these, each vertex is a region.
    DeviceArray<Shape> kinds;
    DeviceArray<Id> first;
    DeviceArray<Id> corners;
    // Where each region's value and its q lie, which rises; in order if this is empty.
    DeviceArray<Id> targets;
    // If given, the vertices are nodes of quadrature, and those of a region begin at its `first`.
    DeviceArray<double> weights{};
    // Whether the means over shapes are weighted by y.
    bool is_axisymmetric = false;
    // Of each region, as in DataSites.
    std::function<Point(Index)> centre{};

    template <class Place>
    static Regions points(const Executor& executor, int dimension, Index count, const Place& place_of) {
        Regions regions{dimension, count, tabulate_vectors<double>(executor, "coordinates", count, dimension, place_of),
                        {},        {},    {},
                        {}};
        regions.centre = [place_of](Index number) { return place_of(static_cast<Id>(number)); };
        return regions;
    }

    // Shapes of the problem's mesh, whose vertices are these points.
    Regions shapes(const Executor& executor, const Problem& problem, const Shapes& all) const;
    Regions faces(const Executor& executor, const Problem& problem, const List<Id>& chosen) const;
};

class RegionSampling final : public Sampling {
public:
    // The fields that its formula reads lie `field_stride` apart.
    RegionSampling(const Executor& executor, const Formula& formula, Regions regions, Index field_stride = 0)
        : executor_(executor),
          formula_(executor, formula, {regions.count, regions.centre}),
          regions_(std::move(regions)),
          field_stride_(field_stride),
          parts_(executor, "formula parts", formula.tables),
          part_values_(executor, "formula parts", parts_.size()) {}

    void fill(SampleTarget target, Instant time, const Real* q, bool is_in_loop) const override;
    void fill_part(const IndexRange& entries, SampleTarget target, Instant time, const Real* q) const override;
    std::optional<FormulaFault> take_fault() const override;
    Variables variables() const override { return formula_.variables; }

private:
    void fill_regions(const IndexRange& regions, SampleTarget target, Instant time, const Real* q,
                      bool is_in_loop) const;

    Executor executor_;
    DeviceFormula formula_;
    Regions regions_;
    Index field_stride_;
    // Those of t alone.
    DeviceArray<TabulatedPart> parts_;
    DeviceArray<double> part_values_;
    // A copy of Regions::targets, made when it is first needed.
    mutable List<Id> targets_;
};

}  // namespace fluxmarch
