#include <fmt/format.h>

#include "host/domain/narrow_data.hpp"
#include "host/formula/factors.hpp"
#include "host/input/table_readers.hpp"

// The tables under [source].

namespace fluxmarch {

Point read_point(const Value& value, const Reading& reading) {
    Point point{};
    int axis = 0;
    for (const Value& item : items_for_axes(value, reading.result.box.dimension)) {
        point[axis++] = reading.formulas.number(item);
    }
    return point;
}

void refuse_outside(const Origin& origin, const std::string& subject, const Point& point, const Box& box) {
    throw InputError(origin, fmt::format("{} at {} lies outside the mesh. Put it inside, between {} and {}", subject,
                                         point_text(point, box.dimension), point_text(box.lower, box.dimension),
                                         point_text(box.upper, box.dimension)));
}

void read_point_tables(const Value& table, const Reading& reading) {
    constexpr std::size_t most_points = 1000;
    if (table.items.size() > most_points) {
        throw InputError(
            table.origin,
            fmt::format("there are {} point sources, and the limit is {}. Give the sources of the cells under [data]",
                        table.items.size(), most_points));
    }
    for (const Value& entry : table.items) {
        if (entry.kind != Value::Kind::table) {
            throw InputError(entry.origin,
                             "a point source needs a table of its own. Write [source.NAME], and below it at = [0.5, "
                             "0.5] and rate = 1");
        }
        Section section(entry, {"at", "rate"}, table_in(reading.record, entry.name));
        section.require("at", "[0.5, 0.5]");
        section.require("rate", "1");
    }
    reading.data.point_tables = table;
}

void add_point_sources(const Reading& reading) {
    Case& result = reading.result;
    FieldFormulas& sources = result.equation.sources;
    for (const Value& table : reading.data.point_tables.items) {
        const Value& at = *table.find("at");
        const PlannedPoint& point = reading.data.points.emplace_back(
            PlannedPoint{read_point(at, reading), at.origin, std::make_shared<PointDensity>()});
        const FieldFormulas rates =
            read_field_list(*table.find("rate"), {FieldListRole::source, Depends::on_place_and_time}, reading);
        for (std::size_t field = 0; field < sources.size(); ++field) {
            Expression rate = rates[field].expression;
            for (int axis = 0; axis < 3; ++axis) {
                rate = rate.substituted(static_cast<Op>(axis), point.place[axis]);
            }
            if (rate.is(0)) {
                continue;
            }
            const CaseFormula& blamed = without_point_sources(sources[field].expression).is_constant() &&
                                                (sources[field].expression.is_constant() || !rate.is_constant())
                                            ? rates[field]
                                            : sources[field];
            const Expression term = Expression::apply(Op::multiply, {rate, Expression::of_data(point.density)});
            sources[field] = reading.formulas.entered(Expression::apply(Op::add, {sources[field].expression, term}),
                                                      Sign::any, result.origin_of(blamed));
        }
    }
}

void place_point_sources(const Reading& reading) {
    Case& result = reading.result;
    for (const auto& [place, origin, density] : reading.data.points) {
        const std::optional<Index> cell = reading.data.cells.cell_at(place);
        if (!cell) {
            refuse_outside(origin, "the source", place, result.box);
        }
        density->centre = result.stored_centre(*cell);
        density->slack = 1e-14 * (length(result.box.lower) + length(result.box.upper));
        density->density = 1 / result.stored_volume(*cell);
        single_out_cell(result, *cell, origin);
    }
}

}  // namespace fluxmarch
