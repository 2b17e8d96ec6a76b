#include <algorithm>
#include <limits>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/domain/mesh_patches.hpp"
#include "host/formula/derivative.hpp"
#include "host/formula/factors.hpp"
#include "host/input/table_readers.hpp"
#include "host/mesh/sides.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_conditions = std::numeric_limits<PatchNumber>::max();

Names boundary_names(const Reading& reading) {
    if (!reading.plan.connected) {
        return side_names(reading.result.box.dimension);
    }
    Names names;
    for (const BoundaryGroup& group : reading.plan.connected->groups) {
        if (!group.boundary_faces.empty()) {
            names.push_back(group.name);
        }
    }
    return names;
}

// A condition with `where` may have any name, so that is taken as it is.
std::string name_of_condition(const Value& table, const Reading& reading) {
    Names names = boundary_names(reading);
    names.emplace_back(BoundaryCondition::default_name);
    const std::optional<std::size_t> found =
        table.find("where") == nullptr ? find_name(table.name, names) : std::nullopt;
    return found ? names[*found] : table.name;
}

void read_faces(Section& section, BoundaryCondition& condition, const Reading& reading) {
    const Names sides = side_names(reading.result.box.dimension);
    if (const auto found = std::find(sides.begin(), sides.end(), condition.name); found != sides.end()) {
        condition.side = static_cast<int>(found - sides.begin());
    }
    const BoundaryGroup* const group =
        reading.plan.connected ? find_group(*reading.plan.connected, condition.name) : nullptr;
    const bool is_known =
        reading.plan.connected ? group != nullptr && !group->boundary_faces.empty() : condition.side.has_value();
    if (const Value* const where = section.take("where")) {
        condition.where = reading.formulas.expression(*where, Depends::on_place);
    } else if (!is_known && condition.name != BoundaryCondition::default_name) {
        Names names = boundary_names(reading);
        names.emplace_back(BoundaryCondition::default_name);
        throw InputError(section.origin(), fmt::format("{}. {}, or pick faces with a line such as where = \"x < 0.5\"",
                                                       group != nullptr ? "this group lies inside the domain"
                                                                        : "the mesh has no boundary of this name",
                                                       suggest(condition.name, names)));
    }
}

Names boundary_types(const EquationInfo& info) {
    Names names{"periodic", "dirichlet", "neumann", "flux", "robin", "symmetry", "outflow"};
    names.insert(names.end(), info.outlet_name.empty() ? 0 : 1, info.outlet_name);
    return names;
}

void read_types(Section& section, BoundaryCondition& condition, const Case& description) {
    const Value* const list = section.peek("type");
    if (list == nullptr || list->kind != Value::Kind::list) {
        const auto kind = static_cast<BoundaryKind>(
            section.require_choice("type", boundary_types(description.equation.info), "dirichlet"));
        condition.fields.assign(description.fields.size(), {kind, {}, {}});
        return;
    }
    if (description.equation.has_velocity()) {
        throw InputError(list->origin, "the fields of this equation share one type. Write it without brackets");
    }
    for (const Value& item : items_for_fields(*section.take("type"), description.fields, true)) {
        condition.fields.push_back(
            {static_cast<BoundaryKind>(choice_of(item, boundary_types(description.equation.info))), {}, {}});
    }
}

void refuse_unfit_types(const BoundaryCondition& condition, const Origin& origin, const Equation& equation) {
    const EquationInfo& info = equation.info;
    if (condition.has(BoundaryKind::periodic) && !condition.has_only(BoundaryKind::periodic)) {
        throw InputError(
            origin,
            R"(a boundary is periodic for all fields or for none. Write type = "periodic", or take it out of the list)");
    }
    if (info.has_primitive_form && !info.takes_diffusivity &&
        (condition.has(BoundaryKind::neumann) || condition.has(BoundaryKind::flux) ||
         condition.has(BoundaryKind::robin))) {
        throw InputError(
            origin,
            fmt::format("a {} system cannot take this condition. Use dirichlet for an inflow, "
                        "outflow{}, symmetry for a wall, or periodic",
                        info.name, info.outlet_name.empty() ? "" : " or " + info.outlet_name + " for an outlet"));
    }
    if (info.is_system && !equation.has_velocity() && condition.has_only(BoundaryKind::symmetry)) {
        throw InputError(origin,
                         "a wall reverses a velocity, and this system does not say which of its fields are one. Give "
                         R"(a type for each field, such as type = ["symmetry", "dirichlet"] with value = [0, 0], )"
                         "where only the component across the wall is dirichlet");
    }
}

