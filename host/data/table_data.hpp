#pragma once

#include "host/data/field.hpp"
#include "host/data/series.hpp"
#include "host/data/table.hpp"

// What the rows of a table are. Every function throws InputError.

namespace fluxmarch {

// For a table with times and no places.
std::shared_ptr<TimeSeries> series_of(const DataTable& table, bool is_stepwise, Warnings& warnings);

struct GridsInTime {
    // Empty for a table without them.
    std::vector<double> times;
    std::vector<std::shared_ptr<const Field>> fields;
};

// For a table with places.
GridsInTime grids_of(const DataTable& table);

}  // namespace fluxmarch
