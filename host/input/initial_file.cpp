#include "host/input/initial_file.hpp"

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/input/place_check.hpp"
#include "host/support/free_memory.hpp"
#include "host/text/csv_rows.hpp"
#include "host/text/open_input.hpp"

namespace fluxmarch {

namespace {

// Where rows are stored. A window that wraps round a short axis sees some cells twice, and stores them once.
class KeptCells {
public:
    KeptCells(const Case& description, const Box& window)
        : mesh_(description.mesh), whole_(description.box), window_(window) {
        for (int axis = 0; axis < 3; ++axis) {
            extent_[axis] = std::min(window.cells[axis], whole_.cells[axis]);
        }
    }

    Index count() const { return mesh_ ? mesh_->cells.count() : product(extent_); }

    std::optional<Index> place_of_row(Index row) const {
        if (mesh_) {
            return mesh_->places[row];
        }
        const Triple<Index> cell = wrapped(whole_.cell_at(row) + whole_.cells - window_.first_cell);
        return Block{{}, extent_}.holds(cell) ? std::optional(number_in(extent_, cell)) : std::nullopt;
    }

    Index place_of_cell(Index cell) const { return mesh_ ? cell : number_in(extent_, wrapped(window_.cell_at(cell))); }

private:
    Triple<Index> wrapped(const Triple<Index>& cell) const {
        return {{cell[0] % whole_.cells[0], cell[1] % whole_.cells[1], cell[2] % whole_.cells[2]}};
    }

    std::shared_ptr<const FaceMesh> mesh_;
    Box whole_;
    Box window_;
    Triple<Index> extent_{};
};

std::optional<InputError> wrong_sign_in(const std::vector<double>& row, int line, const Case& description) {
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        if (const Sign sign = description.initial[field].sign; !has_sign(row[field], sign)) {
            return InputError({description.initial_file, line, ""},
                              description.fields[field] + " " + complaint_about(true, sign));
        }
    }
    return std::nullopt;
}

// The fields of a cell lie together. Pages are touched only as rows come, so a short file is refused at once.
std::shared_ptr<List<double>> make_room(const Case& description, Index cells) {
    const double bytes = static_cast<double>(cells) * static_cast<double>(description.fields.size() * sizeof(double));
    if (bytes > free_memory()) {
        throw InputError(
            description.initial_file_origin,
            fmt::format("the data of {} need {} of memory, and {} is free. Use fewer cells, or a larger machine",
                        counted(static_cast<double>(cells), "cell"), bytes_text(bytes), bytes_text(free_memory())));
    }
    auto values = std::make_shared<List<double>>();
    values->reserve(static_cast<std::size_t>(cells) * description.fields.size());
    return values;
}

}  // namespace

std::vector<CellValues> read_initial_file(const Case& description, const Box& window) {
    const std::string& path = description.initial_file;
    const auto fields = static_cast<Index>(description.fields.size());
    const auto cells = static_cast<std::size_t>(description.cell_count());
    const KeptCells kept(description, window);
    const std::shared_ptr<List<double>> values = make_room(description, kept.count());

    Names axes{"x", "y", "z"};
    axes.resize(static_cast<std::size_t>(description.box.dimension));
    PlaceCheck places(description);
    std::optional<InputError> wrong_sign;
    Index number = 0;
    const auto take_row = [&](const std::vector<double>& row, int line) {
        places.add(number, row.data() + fields, line);
        if (!wrong_sign) {
            wrong_sign = wrong_sign_in(row, line, description);
        }
        if (const std::optional<Index> place = kept.place_of_row(number++)) {
            values->resize(std::max(values->size(), static_cast<std::size_t>((*place + 1) * fields)));
            std::copy_n(row.begin(), fields, values->begin() + *place * fields);
        }
    };

    const std::size_t rows = read_csv_rows(*open_input(path), path, description.fields, axes, cells, take_row);

    // A wrong count explains the other faults, so it comes first.
    if (rows != cells) {
        throw InputError(
            description.initial_file_origin,
            fmt::format("{} has {} of numbers, and the mesh has {}. Give one row for each cell", path,
                        counted(static_cast<double>(rows), "row"), counted(static_cast<double>(cells), "cell")));
    }
    places.refuse_misplaced_rows();
    if (wrong_sign) {
        throw InputError(*wrong_sign);
    }
    std::vector<CellValues> data;
    for (Index field = 0; field < fields; ++field) {
        data.emplace_back([=](Index cell) { return (*values)[kept.place_of_cell(cell) * fields + field]; });
    }
    return data;
}

std::vector<CellValues> read_initial_file_later(const Case& description) {
    const auto copy = std::make_shared<Case>(description);
    std::vector<CellValues> data;
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        data.emplace_back([=](Index cell) {
            if (copy->initial_data.empty()) {
                copy->initial_data = read_initial_file(*copy, copy->box);
            }
            return copy->initial_data[field](cell);
        });
    }
    return data;
}

}  // namespace fluxmarch
