// One part of a formula that depends on t, and the steps that resolve it.
#pragma once

#include <map>

#include "host/case/extents.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// The next step is at most `dt` long, and ends at `stop` if it would pass that.
struct StepLimit {
    double dt = HUGE_VAL;
    double stop = HUGE_VAL;
};

// Euler's step, or any other.
enum class Order { first, higher };

// Time is halved again and again into spans, each of which is bounded over the whole mesh. So the answers depend only
// on the question, and not on earlier ones, and a restart takes the same steps.
class ForcingTerm {
public:
    struct Role {
        // Whether a steady part of the term says nothing of its importance.
        bool has_offset = true;
        // The most that its formula could change the field by, over the field's range, if that is under 1.
        double weight = 1;
        // Whether the field follows its integral.
        bool accumulates = false;
    };

    // The domain's time is the run's.
    ForcingTerm(const Case& description, const Expression& expression, const Domain& domain, const Role& role,
                Origin origin);

    // Shortens the step from `time` until it resolves the term. A jump gets a tiny step of its own.
    void restrict(double time, Order order, StepLimit& limit, Warnings& warnings);
    // Whether even steps of this length resolve it everywhere. Their errors then cancel.
    bool suits_even_steps(double dt) const { return dt <= even_dt_ && stops_.empty(); }
    // Whether Euler's step is accurate enough. It may deny that for a while before a change.
    bool suits_euler(double time, double dt);
    bool suits_euler_throughout(double dt) { return stops_.empty() && steps_in({0, 0}).first_order >= dt; }

    const Expression& expression() const { return expression_; }
    const Domain& domain() const { return domain_; }
    const Origin& origin() const { return origin_; }
    // The level that its size is measured from.
    double base() const { return base_; }
    double weight() const { return weight_; }

private:
    struct Span {
        int level;
        Index number;

        Span half(int which) const { return {level + 1, 2 * number + which}; }
    };

    // The longest steps within a span.
    struct Steps {
        double first_order = 0;
        double higher_order = 0;
        bool has_pole = false;

        double of(Order order) const { return order == Order::first ? first_order : higher_order; }
    };

    void add_stops(const Data& series, bool has_offset);
    double share_left_by_cancelling();
    Interval times_of(const Span& span) const;
    double size_at(double time) const;
    Steps steps_over(const Domain& tile, double allowed_error) const;
    Steps bound(const Interval& times) const;
    const Steps& steps_in(const Span& span);
    bool descend(const Span& span, double time, Order order, StepLimit& limit, Warnings& warnings);
    bool has_spike(const Interval& times) const;
    bool cross_jump(const Span& span, double time, StepLimit& limit, Warnings& warnings);
    bool suits_euler(const Span& span, const Interval& step);

    Expression expression_;
    Domain domain_;
    Origin origin_;
    double tolerance_;
    double weight_;
    Point cell_widths_{};
    int most_tiles_;
    double base_ = 0;
    double mean_size_ = 0;
    double even_dt_ = 0;
    // The knots of its series that matter, in order.
    std::vector<double> stops_;
    // The share of the tolerance that uneven steps get.
    double strictness_ = 1;
    std::map<std::pair<int, Index>, Steps> known_;
};

// Of the equation and the boundaries, from the `first` fields up to the time `horizon`.
std::vector<ForcingTerm> forcing_terms(const Case& description, double horizon,
                                       const std::vector<FieldStatistics>& first);

}  // namespace fluxmarch
