#include "host/custom/knots.hpp"

#include <array>
#include <set>

#include <fmt/format.h>

#include "host/custom/flux_algebra.hpp"
#include "host/custom/landmarks.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t most_landmarks_in_data = 2000;
// On each side of the data.
constexpr std::size_t most_landmarks_beyond = 200;
constexpr std::size_t most_dense_knots_beyond = 4000;
// How far a curve may stray from the chords between its knots, over its size.
constexpr double chord_tolerance = 5e-5;

// The data's range, and on each side the ends of shells that grow fourfold.
struct Shells {
    Interval core;
    std::array<std::vector<double>, 2> ends;

    explicit Shells(const Interval& data) : core(data), ends{{{data.low}, {data.high}}} {
        const double farthest = std::clamp(1e12 * data.magnitude(), 1e30, 1e300);
        for (double reach = std::max({data.width(), 1e-6 * data.magnitude(), 1e-30}); reach < farthest; reach *= 4) {
            ends[0].push_back(data.low - reach);
            ends[1].push_back(data.high + reach);
        }
    }

    // Calls visit(shell, its number) from the inside out. Once the counts that it returns add up to `most`, that side
    // ends.
    template <class Visit>
    void walk(std::size_t most, Interval& range, const Visit& visit) {
        for (const std::size_t side : {0U, 1U}) {
            std::vector<double>& own = ends[side];
            std::size_t count = 0;
            for (std::size_t shell = 1; shell < own.size(); ++shell) {
                count += visit(Interval::between(own[shell - 1], own[shell]), shell);
                if (count >= most) {
                    own.resize(shell + 1);
                    (side == 0 ? range.low : range.high) = own.back();
                }
            }
        }
    }
};

Landmarks landmarks_of(const Expression& function, Shells& shells, Interval& range) {
    LandmarkSearch search(function);
    std::size_t last = search.scan(shells.core, 4 * most_landmarks_in_data);
    if (last > most_landmarks_in_data) {
        throw FormulaError(
            fmt::format("it turns or jumps over {} times between {:g} and {:g}, the range of the data. "
                        "Check the units of the data, or smooth the flux",
                        most_landmarks_in_data, shells.core.low, shells.core.high));
    }
    shells.walk(most_landmarks_beyond, range, [&](const Interval& shell, std::size_t number) {
        const bool is_near = number <= 2 || shell.holds(0);
        return last = search.scan(shell, std::max<std::size_t>(is_near ? 512 : 8, 32 * last));
    });
    return search.landmarks();
}

double distance_between(const Point& a, const Point& b) { return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]); }

// From the line through a and b.
double distance_from_chord(const Point& point, const Point& a, const Point& b) {
    const double length = distance_between(a, b);
    double along = 0;
    for (int axis = 0; axis < 3 && length > 0; ++axis) {
        along += (point[axis] - a[axis]) * ((b[axis] - a[axis]) / length) / length;
    }
    Point foot = a;
    for (int axis = 0; axis < 3; ++axis) {
        foot[axis] += along * (b[axis] - a[axis]);
    }
    return distance_between(point, foot);
}

// A vector function of q, and its knots so far.
struct KnottedCurve {
    Triple<Expression> components;
    std::set<double> places{};
    std::set<std::pair<double, int>> singular{};

    Point at(double q) const {
        const Arguments state{{}, 0, q};
        return {{components[0](state), components[1](state), components[2](state)}};
    }

    void add_singularity(double q, int axis) {
        places.insert(q);
        singular.emplace(q, axis);
    }

    // In single precision both ends may round to a state itself, so each side gets a further knot.
    void add_jump(const Interval& jump) {
        places.insert(
            {jump.low, jump.high, jump.low - 2e-7 * std::abs(jump.low), jump.high + 2e-7 * std::abs(jump.high)});
    }

