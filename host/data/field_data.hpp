#pragma once

#include <functional>

#include "host/data/field.hpp"
#include "host/formula/data.hpp"
#include "host/support/errors.hpp"

// Data that vary in space: one field, or one for each of some times. It holds only those that were last used.

namespace fluxmarch {

class FieldData final : public Data {
public:
    using Loader = std::function<std::shared_ptr<const Field>(Index snapshot)>;
    // Calls visit(place) for each place that the data must reach. For a grid the outermost are enough.
    using Sites = std::function<void(bool is_for_grid, const std::function<void(const Point&)>& visit)>;

    // One time or none makes it steady. Without a loader, its field is set later.
    FieldData(Origin origin, std::vector<double> its_times, bool holds_values, Loader load);
    explicit FieldData(Origin origin) : FieldData(std::move(origin), {}, false, {}) {}

    // A field on the case's own cells.
    void set(std::shared_ptr<const Field> field);

    // Forgets the snapshots that a run up to `horizon` does not need, and looks at the others, one at a time. Throws
    // InputError if one does not cover the sites.
    void review(const Box& mesh, double horizon, const Sites& sites);

    // Until it has been reviewed, it throws InputError for a place that it does not cover.
    double value(const Point& place, double time) const override;
    Interval range(const Interval& time) const override;
    std::shared_ptr<const Data> stand_in() const override;
    std::int64_t checksum(double until) const override;

private:
    struct Summary {
        Interval range;
        // The largest since the snapshot before.
        double change;
        std::int64_t checksum;
    };

    const Field& snapshot(Index number) const;
    // Past the mesh's dimension, in the middle of the field.
    Point lifted(const Field& field, Point place) const;
    void refuse_uncovered(const Field& field, const Box& mesh, const Point& place, Index number) const;
    void summarise(const Field& field, const Field* before);

    Origin origin_;
    Loader load_;
    int dimension_ = 3;
    List<Summary> summaries_;
    // An even snapshot, and an odd one.
    mutable Array<std::pair<Index, std::shared_ptr<const Field>>, 2> held_{};
};

}  // namespace fluxmarch
