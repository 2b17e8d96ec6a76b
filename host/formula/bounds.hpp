// Bounds a formula and its derivatives over a box of its variables. Samples cannot prove that nothing lies between
// them, and these can.
#pragma once

#include <algorithm>

#include "host/formula/expression.hpp"
#include "host/formula/interval.hpp"

namespace fluxmarch {

struct Domain {
    Triple<Interval> place{};
    Interval time{};
    Array<Interval, most_fields> q{};

    static Domain whole() {
        Domain all{{{Interval::whole(), Interval::whole(), Interval::whole()}}, Interval::whole()};
        all.set_fields(Interval::whole());
        return all;
    }

    void set_fields(const Interval& values) { std::fill_n(q.items, most_fields, values); }
    Interval& operator[](Op variable) { return variable == Op::t ? time : place[static_cast<int>(variable)]; }
};

// The variable along which derivatives are taken. The default takes none.
struct Direction {
    Op variable = Op::number;
    int field = 0;
};

// A bound may be too wide, and narrows with the domain. It is infinite at a pole.
struct Bounds {
    Interval value;
    // Between jumps. The curvature is infinite at a kink.
    Interval slope{};
    Interval curvature{};
    // The size of any jump along the direction.
    double jump = 0;
    // Along t, a jump or a kink that moves through space counts only here: as how often it could cross the domain in
    // unit time.
    double front_speed = 0;
    // As for the root of a negative number. The rest then holds where the formula has a value.
    bool may_be_undefined = false;
};

Bounds bounds_of(const Expression& expression, const Domain& domain, Direction along = {});

// A time in the domain at which the formula is about as far from `level` as it gets, however briefly.
double time_of_peak(const Expression& expression, Domain domain, double level);

inline bool depends_on_place(const Expression& expression) {
    return expression.variables().has_coordinates() || expression.variables().has(Op::data);
}

}  // namespace fluxmarch
