#include <fmt/format.h>

#include "host/case/table_readers.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

void read_cells(const Value& cells, const Reading& reading) {
    Box& box = reading.result.box;
    const std::size_t axes = cells.kind == Value::Kind::list ? cells.items.size() : 1;
    if (axes < 1 || axes > 3) {
        throw InputError(cells.origin, fmt::format("this is {}. Give the number of cells along 1, 2 or 3 axes, such as "
                                                   "[64, 64]",
                                                   cells.describe()));
    }
    box.dimension = static_cast<int>(axes);
    double count = 1;
    int axis = 0;
    for (const Value& item : items_for_axes(cells, box.dimension)) {
        box.cells[axis] = reading.formulas.whole_number(item, 1);
        count *= static_cast<double>(box.cells[axis++]);
    }
    if (count > most_cells) {
        throw InputError(cells.origin,
                         fmt::format("{} need at least {} of memory, and {} is free. Use fewer cells",
                                     counted(count, "cell"), bytes_text(8 * count), bytes_text(free_memory())));
    }
}

void read_corner(Section& section, const std::string& key, Point& corner, const Reading& reading) {
    const int dimension = reading.result.box.dimension;
    const Value value =
        section.take_or(key, fmt::format("[{}]", fmt::join(corner.items, corner.items + dimension, ",")));
    int axis = 0;
    for (const Value& item : items_for_axes(value, dimension)) {
        corner[axis++] = reading.formulas.number(item);
    }
}

void check_extent(const Box& box, const Origin& origin) {
    for (int axis = 0; axis < box.dimension; ++axis) {
        if (box.upper[axis] <= box.lower[axis]) {
            throw InputError(origin, fmt::format("{} runs from {} to {}. Put upper above lower", axis_name(axis),
                                                 box.lower[axis], box.upper[axis]));
        }
        const double width = box.width(axis);
        const double farthest = std::max(std::abs(box.lower[axis]), std::abs(box.upper[axis]));
        if (width < 1e-100 || width > 1e100 || farthest + width / 4 == farthest) {
            throw InputError(origin,
                             fmt::format("cells {:g} wide at {} = {:g} are beyond double precision. Move or rescale "
                                         "the box",
                                         width, axis_name(axis), farthest));
        }
    }
}

}  // namespace

void read_mesh(const Value& table, const Reading& reading) {
    Section section = reading.section(table, {"cells", "lower", "upper"});
    Box& box = reading.result.box;
    read_cells(section.require("cells", "[64, 64]"), reading);
    reading.result.cells_origin = section.origin("cells");
    read_corner(section, "lower", box.lower, reading);
    read_corner(section, "upper", box.upper, reading);
    check_extent(box, section.origin(section.has("upper") ? "upper" : "lower"));
}

}  // namespace fluxmarch
