#pragma once

#include <istream>
#include <optional>

#include "host/support/errors.hpp"
#include "kernels/model/box.hpp"
#include "kernels/model/list.hpp"

// One column of a CSV file, with the times and places of its rows.

namespace fluxmarch {

// Where the values are in a file.
struct DataColumn {
    std::string name;
    std::optional<int> component;
};

struct DataTable {
    std::string source;
    List<double> values;
    List<int> lines;
    // Each is empty if the file has no such column. Dates are seconds.
    List<double> times;
    Triple<List<double>> coordinates;

    bool has_places() const { return !coordinates[0].empty() || !coordinates[1].empty() || !coordinates[2].empty(); }
    Origin origin_of(Index row) const { return {source, lines[row], ""}; }
};

// Throws InputError.
DataTable read_table(std::istream& file, const std::string& source, const DataColumn& column, Warnings& warnings);

}  // namespace fluxmarch
