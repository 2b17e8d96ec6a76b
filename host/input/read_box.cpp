#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/input/table_readers.hpp"
#include "host/support/free_memory.hpp"

namespace fluxmarch {
namespace {

[[noreturn]] void refuse_cells(const Origin& origin, double count, double bytes) {
    throw InputError(origin, fmt::format("{} need at least {} of memory, and {} is free. Use fewer cells",
                                         counted(count, "cell"), bytes_text(bytes), bytes_text(free_memory())));
}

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
        refuse_cells(cells.origin, count, 8 * count);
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

std::string faces_key(int axis) { return fmt::format("faces_{}", axis_name(axis)); }

std::vector<double> faces_from(const Value& value, Index cells, const Reading& reading) {
    std::vector<double> faces;
    for (const Value& item : value.items) {
        faces.push_back(reading.formulas.number(item));
    }
    if (value.kind == Value::Kind::list) {
        reading.result.has_fixed_cells = true;
        return faces;
    }
    const Expression formula = reading.formulas.formula_of_s(value);
    if (const double bytes = 24 * static_cast<double>(cells); bytes > free_memory()) {
        refuse_cells(reading.result.cells_origin, static_cast<double>(cells), bytes);
    }
    for (Index face = 0; face <= cells; ++face) {
        faces.push_back(formula({{{static_cast<double>(face) / static_cast<double>(cells), 0, 0}}}));
    }
    return faces;
}

void read_faces(const Value& value, int axis, bool has_cells, const Reading& reading) {
    Box& box = reading.result.box;
    std::vector<double> faces = faces_from(value, box.cells[axis], reading);
    if (faces.size() < 2) {
        throw InputError(value.origin, fmt::format("this is {}. Give two faces or more", value.describe()));
    }
    const auto is_wrong = [](double low, double high) { return !(high - low > 1e-100 && high - low < 1e100); };
    if (const auto wrong = std::adjacent_find(faces.begin(), faces.end(), is_wrong); wrong != faces.end()) {
        throw InputError(value.origin,
                         fmt::format("face {} lies at {:g}, and the next at {:g}. Put each face above the one before",
                                     wrong - faces.begin() + 1, wrong[0], wrong[1]));
    }
    const auto cells = static_cast<Index>(faces.size()) - 1;
    if (has_cells && cells != box.cells[axis]) {
        reading.warnings.add(value.origin, fmt::format("these faces make {} cells, in place of the {} of mesh.cells",
                                                       cells, box.cells[axis]));
    }
    box.cells[axis] = cells;
    box.lower[axis] = faces.front();
    box.upper[axis] = faces.back();
    box.faces[axis] = std::make_shared<const std::vector<double>>(std::move(faces));
}

// Lists of faces along x and on stand in place of `cells`.
int axes_with_lists(const Section& section) {
    int axes = 0;
    for (int axis = 0; axis < 3; ++axis) {
        if (const Value* const faces = section.peek(faces_key(axis))) {
            axes = faces->kind == Value::Kind::list && axes == axis ? axis + 1 : -1;
        }
    }
    return axes;
}

}  // namespace

void read_box(Section& section, const Reading& reading) {
    Box& box = reading.result.box;
    const bool has_cells = section.has("cells") || axes_with_lists(section) <= 0;
    reading.result.cells_origin = section.origin(has_cells ? "cells" : "faces_x");
    if (has_cells) {
        read_cells(section.require("cells", "[64, 64]"), reading);
    } else {
        box.dimension = axes_with_lists(section);
    }
    bool has_even_axis = false;
    for (int axis = 0; axis < box.dimension; ++axis) {
        has_even_axis = has_even_axis || !section.has(faces_key(axis));
    }
    if (has_even_axis) {
        read_corner(section, "lower", box.lower, reading);
        read_corner(section, "upper", box.upper, reading);
    }
    for (int axis = 0; axis < box.dimension; ++axis) {
        if (const Value* const faces = section.take(faces_key(axis))) {
            read_faces(*faces, axis, has_cells, reading);
        }
    }
    check_extent(box, section.origin(section.has("upper") ? "upper" : "lower"));
}

}  // namespace fluxmarch
