// Finds where a function of q turns, jumps, or is not finite.
#pragma once

#include <map>

#include "host/formula/bounds.hpp"

namespace fluxmarch {

// Values of q nearer to 0 than this are not told apart. Single precision still holds it.
constexpr double least_resolved_q = 1e-37;

struct Landmarks {
    // Its local extremes.
    std::vector<double> turns;
    // Each from the last value of q on one side to the first on the other.
    std::vector<Interval> jumps;
    // Poles, and a point of each stretch without a value that has values on both sides.
    std::vector<double> singularities;
};

// It halves a range until interval bounds prove each piece monotone or convex. Where terms cancel, the bounds may be
// too wide for that. The pieces are then taken as samples, but for those whose bounds stand out.
class LandmarkSearch {
public:
    explicit LandmarkSearch(Expression function) : function_(std::move(function)) {}

    // Follows up to `most_pieces` at a time. Returns the number of landmarks in this range.
    std::size_t scan(const Interval& range, std::size_t most_pieces);
    // Of all ranges so far, which must adjoin.
    Landmarks landmarks() const;

private:
    using Samples = std::map<double, double>;

    struct Piece {
        Interval range;
        // A bound on how much the function changes in it. It is infinite unless the function is smooth there.
        double change;
        bool may_jump;
    };

    double value_at(double q) const { return function_({{}, 0, q}); }
    double sample(double q);
    Bounds bounds_over(const Interval& range) const;
    double noise_at(double q, double value) const;
    double stationary_point(Interval range) const;
    void examine(const Interval& range, std::vector<Piece>& open);
    void examine_break(const Interval& range, const Bounds& bounds);
    std::vector<double> turns_among(Samples::const_iterator first, Samples::const_iterator end) const;

    Expression function_;
    Samples samples_;
    std::vector<Interval> jumps_;
};

}  // namespace fluxmarch
