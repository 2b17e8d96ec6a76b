#include "host/formula/products.hpp"

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

Expression source_of(const std::string& formula) {
    const Names settings{"mesh.cells=[2,2,2]", "time.end=1", "equation.velocity=[1,1,1]", "equation.source=" + formula};
    return load(line_case, settings).equation.sources.front().expression;
}

const Box unit_cube{3};

}  // namespace

TEST_CASE("a sum of products has its formula's values, and each factor one coordinate") {
    for (const char* formula :
         {"sin(x + y - t)", "cos(2*(x - y)/3 + z*t - 1)", "exp(-100*((x - t)^2 + y^2))", "-(x*y*sin(t))^2/(1 + z) + 3",
          "(x - y)*sin(z - t)*x", "t*sin(-(y + z)) - exp(-t)*cos(z)"}) {
        INFO(std::string(formula));
        const Expression expression = source_of(formula);
        const Arguments at{{{0.6, 0.15, 0.8}}, 0.7};
        double sum = 0;
        for (const Factors& factors : as_products(expression, unit_cube)) {
            sum += factors[0](at) * factors[1](at) * factors[2](at);
            for (std::size_t axis = 0; axis < 3; ++axis) {
                CHECK(
                    factors[axis].variables().within(Variables::only(Op::t) | Variables::only(static_cast<Op>(axis))));
            }
        }
        CHECK(sum == near(expression(at), 1e-14));
    }
}

TEST_CASE("a formula is left whole if it is no short sum of products, or if its factors could overflow or cancel") {
    for (const char* formula :
         {"sin(x*y - t)", "q*sin(x + y - t)", "sin(x + y + q)", "1/(1 + x + y + t)", "(x - y)^2*t",
          "exp(800*(x + y) - 1600 - t)", "sqrt(x - t)*y", "sin(x + y + z)*t + x", "x + y < t"}) {
        CHECK_MESSAGE(as_products(source_of(formula), unit_cube).empty(), std::string(formula));
    }
}

}  // namespace fluxmarch::test
