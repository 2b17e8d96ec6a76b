#include "host/custom/knots.hpp"

#include <sstream>

#include <doctest/doctest.h>

#include "host/custom/flux_algebra.hpp"
#include "host/formula/parser.hpp"

namespace fluxmarch::test {
namespace {

ScalarKnots knots_of(const std::string& flux, const Interval& data = {0, 1}) {
    return find_knots({{parse_formula(flux), 0, 0}}, data, false);
}

void check_places(const std::vector<Knot<double>>& knots, const std::vector<double>& places) {
    std::ostringstream found;
    std::for_each(knots.begin(), knots.end(), [&](const Knot<double>& knot) { found << " " << knot.q; });
    INFO("knots at", found.str());
    REQUIRE(knots.size() == places.size());
    for (std::size_t knot = 0; knot < places.size(); ++knot) {
        CHECK(std::abs(knots[knot].q - places[knot]) <= 1e-13 * std::abs(places[knot]) + 1e-36);
    }
}

// Of the knots strictly between two states, as the kernels see them.
template <class T = double>
Interval knot_values(const std::vector<Knot<double>>& knots, double low, double high,
                     const Point& normal = {{1, 0, 0}}) {
    Interval values(HUGE_VAL, -HUGE_VAL);
    for (const Knot<double>& knot : knots) {
        if (static_cast<T>(knot.q) > static_cast<T>(low) && static_cast<T>(knot.q) < static_cast<T>(high)) {
            values = hull(values, dot(normal, knot.value));
        }
    }
    return values;
}

}  // namespace

TEST_CASE("a convex flux has no slope knots and no limit to its range, in any units") {
    for (const Interval& data : {Interval(0, 1), Interval(0), Interval(-1e-12, 1e-12), Interval(1e12, 2e12)}) {
        for (const auto& [flux, extremes] : {std::pair("q^2/2", std::vector{0.0}),
                                             {"q*(1 - q)", {0.5}},
                                             {"q*(1 - q/3e-12)", {1.5e-12}},
                                             {"30*q*(1 - q/1e12)", {5e11}},
                                             {"exp(q/1e11)", {}},
                                             {"q^(5/3)", {}},
                                             {"q*sqrt(q)", {}},
                                             {"3*q", {}}}) {
            const std::string shown = flux;
            INFO(shown, " from ", data.low);
            const ScalarKnots knots = knots_of(flux, data);
            check_places(knots.of_curve[flux_curve], extremes);
            CHECK(knots.of_curve[slope_curve].empty());
            CHECK(!knots.has_inflection);
            CHECK(knots.range.low == -HUGE_VAL);
            CHECK(knots.range.high == HUGE_VAL);
        }
    }
}

TEST_CASE("the knots of smooth fluxes are the roots of their first two derivatives") {
    for (const Interval& data : {Interval(0, 1), Interval(0), Interval(-3, 1e6)}) {
        INFO(data.low, " to ", data.high);
        const ScalarKnots quartic = knots_of("(q^2 - 1)*(q^2 - 4)/4", data);
        check_places(quartic.of_curve[flux_curve], {-std::sqrt(2.5), 0, std::sqrt(2.5)});
        check_places(quartic.of_curve[slope_curve], {-std::sqrt(5.0 / 6), std::sqrt(5.0 / 6)});
        // f'' vanishes where 6 q^3 - 9 q^2 + 1 does, whose roots are 1/2 + cos((acos(1/3) + 2 pi k)/3).
        const ScalarKnots oil = knots_of("q^2/(q^2 + (1 - q)^2/2)", data);
        const auto root = [](int k) { return 0.5 + std::cos((std::acos(1.0 / 3) + 2 * M_PI * k) / 3); };
        check_places(oil.of_curve[flux_curve], {0, 1});
        check_places(oil.of_curve[slope_curve], {root(1), root(2), root(0)});
        CHECK(oil.has_inflection);
        CHECK(oil.range.high == HUGE_VAL);
    }
}

TEST_CASE("a bump that is far narrower than any sample has its knots") {
    const ScalarKnots knots = knots_of("q + 1e-7*exp(-((q - 0.3137)/1e-7)^2)");
    const Interval slopes = knot_values(knots.of_curve[slope_curve], 0, 1);
    CHECK(slopes.high == doctest::Approx(1 + std::sqrt(2 / M_E)).epsilon(1e-8));
    CHECK(slopes.low == doctest::Approx(1 - std::sqrt(2 / M_E)).epsilon(1e-8));
}

TEST_CASE("a kink gives both of its slopes, in single precision too") {
    for (const char* flux : {"min(q, 0.3*(1 - q)/0.7)", "if(q < 0.3, q, 0.3*(1 - q)/0.7)"}) {
        const ScalarKnots knots = knots_of(flux);
        CHECK(knot_values(knots.of_curve[flux_curve], 0, 1).high == doctest::Approx(0.3).epsilon(1e-15));
        CHECK(knot_values(knots.of_curve[slope_curve], 0, 1).is_finite());
        CHECK(knot_values<float>(knots.of_curve[slope_curve], 0, 0.3).high == 1);
        CHECK(knot_values<float>(knots.of_curve[slope_curve], 0.3, 1).low == doctest::Approx(-3.0 / 7));
        CHECK(!knots.has_inflection);
    }
    CHECK(knot_values<float>(knots_of("max(q, 0)*(1 - q)").of_curve[slope_curve], 0, 0.5).high == doctest::Approx(1));
}

TEST_CASE("only states on both sides of a pole, a jump or a gap meet a knot that is not finite") {
    for (const auto& [flux, place] : {std::pair("1/(q - 2)", 2.0),
                                      {"1/(q^2 - 2)", std::sqrt(2.0)},
                                      {"tan(q)", M_PI_2},
                                      {"q + (q > 1.7)", 1.7},
                                      {"log((q - 2)^2 - 1e-8)", 2},
                                      {"sqrt(q - 1.5)", 1.5}}) {
        const std::string shown = flux;
        INFO(shown);
        const std::vector<Knot<double>> knots = knots_of(flux).of_curve[slope_curve];
        CHECK(knot_values(knots, place - 1e-3, place + 1e-3).high == HUGE_VAL);
        CHECK(knot_values(knots, 0, place - 1e-3).high < HUGE_VAL);
        CHECK(knot_values(knots, place + 1e-3, 3).high < HUGE_VAL);
    }
}

TEST_CASE("a periodic flux has all its knots in a wide range round the data") {
    for (const Interval& data : {Interval(0), Interval(1, 11), Interval(1e4, 1e4 + 1)}) {
        const ScalarKnots knots = knots_of("sin(q)", data);
        REQUIRE(knots.range.is_finite());
        CHECK(knots.range.low < data.low - 100);
        CHECK(knots.range.high > data.high + 100);
        std::vector<double> crests;
        for (double k = std::ceil(knots.range.low / M_PI - 0.5); (k + 0.5) * M_PI < knots.range.high; ++k) {
            crests.push_back((k + 0.5) * M_PI);
        }
        check_places(knots.of_curve[flux_curve], crests);
    }
    CHECK_THROWS_AS(knots_of("sin(q)", {0, 1e6}), FormulaError);
    CHECK_THROWS_AS(knots_of("floor(q)", {0, 1e6}), FormulaError);
}

TEST_CASE("oblique faces get dense knots only if the flux changes direction") {
    const Interval data(M_PI / 4, 3.5 * M_PI);
    const Triple<Expression> kpp{{parse_formula("sin(q)"), parse_formula("cos(q)"), 0}};
    const ScalarKnots dense = find_knots(kpp, data, true);
    for (double angle = 0; angle < 6; angle += 0.37) {
        for (const FluxCurve curve : {flux_curve, slope_curve}) {
            const Point normal{{std::cos(angle), std::sin(angle), 0}};
            CHECK(std::abs(knot_values(dense.of_curve[curve], data.low, 8, normal).high - 1) < 1e-4);
        }
    }
    const ScalarKnots straight = find_knots({{parse_formula("q^2/2"), parse_formula("-0.3*q*q"), 0}}, data, true);
    check_places(straight.of_curve[flux_curve], {0});
    CHECK(straight.of_curve[slope_curve].empty());
}

TEST_CASE("slopes are simplified") {
    for (const auto& [flux, slope] : {std::pair("q^2/2", "q"),
                                      {"0.5*q*q", "q"},
                                      {"q^3/3", "q^2"},
                                      {"q^4", "4*(q*q^2)"},
                                      {"q*(1 - q)", "1 - q - q"},
                                      {"1*q + 0*q", "1"}}) {
        const std::string shown = flux;
        CHECK_MESSAGE(flux_slope(parse_formula(flux)).same_as(parse_formula(slope)), shown);
    }
    for (const char* text : {"-(2*q/3 - q^-3)*(q^2.5 - -q)/7", "-q - 2*q^7 + q/3 - (1 - q)^6*-1", "0 - q^0*q^1/0.25"}) {
        const Expression formula = parse_formula(text);
        CHECK(simplified(formula)({{}, 0, 1.37}) == doctest::Approx(formula({{}, 0, 1.37})).epsilon(1e-14));
    }
    CHECK(flux_slope(parse_formula("q*sqrt(q)"))({}) == 0);
}

}  // namespace fluxmarch::test