    // If so, its component along any normal turns only where those along the axes do.
    bool is_straight(const Shells& shells) const {
        std::vector<Point> points;
        const auto add = [&](double q) {
            const Point point = at(q);
            points.insert(points.end(), std::isfinite(distance_between(point, {})) ? 1 : 0, point);
        };
        for (int sample = 0; sample <= 64; ++sample) {
            add(shells.core.at(sample / 64.0));
        }
        std::for_each(places.begin(), places.end(), add);
        std::for_each(shells.ends[0].begin(), shells.ends[0].end(), add);
        std::for_each(shells.ends[1].begin(), shells.ends[1].end(), add);
        const auto farthest = std::max_element(points.begin(), points.end(), [&](const Point& a, const Point& b) {
            return distance_between(a, points.front()) < distance_between(b, points.front());
        });
        return std::all_of(points.begin(), points.end(), [&](const Point& point) {
            return distance_from_chord(point, points.front(), *farthest) <=
                   1e-9 * (distance_between(point, {}) + distance_between(points.front(), {}));
        });
    }

    void halve_bends(const Interval& piece, double tolerance, int halvings) {
        const Point low = at(piece.low);
        const Point high = at(piece.high);
        const auto strays = [&](double share) {
            const Point point = at(piece.at(share));
            return distance_from_chord(point, low, high) > tolerance + 1e-12 * distance_between(point, {});
        };
        if (halvings > 0 && (strays(0.5) || strays(0.2) || strays(0.8))) {
            places.insert(piece.middle());
            halve_bends(piece.half(0), tolerance, halvings - 1);
            halve_bends(piece.half(1), tolerance, halvings - 1);
        }
    }

    // Adds knots until the chords between them follow the curve, and returns their number.
    std::size_t follow_bends(const Interval& shell, const Point& origin) {
        const std::size_t before = places.size();
        places.insert({shell.low, shell.high});
        const std::vector<double> ends(places.find(shell.low), places.upper_bound(shell.high));
        double size = 0;
        for (const double q : ends) {
            const double distance = distance_between(at(q), origin);
            size = std::isfinite(distance) && distance > size && !is_singular(q) ? distance : size;
        }
        for (std::size_t end = 1; end < ends.size(); ++end) {
            halve_bends({ends[end - 1], ends[end]}, chord_tolerance * size, 12);
        }
        return places.size() - before;
    }

    bool is_singular(double q) const { return singular.lower_bound({q, 0}) != singular.lower_bound({q, 3}); }

    std::vector<Knot<double>> knots_within(const Interval& range) const {
        std::vector<Knot<double>> knots;
        for (auto q = places.lower_bound(range.low); q != places.upper_bound(range.high); ++q) {
            Knot<double>& knot = knots.emplace_back(Knot<double>{*q, at(*q)});
            for (int axis = 0; axis < 3; ++axis) {
                knot.value[axis] = singular.count({*q, axis}) > 0 ? HUGE_VAL : knot.value[axis];
            }
        }
        return knots;
    }
};

}  // namespace

ScalarKnots find_knots(const Triple<Expression>& flux, const Interval& data, bool is_oblique) {
    ScalarKnots result;
    Shells shells(data);
    KnottedCurve values;
    KnottedCurve slopes;
    for (int axis = 0; axis < 3; ++axis) {
        values.components[axis] = marched_flux(flux[axis]);
        slopes.components[axis] = flux_slope(flux[axis]);
        if (flux[axis].is_constant()) {
            continue;
        }
        for (KnottedCurve* const curve : {&values, &slopes}) {
            const Landmarks found = landmarks_of(curve->components[axis], shells, result.range);
            curve->places.insert(found.turns.begin(), found.turns.end());
            for (const double q : found.singularities) {
                curve->add_singularity(q, axis);
                slopes.add_singularity(q, axis);
            }
            for (const Interval& jump : found.jumps) {
                curve->add_jump(jump);
                if (curve == &values) {
                    slopes.add_singularity(jump.low, axis);
                    slopes.add_singularity(jump.high, axis);
                }
            }
            result.has_inflection = result.has_inflection || (curve == &slopes && !found.turns.empty());
        }
    }
    for (KnottedCurve* const curve : {&values, &slopes}) {
        if (is_oblique && !curve->is_straight(shells)) {
            const Point origin = curve->at(data.low);
            curve->follow_bends(data, origin);
            shells.walk(most_dense_knots_beyond, result.range,
                        [&](const Interval& shell, std::size_t) { return curve->follow_bends(shell, origin); });
            result.has_inflection = result.has_inflection || curve == &slopes;
        }
    }
    result.of_curve = {{values.knots_within(result.range), slopes.knots_within(result.range)}};
    return result;
}

}  // namespace fluxmarch
