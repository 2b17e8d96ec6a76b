#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::string refusal_of(const std::string& boundaries) {
    return refusal(line_case, {"mesh.cells=[4,4]", "equation.velocity=[1,1]", "time.end=0", "boundary=" + boundaries});
}

}  // namespace

TEST_CASE("a face with no condition is refused with the names there are") {
    check_contains(refusal_of("{xmin={type='periodic'}}"),
                   {"no condition on ymin and ymax", "xmin, xmax, ymin or ymax"});
    check_contains(refusal_of("{a={type='outflow', where='x < 0.9'}}"), {"no condition on xmax"});
    check_contains(refusal_of("{left={type='outflow'}}"), {"boundary.left", "xmin", "where"});
    check_contains(refusal_of("{zmin={type='outflow'}}"), {"boundary.zmin", "no boundary of this name"});
}

TEST_CASE("conditions that clash are refused") {
    check_contains(refusal_of("{a={type='outflow', where='x < 2'}, b={type='outflow', where='y == 1'}}"),
                   {"picked both"});
    check_contains(refusal_of("{default={type='periodic'}, xmax={type='outflow'}}"),
                   {"makes x periodic", "boundary.xmax"});
    check_contains(refusal_of("{default={type='dirichlet'}}"), {"boundary.default.value", "missing"});
}

}  // namespace fluxmarch::test
