#include "host/problem/observations.hpp"

#include <numeric>

#include "host/case/bad_value.hpp"
#include "host/case/host_law.hpp"
#include "host/problem/problem.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {

std::vector<double> read_points(const Case& description, const std::vector<PointStencil>& points, Marcher& marcher) {
    List<Index> cells;
    for (const PointStencil& point : points) {
        for (const auto& entry : point.weights) {
            cells.push_back(entry.first);
        }
    }
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    const std::size_t fields = description.fields.size();
    std::vector<double> values(points.size() * fields, NAN);
    List<double> picked(cells.size());
    const auto value_in = [&](Index cell) {
        return picked[std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin()];
    };
    for (std::size_t field = 0; field < fields; ++field) {
        marcher.pick(static_cast<int>(field), cells, picked.data());
        for (std::size_t point = 0; point < points.size(); ++point) {
            double sum = 0;
            Range range;
            for (const auto& [cell, weight] : points[point].weights) {
                sum += weight * value_in(cell);
                range.add(value_in(cell));
            }
            values[point * fields + field] = range.is_empty() ? NAN : std::clamp(sum, range.low, range.high);
        }
    }
    return values;
}

std::vector<double> read_probes(const Case& description, Marcher& marcher) {
    if (!description.output.probe_stencils.empty()) {
        return read_points(description, description.output.probe_stencils, marcher);
    }
    // A few are cheaper one by one: no cell between them is copied, and on ranks they came with the statistics.
    constexpr std::size_t most_read_singly = 32;
    const std::vector<Index>& probes = description.output.probes;
    const std::size_t fields = description.fields.size();
    std::vector<double> values(probes.size() * fields);
    if (probes.size() <= most_read_singly) {
        for (std::size_t entry = 0; entry < values.size(); ++entry) {
            marcher.read(static_cast<int>(entry % fields), probes[entry / fields], 1, &values[entry]);
        }
        return values;
    }
    std::vector<std::size_t> order(probes.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return probes[a] < probes[b]; });
    List<Index> cells(probes.size());
    std::transform(order.begin(), order.end(), cells.begin(), [&](std::size_t probe) { return probes[probe]; });
    std::vector<double> picked(probes.size());
    for (std::size_t field = 0; field < fields; ++field) {
        marcher.pick(static_cast<int>(field), cells, picked.data());
        for (std::size_t place = 0; place < order.size(); ++place) {
            values[order[place] * fields + field] = picked[place];
        }
    }
    return values;
}

std::vector<ErrorNorms> measure_errors(const Case& description, Marcher& marcher, double time, Warnings& warnings) {
    try {
        std::vector<ErrorNorms> errors = marcher.errors(time);
        refuse_faulty_formula(description, marcher);
        return errors;
    } catch (const InputError& error) {
        warnings.add(error.what());
        return {};
    }
}

std::optional<Extreme> unphysical_value(const Case& description, Marcher& marcher) {
    if (!description.equation.has_signed_fields()) {
        return std::nullopt;
    }
    const Extreme worst = find_extreme(
        description.fields.size(), description.cell_count(), [&](std::size_t field, Index first, Index count) {
            std::vector<double> values = read_cells(marcher, field, first, count);
            const Sign sign = description.initial[field].sign;
            std::transform(values.begin(), values.end(), values.begin(),
                           [=](double value) { return std::isnan(value) || has_sign(value, sign) ? 0 : 1; });
            return values;
        });
    return worst.size > 0 ? std::optional(worst) : std::nullopt;
}

Extreme largest_value(const Case& description, Marcher& marcher, std::optional<std::size_t> only) {
    return find_extreme(
        description.fields.size(), description.cell_count(), [&](std::size_t field, Index first, Index count) {
            return only.value_or(field) == field ? read_cells(marcher, field, first, count) : std::vector<double>{};
        });
}

double largest_wave_speed(const Case& description, const std::vector<FieldStatistics>& fields) {
    FieldValues largest;
    double speed = 0;
    for (int field = 0; field < static_cast<int>(fields.size()); ++field) {
        largest.items[field] = std::max(fields.data()[field].max, -fields.data()[field].min);
        if (description.equation.is_velocity(field, description.box.dimension)) {
            speed = std::max(speed, largest.items[field]);
        }
    }
    return speed + wave_speed_at_rest(description.equation, description.box.dimension, largest);
}

}  // namespace fluxmarch
