#include "host/data/table_data.hpp"

#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

// Where the rows are even but for a few gaps, those are likely a failure of the gauge.
void warn_of_gap(const DataTable& table, const List<Id>& rows, Warnings& warnings) {
    const auto span_before = [&](Id place) { return table.times[rows[place]] - table.times[rows[place - 1]]; };
    constexpr Id fewest_rows = 20;
    if (rows.count() < fewest_rows) {
        return;
    }
    List<double> spans;
    for (Id place = 1; place < rows.count(); ++place) {
        spans.push_back(span_before(place));
    }
    const auto longest = static_cast<Id>(std::max_element(spans.begin(), spans.end()) - spans.begin()) + 1;
    std::nth_element(spans.begin(), spans.begin() + spans.count() / 2, spans.end());
    const double usual = spans[spans.count() / 2];
    const auto even =
        std::count_if(spans.begin(), spans.end(), [&](double span) { return std::abs(span - usual) < 0.1 * usual; });
    if (10 * even >= 9 * Index{spans.count()} && span_before(longest) > 10 * usual &&
        table.values[rows[longest]] != table.values[rows[longest - 1]]) {
        warnings.add(
            table.origin_of(rows[longest]),
            fmt::format("this row follows a gap from t = {:g} to {:g}, where others are {:g} apart. The run bridges it",
                        table.times[rows[longest - 1]], table.times[rows[longest]], usual));
    }
}

// Those that only round-off parts are one.
List<double> distinct_places(List<double> places) {
    if (places.empty()) {
        return {0};
    }
    std::sort(places.begin(), places.end());
    const double slack = 1e-12 * std::max(-places.front(), places.back());
    places.erase(
        std::unique(places.begin(), places.end(), [&](double kept, double next) { return next - kept <= slack; }),
        places.end());
    return places;
}

// The three axes, and time.
class GridOfRows {
public:
    explicit GridOfRows(const DataTable& table)
        : table_(table), columns_{{&table.coordinates[0], &table.coordinates[1], &table.coordinates[2], &table.times}} {
        for (int axis = 0; axis < 4; ++axis) {
            places_[axis] = distinct_places(*columns_[axis]);
            points_ *= places_[axis].count();
        }
    }

    GridsInTime fields() const {
        const List<Id> rows = row_of_each_point();
        GridsInTime grids{table_.times.empty() ? List<double>{} : places_[3], {}};
        const Index size = rows.count() / places_[3].count();
        for (auto first = rows.begin(); first != rows.end(); first += size) {
            List<double> values;
            std::transform(first, first + size, std::back_inserter(values), [&](Id row) { return table_.values[row]; });
            grids.fields.push_back(grid_field({{{places_[0]}, {places_[1]}, {places_[2]}}}, std::move(values)));
        }
        return grids;
    }

private:
    std::string text_of_point(Index point) const {
        Names parts;
        for (int axis = 0; axis < 4; point /= places_[axis++].count()) {
            parts.insert(parts.end(), columns_[axis]->empty() ? 0 : 1,
                         fmt::format("{} = {:g}", "xyzt"[axis], places_[axis][point % places_[axis].count()]));
        }
        return list_of(parts, "and");
    }

    List<Id> row_of_each_point() const {
        const double rows = table_.values.count();
        if (points_ > 2 * rows) {
            throw InputError({table_.source, 0, ""},
                             fmt::format("the places of its {} do not fill a grid", counted(rows, "row")));
        }
        List<Id> owners = List<Id>::filled(static_cast<Index>(points_), no_id);
        for (Id row = 0; row < table_.values.count(); ++row) {
            Index point = 0;
            for (int axis = 3; axis >= 0; --axis) {
                const List<double>& places = places_[axis];
                point =
                    point * places.count() +
                    (columns_[axis]->empty()
                         ? 0
                         : std::upper_bound(places.begin(), places.end(), (*columns_[axis])[row]) - places.begin() - 1);
            }
            if (const Id earlier = std::exchange(owners[point], row); earlier != no_id) {
                throw InputError(table_.origin_of(row), fmt::format("{} stands twice, here and on line {}",
                                                                    text_of_point(point), table_.lines[earlier]));
            }
        }
        if (const auto missing = std::find(owners.begin(), owners.end(), no_id); missing != owners.end()) {
            throw InputError({table_.source, 0, ""},
                             fmt::format("its grid has no row for {}", text_of_point(missing - owners.begin())));
        }
        return owners;
    }

    const DataTable& table_;
    Array<const List<double>*, 4> columns_;
    Array<List<double>, 4> places_;
    double points_ = 1;
};

}  // namespace

std::shared_ptr<TimeSeries> series_of(const DataTable& table, bool is_stepwise, Warnings& warnings) {
    List<Id> rows = List<Id>::filled(table.values.count());
    std::iota(rows.begin(), rows.end(), 0);
    std::stable_sort(rows.begin(), rows.end(), [&](Id a, Id b) { return table.times[a] < table.times[b]; });
    std::vector<double> times;
    std::vector<double> values;
    for (Id place = 0; place < rows.count(); ++place) {
        if (place > 0 && table.times[rows[place]] == times.back()) {
            throw InputError(table.origin_of(rows[place]),
                             fmt::format("the time of this row stands on line {} too. Keep one of them. For a jump, "
                                         "use interpolation = \"step\"",
                                         table.lines[rows[place - 1]]));
        }
        times.push_back(table.times[rows[place]]);
        values.push_back(table.values[rows[place]]);
    }
    if (!is_stepwise) {
        warn_of_gap(table, rows, warnings);
    }
    return std::make_shared<TimeSeries>(std::move(times), std::move(values), is_stepwise);
}

GridsInTime grids_of(const DataTable& table) { return GridOfRows(table).fields(); }

}  // namespace fluxmarch