void read_outlet(Section& section, BoundaryCondition& condition, const Reading& reading) {
    const EquationInfo& info = reading.result.equation.info;
    const Value& value = lone_item(section.require("value", "1"));
    if (value.kind == Value::Kind::list) {
        throw InputError(value.origin, fmt::format("this is {}, and an outlet takes only its {}. Give one value",
                                                   value.describe(), info.outlet_name));
    }
    condition.fields.data()[info.outlet_field].value =
        reading.formulas.formula(value, Depends::on_place_and_time, info.fields.data()[info.outlet_field].sign);
}

void read_values(Section& section, BoundaryCondition& condition, const Reading& reading) {
    const bool has_backflow_values = condition.has_only(BoundaryKind::outflow) && section.has("value");
    const bool may_follow = condition.has(BoundaryKind::flux) || condition.has(BoundaryKind::robin);
    FieldListRules values{FieldListRole::state, may_follow ? Depends::on_all : Depends::on_place_and_time};
    FieldListRules coefficients{FieldListRole::coefficient, Depends::on_all};
    for (FieldBoundary& field : condition.fields) {
        field.kind = has_backflow_values ? BoundaryKind::outflow_with_value : field.kind;
        values.is_needed.push_back(field.gives_value() || field.kind == BoundaryKind::flux ||
                                   field.kind == BoundaryKind::neumann);
        coefficients.is_needed.push_back(field.kind == BoundaryKind::robin);
    }
    const auto read = [&](const Value& value, const FieldListRules& rules, CaseFormula FieldBoundary::*part) {
        auto field = condition.fields.begin();
        for (const CaseFormula& formula : read_field_list(value, rules, reading)) {
            (*field++).*part = formula;
        }
    };
    const Names& names = reading.result.fields;
    if (has_backflow_values || condition.has(BoundaryKind::dirichlet) || condition.has(BoundaryKind::flux) ||
        condition.has(BoundaryKind::robin)) {
        read(section.require("value", names.size() > 1 ? fmt::format("[{}]", fmt::join(names, ", ")) : "0"), values,
             &FieldBoundary::value);
    } else if (condition.has(BoundaryKind::neumann)) {
        read(section.take_or("value", "0"), values, &FieldBoundary::value);
    }
    const Value* const given = section.peek("value");
    for (std::size_t field = 0; given != nullptr && given->items.size() == names.size() && field < names.size();
         ++field) {
        if (const Value& item = given->items[field];
            condition.fields[field].kind == BoundaryKind::outflow && !(item.is_number() && item.real == 0)) {
            reading.warnings.add(item.origin,
                                 fmt::format("the value of {} has no effect, since outflow takes one only if "
                                             "it is the type of all fields. Write 0, or use dirichlet",
                                             names[field]));
        }
    }
    if (condition.has(BoundaryKind::robin)) {
        read(section.require("coefficient", "1"), coefficients, &FieldBoundary::coefficient);
    }
}

void review_following(FieldBoundary& own, int field, Case& result) {
    const Origin& origin = result.origin_of(own.value.expression.variables().has(Op::q) ? own.value : own.coefficient);
    if (!own.gives_inflow()) {
        throw InputError(origin, fmt::format("only flux and robin may depend on the fields, and {} has another type "
                                             "here. Give a list with an entry for each field",
                                             result.fields.data()[field]));
    }
    if (own.kind == BoundaryKind::flux && own.value.expression.uses_field(field)) {
        if (result.equation.diffusivities.data()[field].expression.is(0)) {
            throw InputError(
                origin,
                fmt::format("this depends on {} at the face, which only diffusion can carry there. Give a diffusivity",
                            result.fields.data()[field]));
        }
        if (result.is_solved_directly()) {
            throw InputError(origin,
                             "the direct method cannot take a flux that depends on its field. Use steady.method = "
                             "\"march\", or write it as robin");
        }
    }
    try {
        own.value.expression = with_roots_floored(own.value.expression);
        own.coefficient.expression = with_roots_floored(own.coefficient.expression);
        derivative(own.inflow(field), Op::q, field);
    } catch (const FormulaError& error) {
        throw InputError(origin, fmt::format("the value at the face needs this formula's slope, but {}", error.what()));
    }
    result.equation.has_nonlinear_boundary = true;
}

