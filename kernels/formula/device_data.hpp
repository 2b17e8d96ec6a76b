#pragma once

#include <functional>
#include <optional>

#include "kernels/model/box.hpp"
#include "kernels/model/list.hpp"
#include "kernels/numerics/formula/program.hpp"
#include "kernels/portable/device_array.hpp"
#include "kernels/portable/instant.hpp"
#include "kernels/portable/ranges.hpp"

// The data of one formula at its sites. Of a series of fields only the two snapshots around the time are kept.

namespace fluxmarch {

struct DataSites {
    Index count = 0;
    // It is called only while the marcher is set up.
    std::function<Point(Index site)> place{};
};

struct DataValues {
    const double* values = nullptr;
    Index sites = 0;

    FLUXMARCH_INLINE const double* of(const Instruction& load) const {
        return values + static_cast<Index>(load.number) * sites;
    }
};

class DeviceData {
public:
    DeviceData(const Executor& executor, const Formula& formula, const DataSites& sites);

    // Brings the values, and the series among these instructions, to a time. If any changes, the host must know that.
    // With `sites`, the others may stay behind.
    void move_to(Instant instant, const DeviceArray<Instruction>& instructions,
                 const std::optional<IndexRange>& sites = {}) const;

    DataValues view() const { return {values_.data(), sites_}; }

private:
    struct Snapshot {
        Index number = -1;
        DeviceArray<double> values{};
    };

    struct Changing {
        std::shared_ptr<const DataField> field;
        double* values;
        // An even snapshot, and an odd one.
        Array<Snapshot, 2> held{};
    };

    void upload(const DataField& field, const DataField::Places& places, double time, double* target) const;
    const double* snapshot(Changing& data, Index number) const;

    Executor executor_;
    Index sites_;
    DeviceArray<double> values_;
    std::vector<SeriesUse> series_;
    DataField::Places places_;
    mutable std::vector<Instruction> instructions_;
    mutable std::vector<Changing> changing_;
    mutable double time_ = NAN;
};

}  // namespace fluxmarch
