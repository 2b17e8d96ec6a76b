#pragma once

#include <set>

#include "host/case/value.hpp"
#include "host/data/case_cells.hpp"
#include "host/data/field_data.hpp"

// What formulas use before it can be put on the mesh, which is finished only after the boundary conditions.

namespace fluxmarch {

struct PlannedFile {
    std::string name;
    CaseData entry;
    // Null for a series.
    std::shared_ptr<FieldData> field{};
    // Rows that may be those of the mesh's cells, and why they are no grid, if they are not.
    std::optional<DataTable> table{};
    std::optional<InputError> grid_fault{};
};

struct PlannedRegion {
    Value table;
    std::optional<Expression> where{};
    // Of the mesh file.
    std::optional<List<Id>> cells{};
    std::set<std::string> used_keys{};
};

// Gives each cell the number of the region that holds it among these, from 1.
struct RegionChoice {
    std::string key;
    std::vector<std::size_t> regions;
    std::shared_ptr<FieldData> numbers;
};

// One over the volume in the cell of a point, and 0 in all others.
class PointDensity final : public Data {
public:
    PointDensity() {
        variables = Variables::only(Op::data);
        is_point = true;
    }

    Point centre{};
    double slack = 0;
    double density = 0;

    double value(const Point& place, double /*time*/) const override {
        return length(place - centre) <= slack ? density : 0;
    }
    Interval range(const Interval& /*time*/) const override { return {0, density}; }
};

struct PlannedPoint {
    Point place;
    Origin origin;

    std::shared_ptr<PointDensity> density;
};

struct DataPlan {
    explicit DataPlan(const Case& description) : cells(description) {}

    CaseCells cells;
    std::vector<PlannedFile> files;
    std::vector<PlannedRegion> regions;
    std::vector<RegionChoice> choices;
    // The tables under [source], which need the fields.
    Value point_tables;
    std::vector<PlannedPoint> points;
    // For each cell of a dual mesh, the largest cell of the file that it overlaps.
    List<Id> cells_of_file;
    std::optional<Origin> divergence_free;
    Origin exact_origin;
};

}  // namespace fluxmarch