// On a box the partner is always the opposite side, so a given one is only checked.
void read_partner(const Value& partner, BoundaryCondition& condition, const Value& conditions, const Reading& reading) {
    if (reading.plan.connected) {
        condition.partner = partner.is_number() ? fmt::format("{}", partner.real) : text_of(partner);
        if (condition.partner == condition.name) {
            throw InputError(partner.origin, "a side cannot be its own partner. Name the side that it is joined to");
        }
        if (find_group(*reading.plan.connected, condition.partner) != nullptr) {
            return;
        }
    } else if (condition.side) {
        const std::string opposite = side_name(opposite_side(*condition.side));
        if (!are_alike(text_of(partner), opposite)) {
            throw InputError(partner.origin, fmt::format("{} can be periodic only with the opposite side. Write \"{}\"",
                                                         condition.name, opposite));
        }
        return;
    }
    Names names = boundary_names(reading);
    for (const Value& other : conditions.items) {
        if (other.find("where") != nullptr) {
            names.push_back(other.name);
        }
    }
    names.erase(std::remove(names.begin(), names.end(), condition.name), names.end());
    const std::string name = names.data()[choice_of(partner, names)];
    condition.partner = reading.plan.connected ? name : "";
}

BoundaryCondition read_condition(const Value& table, const Value& conditions, const Reading& reading) {
    if (table.kind != Value::Kind::table) {
        throw InputError(table.origin,
                         "a condition needs a table of its own. Write [boundary.default] or [boundary.xmin], "
                         "and below it a line such as type = \"periodic\"");
    }
    Section section(table, {"type", "value", "coefficient", "partner", "where"}, table_in(reading.record, table.name));
    BoundaryCondition condition;
    condition.name = name_of_condition(table, reading);
    condition.origin = table.origin;
    read_faces(section, condition, reading);
    read_types(section, condition, reading.result);
    refuse_unfit_types(condition, section.origin("type"), reading.result.equation);
    (condition.has(BoundaryKind::outlet) ? read_outlet : read_values)(section, condition, reading);
    for (int field = 0; field < reading.result.equation.field_count(); ++field) {
        if (FieldBoundary& own = condition.fields.data()[field]; own.follows_fields()) {
            review_following(own, field, reading.result);
        }
    }
    if (condition.is_periodic() && section.has("partner")) {
        read_partner(*section.take("partner"), condition, conditions, reading);
    }
    section.warn_of_idle_keys("with type = " + section.peek("type")->to_toml(), reading.warnings);
    return condition;
}

}  // namespace

void read_boundaries(const Value& table, const Reading& reading) {
    reading.result.boundaries_origin = table.origin;
    // An axis takes a condition too.
    const std::size_t limit = most_conditions - (reading.plan.axis_origin ? 1 : 0);
    if (table.items.size() > limit) {
        throw InputError(table.origin,
                         fmt::format("there are {} conditions, and the limit is {}. Join some, with a formula "
                                     "as their value",
                                     table.items.size(), limit));
    }
    for (const Value& entry : table.items) {
        const BoundaryCondition condition = read_condition(entry, table, reading);
        for (const BoundaryCondition& other : reading.result.boundaries) {
            if (other.name == condition.name) {
                throw InputError(entry.origin,
                                 fmt::format("this names the same faces as {}. Keep one of them", other.origin.key));
            }
        }
        reading.result.boundaries.push_back(condition);
    }
    if (reading.plan.connected) {
        finish_mesh(reading);
    }
}

}  // namespace fluxmarch
