#pragma once

#include "host/case/case.hpp"
#include "host/data/field.hpp"
#include "host/data/table.hpp"

// Data on a case's own cells, which count as in CellValues. Its mesh must be finished by the first call.

namespace fluxmarch {

class CaseCells {
public:
    explicit CaseCells(const Case& description) : case_(description) {}

    // Of an unstructured mesh.
    const std::shared_ptr<const CellLocator>& locator() const;
    // A point on a boundary counts, and so does one that is `slack` diameters of a cell outside.
    std::optional<Index> cell_at(const Point& place, double slack = 1e-9) const;
    // Zeros for all cells. Throws InputError if memory is short.
    List<double> room_for_values(const Origin& origin) const;
    std::shared_ptr<const Field> field_of(List<double> values, bool are_labels = false) const;

    // Null unless the table has one row for each cell. Rows with places may come in any order, and must lie within
    // `share` of a cell's width from its centre.
    std::shared_ptr<const Field> field_of(const DataTable& table, double share) const;

private:
    const Case& case_;
    mutable std::shared_ptr<const CellLocator> locator_;
};

}  // namespace fluxmarch
