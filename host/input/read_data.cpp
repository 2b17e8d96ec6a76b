#include <sstream>

#include <fmt/format.h>

#include "host/data/table_data.hpp"
#include "host/data/vtk_field.hpp"
#include "host/domain/faces.hpp"
#include "host/formula/tokens.hpp"
#include "host/input/given_arrays.hpp"
#include "host/input/input_file.hpp"
#include "host/input/table_readers.hpp"
#include "host/mesh/foreign_formats.hpp"
#include "host/vtk/data_set.hpp"

// The tables under [data].

namespace fluxmarch {
namespace {

void refuse_name_of_data(const Value& table, const Value& constants) {
    if (!is_name(table.name)) {
        throw InputError(table.origin,
                         "a formula could not use this name. Use letters, digits and _, and start with a letter");
    }
    if (built_in_names().count(table.name) > 0 || is_function_name(table.name) ||
        constants.find(table.name) != nullptr) {
        throw InputError(
            table.origin,
            "formulas already have this name. Choose another, and name the file's column with column = \"" +
                table.name + "\"");
    }
}

DataColumn read_column(Section& section, const std::string& name) {
    DataColumn column{text_of(section.take_or("column", toml_string(name))), {}};
    if (const Value* const component = section.take("component")) {
        if (component->kind != Value::Kind::integer || component->integer < 0 || component->integer > 999) {
            throw InputError(
                component->origin,
                fmt::format("this is {}. Give a whole number, with 0 for the first component", component->describe()));
        }
        column.component = static_cast<int>(component->integer);
    }
    return column;
}

bool holds_each_value(Section& section) { return section.choose("interpolation", {"linear", "step"}) == 1; }

void plan_vtk(PlannedFile& file, const std::string& bytes, const std::string& path, const DataColumn& column,
              bool is_stepwise) {
    const auto reader = std::make_shared<VtkFieldReader>(column);
    std::vector<double> times;
    FieldData::Loader load;
    if (is_vtk_collection(bytes)) {
        const std::vector<VtkSnapshot> snapshots = read_vtk_collection(bytes, path);
        std::transform(snapshots.begin(), snapshots.end(), std::back_inserter(times), std::mem_fn(&VtkSnapshot::time));
        load = [reader, snapshots](Index number) {
            const std::string& its_path = snapshots.data()[number].path;
            return reader->read(read_vtk_bytes(its_path), its_path);
        };
    } else {
        load = [field = reader->read(bytes, path)](Index /*number*/) { return field; };
    }
    file.field = std::make_shared<FieldData>(file.entry.origin, std::move(times), is_stepwise, std::move(load));
}

void plan_table(PlannedFile& file, DataTable table, bool is_stepwise, Warnings& warnings) {
    if (!table.has_places() && !table.times.empty()) {
        file.entry.data = series_of(table, is_stepwise, warnings);
        return;
    }
    const bool is_steady =
        std::adjacent_find(table.times.begin(), table.times.end(), std::not_equal_to<>()) == table.times.end();
    GridsInTime grids;
    try {
        grids = table.has_places() ? grids_of(table) : GridsInTime{};
    } catch (const InputError& fault) {
        if (!is_steady) {
            throw InputError(std::string(fault.what()) + ". Give one row for each point of a grid at each time");
        }
        file.grid_fault = fault;
    }
    const FieldData::Loader load = [fields = grids.fields](Index number) { return fields.data()[number]; };
    file.field =
        std::make_shared<FieldData>(file.entry.origin, grids.times, is_stepwise, grids.fields.empty() ? nullptr : load);
    if (is_steady) {
        file.table = std::move(table);
    }
}

void plan_file(PlannedFile& file, Section& section, const Case& description, Warnings& warnings) {
    const std::optional<std::string_view> shipped = take_shipped(section, description, "data", shipped_data());
    file.entry.file = shipped ? section.peek("file")->text : take_input(section, description, warnings);
    const std::string& path = file.entry.file;
    const DataColumn column = read_column(section, file.name);
    const bool is_stepwise = holds_each_value(section);
    const std::string bytes = shipped ? std::string(*shipped) : read_vtk_bytes(path);
    if (bytes.empty()) {
        throw InputError({path, 0, ""}, "the file is empty. Save it again");
    }
    if (is_vtk_xml(bytes)) {
        plan_vtk(file, bytes, path, column, is_stepwise);
        return;
    }
    std::istringstream text(bytes);
    DataTable rows;
    try {
        rows = read_table(text, path, column, warnings);
    } catch (const InputError&) {
        refuse_foreign_mesh(std::string_view(bytes).substr(0, 1 << 16), path);
        throw;
    }
    plan_table(file, std::move(rows), is_stepwise, warnings);
}

PlannedFile read_data_file(const Value& table, const Case& description, Value& record, Warnings& warnings) {
    if (table.kind != Value::Kind::table) {
        throw InputError(
            table.origin,
            "data need a table of their own. Write [data.NAME], and below it a line such as file = \"gauge.csv\"");
    }
    Section section(table, {"file", "column", "component", "interpolation"}, table_in(record, table.name));
    if (!section.has("file")) {
        section.require("file", "\"gauge.csv\"");
    }
    PlannedFile file{table.name, {table.origin, "", nullptr}};
    file.entry.array = section.peek("file")->array;
    if (file.entry.array) {
        section.take("file");
        plan_table(file, table_of(*file.entry.array, table.origin), holds_each_value(section), warnings);
    } else {
        plan_file(file, section, description, warnings);
    }
    file.entry.data = file.field ? file.field : file.entry.data;
    if (holds_each_value(section) && !file.entry.data->variables.has(Op::t)) {
        warnings.add(section.origin("interpolation"), "this key has no effect, since these data do not change in time");
    }
    return file;
}

void place_rows(PlannedFile& file, const Reading& reading) {
    const DataTable& table = *file.table;
    if (file.entry.array && !table.has_places()) {
        refuse_other_shape(*file.entry.array, reading.result, file.entry.origin,
                           ". To serve any mesh, give it under data with its coordinates");
    }
    const bool is_grid = table.has_places() && !file.grid_fault;
    if (std::shared_ptr<const Field> field = reading.data.cells.field_of(table, is_grid ? 0.02 : 0.5)) {
        file.field->set(std::move(field));
        return;
    }
    const std::string cells = counted(static_cast<double>(reading.result.cell_count()), "cell");
    if (file.grid_fault) {
        throw InputError(
            fmt::format("{}. Give one row for each point of a grid, or one at the centre of each of the mesh's {}",
                        file.grid_fault->what(), cells));
    }
    if (!is_grid) {
        throw InputError({table.source, 0, ""},
                         fmt::format("the file has {}, and the mesh has {}. Give one row for each cell, a column t for "
                                     "a series, or columns x, y and z for a grid",
                                     counted(table.values.count(), "row"), cells));
    }
}

// The last row of a stepwise series holds for as long as the one before it.
void refuse_short_times(CaseData& entry, double horizon) {
    const std::vector<double>& times = entry.data->times;
    if (times.empty()) {
        return;
    }
    const double last =
        times.back() + (entry.data->is_stepwise && times.size() > 1 ? times.back() - times.end()[-2] : 0);
    const double slack = 1e-7 * (last - times.front());
    entry.last_time = last + slack;
    if (times.front() > slack || entry.last_time < horizon) {
        throw InputError(
            entry.origin,
            fmt::format(
                "the data span t from {:.9g} to {:.9g}, and the run from 0{}. Give data for all of it, in its units",
                times.front(), last, horizon > 0 ? fmt::format(" to {:.9g}", horizon) : " on"));
    }
}

bool uses(const BoundaryCondition& condition, const std::shared_ptr<const Data>& data) {
    return std::any_of(condition.fields.begin(), condition.fields.end(), [&](const FieldBoundary& field) {
        const auto all = Expression::apply(Op::add, {field.value.expression, field.coefficient.expression}).all_data();
        return std::count(all.begin(), all.end(), data) > 0;
    });
}

FieldData::Sites sites_of(const Case& description, const std::shared_ptr<const Data>& data, bool is_in_cells) {
    return [&description, data, is_in_cells](bool is_for_grid, const std::function<void(const Point&)>& visit) {
        const Index last = description.cell_count() - 1;
        const Index stride = is_for_grid && !description.mesh ? std::max<Index>(last, 1) : 1;
        for (Index cell = 0; cell <= last && is_in_cells; cell += stride) {
            visit(description.stored_centre(cell));
        }
        std::vector<bool> is_user;
        for (const BoundaryCondition& condition : description.boundaries) {
            is_user.push_back(uses(condition, data));
        }
        if (!is_in_cells) {
            for_each_boundary_face(description,
                                   [&](const CaseFace& face) { is_user[face.patch] ? visit(face.centre) : void(); });
        }
    };
}

void place_file(PlannedFile& file, const Reading& reading) {
    Case& result = reading.result;
    if (std::count(result.fields.begin(), result.fields.end(), file.name) > 0) {
        throw InputError(
            file.entry.origin,
            "this equation has a field of this name. Choose another, and name the file's column with column = \"" +
                file.name + "\"");
    }
    const Names& keys = reading.formulas.keys_that_use(*file.entry.data);
    if (keys.empty()) {
        reading.warnings.add(file.entry.origin, "these data have no effect, since no formula uses their name");
        return;
    }
    const auto all_are_under = [&](const Names& tables) {
        return std::all_of(keys.begin(), keys.end(), [&](const std::string& key) {
            const bool is_initial = key.rfind("region.", 0) == 0 && key.substr(key.rfind('.')) == ".initial";
            return std::count(tables.begin(), tables.end(), is_initial ? "initial" : key.substr(0, key.find('.'))) > 0;
        });
    };
    const bool only_starts = all_are_under({"initial"});
    refuse_short_times(file.entry, only_starts
                                       ? 0
                                       : result.time.end.value_or(result.time.dt.value_or(0) *
                                                                  static_cast<double>(result.time.steps.value_or(0))));
    file.entry.last_time = only_starts ? HUGE_VAL : file.entry.last_time;
    file.entry.shapes_equation = !all_are_under({"initial", "exact", "boundary"});
    if (file.table) {
        place_rows(file, reading);
        file.table.reset();
    }
    if (file.field) {
        file.field->review(result.box, only_starts ? 0 : result.time.end.value_or(HUGE_VAL),
                           sites_of(result, file.entry.data, !all_are_under({"boundary", "mesh"})));
    }
    result.data.push_back(file.entry);
}

}  // namespace

Scope read_data(const Value& table, const Value& constants, const Case& description, DataPlan& plan, Value& record,
                Warnings& warnings) {
    Scope names;
    for (const Value& entry : table.items) {
        if (entry.kind == Value::Kind::table) {
            refuse_name_of_data(entry, constants);
        }
        names[entry.name] = Expression::of_data(
            plan.files.emplace_back(read_data_file(entry, description, record, warnings)).entry.data);
    }
    return names;
}

void place_data(const Reading& reading) {
    for (PlannedFile& file : reading.data.files) {
        place_file(file, reading);
    }
}

}  // namespace fluxmarch
