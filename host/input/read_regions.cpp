#include <numeric>

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/input/table_readers.hpp"
#include "host/text/spelling.hpp"

// The tables under [region].

namespace fluxmarch {
namespace {

const CellGroup* group_named(const std::string& name, const Reading& reading, Names& names) {
    if (!reading.plan.connected) {
        return nullptr;
    }
    const std::vector<CellGroup>& groups = reading.plan.connected->regions;
    std::transform(groups.begin(), groups.end(), std::back_inserter(names), std::mem_fn(&CellGroup::name));
    if (const std::optional<std::size_t> found = find_name(name, names)) {
        return &groups[*found];
    }
    const auto numbered =
        std::find_if(groups.begin(), groups.end(), [&](const CellGroup& group) { return group.number == name; });
    return numbered != groups.end() ? &*numbered : nullptr;
}

PlannedRegion read_region(const Value& table, const Reading& reading) {
    if (table.kind != Value::Kind::table) {
        throw InputError(
            table.origin,
            "a region needs a table of its own. Write [region.NAME], and below it a line such as diffusivity = 0.1");
    }
    Section section(table, {"where", "diffusivity", "diffusivity_tensor", "density", "source", "initial"},
                    table_in(reading.record, table.name));
    section.refuse_both("diffusivity", "diffusivity_tensor");
    for (const Value& entry : table.items) {
        section.take(entry.name);
    }
    PlannedRegion region{table, {}, {}, {"where"}};
    Names names;
    if (const CellGroup* const group = group_named(table.name, reading, names)) {
        region.cells = group->cells;
    }
    if (const Value* const where = section.peek("where")) {
        region.where = reading.formulas.expression(*where, Depends::on_place);
    } else if (!region.cells) {
        throw InputError(
            table.origin,
            fmt::format("the mesh has no region of this name. {} cells with a line such as where = \"x < 0.5\"",
                        names.empty() ? "Pick" : suggest(table.name, names) + ", or pick"));
    }
    return region;
}

// The line of the only one that can turn out bad, or else that of the first with the keys of all.
Origin origin_of_choice(const FieldFormulas& branches, const Case& description) {
    FieldFormulas varying;
    std::copy_if(branches.begin(), branches.end(), std::back_inserter(varying),
                 [](const CaseFormula& branch) { return !branch.expression.is_constant(); });
    Origin origin = description.origin_of((varying.empty() ? branches : varying).front());
    for (std::size_t other = 1; other < std::min<std::size_t>(varying.size(), 4); ++other) {
        origin.key += " or " + description.origin_of(varying[other]).key;
    }
    return origin;
}

Expression plan_choice(const std::string& key, const std::vector<std::size_t>& regions, DataPlan& plan) {
    const auto known = std::find_if(plan.choices.begin(), plan.choices.end(),
                                    [&](const RegionChoice& choice) { return choice.key == key; });
    if (known == plan.choices.end()) {
        return Expression::of_data(
            plan.choices
                .emplace_back(
                    RegionChoice{key, regions, std::make_shared<FieldData>(plan.regions[regions.front()].table.origin)})
                .numbers);
    }
    return Expression::of_data(known->numbers);
}

std::vector<bool> cells_of_region(const PlannedRegion& region, const Reading& reading) {
    const Case& description = reading.result;
    const List<Id>& of_file = reading.data.cells_of_file;
    const std::set<Id> listed =
        region.cells && !of_file.empty() ? std::set<Id>(region.cells->begin(), region.cells->end()) : std::set<Id>{};
    std::vector<bool> holds(static_cast<std::size_t>(description.cell_count()), !region.cells);
    for (Id entry = 0; region.cells && entry < (of_file.empty() ? *region.cells : of_file).count(); ++entry) {
        holds[static_cast<std::size_t>(of_file.empty() ? (*region.cells)[entry] : entry)] =
            of_file.empty() || listed.count(of_file[entry]) > 0;
    }
    for (std::size_t cell = 0; cell < holds.size() && region.where; ++cell) {
        const Point centre = description.stored_centre(static_cast<Index>(cell));
        const double truth = holds[cell] ? (*region.where)({centre}) : 0;
        if (!std::isfinite(truth)) {
            throw InputError(
                region.table.origin,
                "where " + complaint_about(false, Sign::any, " at " + point_text(centre, description.box.dimension)));
        }
        holds[cell] = truth != 0;
    }
    if (std::count(holds.begin(), holds.end(), true) == 0) {
        reading.warnings.add(region.table.origin, "this region has no effect, since it holds the centre of no cell");
    }
    return holds;
}

// It has no key, and takes the first region where they overlap.
const std::string choice_of_frames;

}  // namespace

void read_regions(const Value& table, const Reading& reading) {
    constexpr std::size_t most_regions = 255;
    if (table.items.size() > most_regions) {
        throw InputError(
            table.origin,
            fmt::format("there are {} regions, and the limit is {}. Give the values of the cells under [data]",
                        table.items.size(), most_regions));
    }
    for (const Value& entry : table.items) {
        reading.data.regions.push_back(read_region(entry, reading));
    }
}

FieldFormulas merge_regions(const std::string& key, const FieldFormulas& formulas, const RegionReader& read,
                            const Reading& reading) {
    std::vector<std::size_t> regions;
    std::vector<FieldFormulas> own;
    for (std::size_t region = 0; region < reading.data.regions.size(); ++region) {
        if (std::optional<FieldFormulas> given = read(reading.data.regions[region])) {
            regions.push_back(region);
            own.push_back(std::move(*given));
        }
    }
    if (regions.empty()) {
        return formulas;
    }
    const Expression number = plan_choice(key, regions, reading.data);
    // Fields that share all their entries still share one formula.
    std::map<std::vector<int>, CaseFormula> known;
    FieldFormulas merged;
    for (std::size_t field = 0; field < formulas.size(); ++field) {
        FieldFormulas branches{formulas[field]};
        std::vector<int> ids{formulas[field].id};
        Expression whole = formulas[field].expression;
        for (const FieldFormulas& of_region : own) {
            try {
                whole = Expression::apply(Op::select,
                                          {Expression::apply(Op::equal, {number, static_cast<double>(branches.size())}),
                                           of_region[field].expression, whole});
            } catch (const FormulaError& error) {
                throw InputError(reading.result.origin_of(of_region[field]),
                                 std::string("with those of the other regions, ") + error.what());
            }
            branches.push_back(of_region[field]);
            ids.push_back(of_region[field].id);
        }
        if (known.count(ids) == 0) {
            known[ids] =
                reading.formulas.entered(whole, formulas[field].sign, origin_of_choice(branches, reading.result));
        }
        merged.push_back(known[ids]);
    }
    return merged;
}

FieldFormulas with_regions(const std::string& key, const FieldFormulas& formulas,
                           const std::function<FieldFormulas(const Value&)>& read, const Reading& reading) {
    const auto read_key = [&](PlannedRegion& region) {
        region.used_keys.insert(key);
        const Value* const value = region.table.find(key);
        return value != nullptr ? std::optional(read(*value)) : std::nullopt;
    };
    return merge_regions(key, formulas, read_key, reading);
}

Expression region_numbers(const Reading& reading) {
    std::vector<std::size_t> all(reading.data.regions.size());
    std::iota(all.begin(), all.end(), 0);
    return plan_choice(choice_of_frames, all, reading.data);
}

void place_regions(const Reading& reading) {
    const DataPlan& plan = reading.data;
    Case& result = reading.result;
    std::vector<std::vector<bool>> holds;
    for (const PlannedRegion& region : plan.regions) {
        plan.cells.room_for_values(region.table.origin);
        holds.push_back(cells_of_region(region, reading));
        for (const Value& entry : region.table.items) {
            if (region.used_keys.count(entry.name) == 0) {
                reading.warnings.add(
                    entry.origin, fmt::format("this key has no effect with type = \"{}\"", result.equation.info.name));
            }
        }
    }
    for (const auto& [key, regions, numbers] : plan.choices) {
        List<double> values = plan.cells.room_for_values(plan.regions.front().table.origin);
        for (std::size_t place = regions.size(); place-- > 0;) {
            for (Id cell = 0; cell < values.count(); ++cell) {
                const bool is_held = holds[regions[place]][static_cast<std::size_t>(cell)];
                if (is_held && values[cell] > 0 && key != choice_of_frames) {
                    throw InputError(
                        plan.regions[regions[static_cast<std::size_t>(values[cell]) - 1]].table.origin,
                        fmt::format(
                            "the cell at {} gets its {} both here and from {}. Narrow one of the two with where",
                            point_text(result.stored_centre(cell), result.box.dimension), key,
                            plan.regions[regions[place]].table.origin.key));
                }
                values[cell] = is_held ? static_cast<double>(place + 1) : values[cell];
            }
        }
        numbers->set(plan.cells.field_of(std::move(values), true));
        if (key != choice_of_frames && key != "initial") {
            result.data.push_back({{result.source, 0, "the regions of " + key}, "", numbers});
        }
    }
}

}  // namespace fluxmarch
