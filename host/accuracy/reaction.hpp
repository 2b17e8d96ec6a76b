// How fast a source changes its field, and how strongly that depends on one field, over a range of states.
#pragma once

#include "host/case/extents.hpp"

namespace fluxmarch {

// All are of the source over the density.
struct ReactionBounds {
    double speed = 0;
    // The largest slope in the field, and the largest positive one. Where the source jumps or has an infinite slope,
    // they are those of chords.
    double stiffness = 0;
    double growth = 0;
    bool is_smooth = true;
    // With its sign, where the source is smooth.
    double highest_slope = 0;
    double jump = 0;

    bool is_finite() const { return std::isfinite(speed + stiffness); }
};

class Reaction {
public:
    // Slopes are taken in the field `along`.
    Reaction(const Case& description, int field, int along);

    int field() const { return field_; }
    int along() const { return along_; }
    // The change of the field in unit time.
    Interval rate(const Domain& states) const { return bounds_of(rate_, states).value; }

    // `chord` is the change of the field that is too small to matter. `largest_rate` is the marcher's.
    ReactionBounds over(const Domain& states, double chord, double largest_rate) const;
    // The same over a wider range that many steps share, which seldom has to be worked out.
    const ReactionBounds& around(const Domain& states, double chord, double horizon);

private:
    ReactionBounds over_piece(const Domain& states, double chord) const;
    ReactionBounds refined(const Domain& states, double chord) const;

    int field_;
    int along_;
    int field_count_;
    Expression rate_;
    bool has_other_variables_;
    // A slope in another field that is the same for all its values gains nothing from pieces of their range.
    bool needs_pieces_ = true;
    // The other components of a velocity.
    std::vector<int> partners_;
    std::vector<double> known_range_;
    ReactionBounds known_;
};

}  // namespace fluxmarch
