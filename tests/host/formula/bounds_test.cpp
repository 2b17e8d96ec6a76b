#include "host/formula/bounds.hpp"

#include "host/formula/derivative.hpp"
#include "host/formula/parser.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::string random_formula(Dice& dice, int depth) {
    const Names leaves{"t", "t", "x", "q", "0.7", "(-1.3)", "2"};
    const Names forms{"-{}",           "sin({})",     "cos({})",
                      "tan({})",       "asin({})",    "acos({})",
                      "atan({})",      "sinh({})",    "cosh({})",
                      "tanh({})",      "exp({})",     "log({})",
                      "log10({})",     "sqrt({})",    "abs({})",
                      "sign({})",      "floor({})",   "ceil({})",
                      "erf({})",       "erfc({})",    "{}^2",
                      "{}^3",          "{}^-2",       "{}^1.5",
                      "{} + {}",       "{} - {}",     "{}*{}",
                      "{}/{}",         "{}^{}",       "min({}, {})",
                      "max({}, {})",   "mod({}, {})", "hypot({}, {})",
                      "atan2({}, {})", "{} < {}",     "{} >= {}",
                      "{} && {}",      "{} || !{}",   "if({} < 0.3, {}, {})"};
    if (depth == 0) {
        return leaves[dice.below(leaves.size())];
    }
    const Names operands{random_formula(dice, depth - 1), random_formula(dice, depth - 1),
                         random_formula(dice, depth - 1)};
    return "(" + fmt::format(fmt::runtime(forms[dice.below(forms.size())]), operands[0], operands[1], operands[2]) +
           ")";
}

bool holds(const Interval& bound, double value) {
    return !(std::abs(value) < 1e9) || (bound + Interval(-1e-7, 1e-7) * (1 + std::abs(value))).holds(value);
}

}  // namespace

TEST_CASE("bounds hold the values and derivatives of random formulas") {
    for (unsigned seed = 0; seed < 3000; ++seed) {
        Dice dice(seed);
        const std::string text = random_formula(dice, 1 + static_cast<int>(seed % 3));
        const Expression formula = parse_formula(text);
        const Expression slope = derivative(formula, Op::q);
        const Expression curvature = derivative(slope, Op::q);
        const auto span = [&] { return dice.between(-3, 3) + Interval(0, dice.decades(1e-3, 3)); };
        const Domain domain{{{span(), 0, 0}}, span(), {{span()}}};
        const Bounds bounds = bounds_of(formula, domain, {Op::q});
        bool is_held = true;
        for (int sample = 0; sample < 20 && !bounds.may_be_undefined; ++sample) {
            const auto pick = [&](const Interval& range) { return range.at(dice.between(0, 1)); };
            const Arguments at{{{pick(domain.place[0]), 0, 0}}, pick(domain.time), pick(domain.q[0])};
            Arguments other = at;
            other.q = pick(domain.q[0]);
            const Interval most_change = bounds.slope * (at.q.items[0] - other.q.items[0]);
            is_held = is_held && holds(bounds.value, formula(at)) && holds(bounds.slope, slope(at)) &&
                      holds(bounds.curvature, curvature(at)) &&
                      (bounds.jump > 0 || holds(most_change, formula(at) - formula(other)));
        }
        CHECK_MESSAGE(is_held, "seed ", seed, ": ", text);
    }
}

TEST_CASE("bounds tell a jump from a front, and find a narrow peak") {
    const Domain domain{{{{0, 2}, 0, 0}}, {0.5, 0.5001}};
    CHECK(bounds_of(parse_formula("3*x*(t > 0.50005)"), domain, {Op::t}).jump == 6);
    const Bounds front = bounds_of(parse_formula("x < 3*t"), domain, {Op::t});
    CHECK(front.jump == 0);
    CHECK(front.front_speed == near(1.5, 1e-9));
    CHECK(bounds_of(parse_formula("sqrt(x - 1)"), domain).may_be_undefined);
    CHECK(time_of_peak(parse_formula("exp(-((t - 0.7)/1e-8)^2)"), {{}, {0, 1}}, 0) == near(0.7, 1e-9));
}

}  // namespace fluxmarch::test
