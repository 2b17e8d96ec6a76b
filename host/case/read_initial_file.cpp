// A first state from a CSV file.
#include <fmt/format.h>

#include "host/case/table_readers.hpp"
#include "host/support/free_memory.hpp"
#include "host/support/read_file.hpp"
#include "host/text/csv_columns.hpp"

namespace fluxmarch {

namespace {

const Names coordinate_names{"x", "y", "z"};

// The most that rounding to a few decimals can have moved these numbers.
double rounding_of(const std::vector<double>& numbers) {
    for (double unit = 1; unit > 1e-7; unit /= 10) {
        if (std::all_of(numbers.begin(), numbers.end(),
                        [=](double number) { return std::abs(std::remainder(number, unit)) < 1e-6 * unit; })) {
            return unit / 2;
        }
    }
    return 0;
}

double reach_of_cell(const Case& description, Index cell, int axis) {
    const Box& box = description.box;
    if (!description.mesh) {
        return box.width(axis, box.cell_at(cell)[axis]) / 2;
    }
    return box.dimension == 1 ? (box.upper[0] - box.lower[0]) / static_cast<double>(description.cell_count())
                              : std::pow(description.volume(cell), 1.0 / box.dimension);
}

// Sorted rows, or those of another mesh, would otherwise pass. Rounded places do.
void refuse_misplaced_rows(const CsvColumns& table, const std::string& path, const Case& description) {
    const Box& box = description.box;
    for (int axis = 0; axis < box.dimension; ++axis) {
        const std::vector<double>& places = table.values.data()[static_cast<int>(description.fields.size()) + axis];
        const double rounding = rounding_of(places);
        for (std::size_t row = 0; row < places.size(); ++row) {
            const Point centre = description.centre(static_cast<Index>(row));
            const double margin = reach_of_cell(description, static_cast<Index>(row), axis) +
                                  std::max(rounding, 1e-4 * std::abs(centre[axis]));
            if (std::abs(places[row] - centre[axis]) > margin) {
                throw InputError({path, table.lines[row], ""},
                                 fmt::format("this row has {0} = {1:g}, but its cell lies at {2}. Put the rows in the "
                                             "mesh's own order, x fastest on "
                                             "a box, or remove the column {0}",
                                             axis_name(axis), places[row], point_text(centre, box.dimension)));
            }
        }
    }
}

void refuse_wrong_signs(const CsvColumns& table, const std::string& path, const Case& description) {
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        for (std::size_t row = 0; row < table.rows && sign_of_field(description, field) == Sign::positive; ++row) {
            if (table.values[field][row] <= 0) {
                throw InputError({path, table.lines[row], ""},
                                 description.fields[field] + " " + complaint_about(true, Sign::positive));
            }
        }
    }
}

}  // namespace

void read_initial_file(const Origin& origin, Case& description) {
    const std::string& path = description.initial_file;
    const auto cells = static_cast<std::size_t>(description.cell_count());
    // A number of two bytes takes eight, and its row's line four more.
    const auto limit = static_cast<std::size_t>(free_memory() / 16);
    CsvColumns table =
        read_csv_columns(read_file(path, limit, "a table, with the memory that is free,"), path, description.fields,
                         {coordinate_names.begin(), coordinate_names.begin() + description.box.dimension}, cells);
    if (table.rows != cells) {
        throw InputError(origin, fmt::format("{} has {} of numbers, and the mesh has {}. Give one row for each cell",
                                             path, counted(static_cast<double>(table.rows), "row"),
                                             counted(static_cast<double>(cells), "cell")));
    }
    refuse_misplaced_rows(table, path, description);
    refuse_wrong_signs(table, path, description);
    table.values.resize(description.fields.size());
    for (std::size_t field = 0; field < table.values.size(); ++field) {
        description.initial.push_back({0.0, sign_of_field(description, field)});
        const std::vector<double> rows = description.mesh ? table.values[field] : std::vector<double>{};
        for (std::size_t row = 0; row < rows.size(); ++row) {
            table.values[field].data()[description.mesh->places.data()[row]] = rows[row];
        }
    }
    description.initial_data = [values =
                                    std::make_shared<const std::vector<std::vector<double>>>(std::move(table.values))](
                                   int field, Index cell) { return values->data()[field].data()[cell]; };
}

}  // namespace fluxmarch
