#include "host/custom/state_samples.hpp"

#include <map>
#include <set>

#include "host/problem/field_blocks.hpp"
#include "host/support/range.hpp"

namespace fluxmarch {
namespace {

constexpr int samples_of_boundary = 16;

// Cells that follow no pattern of the mesh.
Index scattered_cell(Index number, Index cells) {
    const double share = std::fmod(static_cast<double>(number) * 0.6180339887498949, 1);
    return std::min(static_cast<Index>(share * static_cast<double>(cells)), cells - 1);
}

// On a box, a condition with `where` may hold a part of the side of another.
bool holds_place(const Case& description, const BoundaryCondition& own, const Point& place) {
    const auto claims = [&](const BoundaryCondition& other) {
        const int side = other.side.value_or(0);
        const Point& corner = side % 2 == 0 ? description.box.lower : description.box.upper;
        return other.where && (*other.where)({place}) != 0 && (!other.side || place[side / 2] == corner[side / 2]);
    };
    return own.where ? claims(own) : std::none_of(description.boundaries.begin(), description.boundaries.end(), claims);
}

std::vector<Point> places_on_boundary(const Case& description, std::size_t patch) {
    std::vector<Point> places;
    if (description.mesh) {
        std::vector<Id> faces;
        for (Id boundary = 0; boundary < description.mesh->boundary_faces.count(); ++boundary) {
            if (description.patch_of_boundary_face.data()[boundary] == patch) {
                faces.push_back(description.mesh->boundary_faces[boundary]);
            }
        }
        for (std::size_t face = 0; face < faces.size(); face += 1 + faces.size() / 4 / samples_of_boundary) {
            places.push_back(description.mesh->centre_of(faces[face]));
        }
        return places;
    }
    for (const Domain& side : boundary_domains(description, patch, 0)) {
        for (int sample = 0; sample < samples_of_boundary; ++sample) {
            const Point place = spread_point(side, sample).place;
            places.insert(places.end(), holds_place(description, description.boundaries[patch], place) ? 1 : 0, place);
        }
    }
    return places;
}

Range sampled_initial_range(const Case& description, Index samples) {
    const Index cells = description.cell_count();
    Range range;
    for (Index sample = 0; sample < std::min(samples, cells); ++sample) {
        const Index cell = samples < cells ? scattered_cell(sample, cells) : sample;
        range.add(description.initial_data.empty() ? description.initial.front().expression({description.centre(cell)})
                                                   : description.initial_data.front()(cell));
    }
    return range;
}

}  // namespace

std::vector<Point> face_directions(const Case& description) {
    const int dimension = description.box.dimension;
    std::vector<Point> directions;
    if (!description.mesh) {
        for (int axis = 0; axis < dimension; ++axis) {
            directions.emplace_back()[axis] = 1;
        }
        return directions;
    }
    // Each bin keeps the normal that is farthest from the axes, so that no oblique face goes unseen.
    const auto obliqueness = [](const Point& n) { return std::abs(n[0]) + std::abs(n[1]) + std::abs(n[2]); };
    const double bins = dimension == 3 ? 2 : 4;
    std::map<std::array<long, 3>, Point> binned;
    for (Id face = 0; face < description.mesh->faces.count(); ++face) {
        const Point area = description.mesh->area_of(face);
        if (const double size = length(area); size > 0) {
            const Point n = (1 / size) * area;
            const std::array bin{std::lround(bins * n[0]), std::lround(bins * n[1]), std::lround(bins * n[2])};
            Point& kept = binned[std::max(bin, std::array{-bin[0], -bin[1], -bin[2]})];
            kept = obliqueness(n) > obliqueness(kept) ? n : kept;
        }
    }
    for (const auto& entry : binned) {
        directions.push_back(entry.second);
    }
    return directions;
}

std::vector<FieldState> boundary_states(const Case& description, double time) {
    // A scalar may never meet the value of an outflow.
    const auto gives_value = [&](const FieldBoundary& field) {
        return field.kind == BoundaryKind::dirichlet ||
               (field.kind == BoundaryKind::outflow_with_value && description.equation.info.is_system);
    };
    std::set<FieldState> states;
    for (std::size_t patch = 0; patch < description.boundaries.size(); ++patch) {
        const std::vector<FieldBoundary>& fields = description.boundaries[patch].fields;
        if (!std::all_of(fields.begin(), fields.end(), gives_value)) {
            continue;
        }
        for (const Point& place : places_on_boundary(description, patch)) {
            FieldState state;
            for (const FieldBoundary& field : fields) {
                state.push_back(field.value.expression({place, time}));
            }
            if (std::all_of(state.begin(), state.end(), [](double value) { return std::isfinite(value); })) {
                states.insert(state);
            }
        }
    }
    return {states.begin(), states.end()};
}

std::vector<FieldState> cell_states(const Case& description, Marcher& marcher, Index count) {
    const Index cells = description.cell_count();
    std::set<Index> chosen;
    for (Index sample = 0; sample < std::min(count, cells); ++sample) {
        chosen.insert(count < cells ? scattered_cell(sample, cells) : sample);
    }
    for (std::size_t field = 0; field < description.fields.size() && count < cells; ++field) {
        std::pair<double, Index> least{HUGE_VAL, 0};
        std::pair<double, Index> largest{-HUGE_VAL, 0};
        for_each_block(cells, [&](Index cell, Index size) {
            for (const double value : read_cells(marcher, field, cell, size)) {
                least = value < least.first ? std::pair(value, cell) : least;
                largest = value > largest.first ? std::pair(value, cell) : largest;
                ++cell;
            }
        });
        chosen.insert({least.second, largest.second});
    }
    List<Index> list;
    list.assign(chosen.begin(), chosen.end());
    std::vector<FieldState> states(list.size());
    std::vector<double> values(list.size());
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        marcher.pick(static_cast<int>(field), list, values.data());
        for (std::size_t cell = 0; cell < values.size(); ++cell) {
            states[cell].push_back(values[cell]);
        }
    }
    const auto is_broken = [](const FieldState& state) {
        return !std::all_of(state.begin(), state.end(), [](double value) { return std::isfinite(value); });
    };
    states.erase(std::remove_if(states.begin(), states.end(), is_broken), states.end());
    std::sort(states.begin(), states.end());
    states.erase(std::unique(states.begin(), states.end()), states.end());
    return states;
}

Interval range_of_data(const Case& description) {
    Range range =
        sampled_initial_range(description, description.initial_data.empty() ? 1 << 10 : description.cell_count());
    if (description.initial_data.empty()) {
        // Bounds miss no spike, but may be far too wide.
        const Interval bounds = bounds_of(description.initial.front().expression, whole_domain(description)).value;
        range = bounds.width() <= 2 * range.span() ? Range{bounds.low, bounds.high}
                                                   : sampled_initial_range(description, 1 << 20);
    }
    const int times = description.time.end ? 16 : 0;
    for (int time = 0; time <= times; ++time) {
        for (const FieldState& state : boundary_states(description, description.time.end.value_or(0) * time / 16)) {
            range.add(state.front());
        }
    }
    return range.is_empty() ? Interval(0) : Interval(range.low, range.high);
}

}  // namespace fluxmarch
