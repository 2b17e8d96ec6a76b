#include "host/formula/derivative.hpp"
#include "host/formula/parser.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

double value_of(const std::string& formula, double q = 0) { return parse_formula(formula)({{{2, 3, 4}}, 5, q}); }

std::string complaint(const std::string& formula) {
    return refusal(line_case, {"time.end=0", "initial.q='" + formula + "'"});
}

}  // namespace

TEST_CASE("formulas read as in mathematics") {
    const std::vector<std::pair<std::string, double>> formulas{{"-2^2", -4},
                                                               {"2^3^2", 512},
                                                               {"2**-1", 0.5},
                                                               {"1/2", 0.5},
                                                               {"mod(-0.25, 1)", 0.75},
                                                               {"0 < x < 1", 0},
                                                               {"1 < x <= y < z", 1},
                                                               {"3 > x > 2", 0},
                                                               {"8/x/x", 2},
                                                               {"8 - x - x", 4},
                                                               {"x + y*z^2 - t", 45},
                                                               {"1e-1*10 + .5", 1.5},
                                                               {"1 || 0 && 0", 1},
                                                               {"!0 + 1", 2},
                                                               {"--x", 2},
                                                               {"log(e)", 1},
                                                               {"cos(pi)", -1},
                                                               {"max(x, z, y)", 4},
                                                               {"if(x > 0, 1, log(-x))", 1}};
    for (const auto& formula : formulas) {
        INFO(formula.first);
        CHECK(value_of(formula.first) == formula.second);
    }
}

TEST_CASE("derivatives match central differences") {
    for (const std::string formula :
         {"sin(q)*cos(q)/tan(q)", "asin(q) + 2*acos(q) + atan(q)", "sinh(q) - cosh(q)/tanh(q)", "exp(-q^2)*log(q)",
          "log10(q) + sqrt(q) + abs(-q)", "q^q + x^q + q^3", "erf(q) + 3*erfc(q)", "atan2(q, 1 - q) + hypot(q, x*q^2)",
          "min(q, 2*q) + max(q^2, q) + mod(5*q, q + 0.4)", "if(q > 0.1, q^2, q) + floor(q)"}) {
        INFO(formula);
        const double slope = (value_of(formula, 0.3 + 1e-6) - value_of(formula, 0.3 - 1e-6)) / 2e-6;
        CHECK(derivative(parse_formula(formula), Op::q)({{{2, 3, 4}}, 5, 0.3}) == near(slope, 1e-8));
    }
}

TEST_CASE("a broken formula gets its cause and its cure") {
    check_contains(complaint("sin(x"), {"initial.q", "never closed", "Add a \")\""});
    check_contains(complaint("x)"), {"never opened"});
    check_contains(complaint("2x"), {"operator is missing", "write *"});
    check_contains(complaint("sqr(x)"), {"unknown function", "Did you mean \"sqrt\""});
    check_contains(complaint("omega*x"), {"unknown name \"omega\"", "[constants]"});
    check_contains(complaint("atan2(x)"), {"takes 2 arguments"});
    check_contains(complaint("x = 1"), {"Compare with =="});
    check_contains(complaint("1 +"), {"ends too soon"});
    check_contains(complaint(""), {"empty"});
    check_contains(complaint("1/0"), {"not finite"});
    check_contains(complaint("q"), {"only source, diffusivity and"});
}

TEST_CASE("formulas have limits of length and depth") {
    const auto nested = [](std::size_t depth) { return std::string(depth, '(') + "x" + std::string(depth, ')'); };
    CHECK(complaint(nested(200)) == "accepted");
    check_contains(complaint(nested(201)), {"201", "200"});
    std::string sum = "x ";
    while (sum.size() < 10'000) {
        sum += "+x";
    }
    CHECK(complaint(sum) == "accepted");
    check_contains(complaint(sum + " "), {"10001", "10000"});
}

}  // namespace fluxmarch::test
