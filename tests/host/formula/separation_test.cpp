#include "host/formula/separation.hpp"

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::vector<Expression> flow_of(const std::string& velocity) {
    const Case description = load(line_case, {"mesh.cells=[2,2]", "time.end=1", "equation.velocity=" + velocity});
    return {description.equation.velocity[0].expression, description.equation.velocity[1].expression};
}

}  // namespace

TEST_CASE("a flow with one function of time is that function times a field") {
    for (const char* velocity : {"['2*cos(t)*y', '-cos(t)*x']", "['x/(1 + t)', '(y + 3)/(1 + t)/7']", "[0, 'exp(-t)']",
                                 "['sin(t)*x - y*sin(t)', 'sin(t)']", "['t*x*(t + 1)', '-(y*t*(t + 1))']"}) {
        INFO(std::string(velocity));
        const std::vector<Expression> flow = flow_of(velocity);
        const Separated separated = separate_time(flow).value();
        const Arguments at{{{0.3, 0.8, 0}}, 0.7};
        CHECK(separated.of_time.variables().within(Variables::only(Op::t)));
        for (std::size_t axis = 0; axis < 2; ++axis) {
            CHECK(!separated.fields[axis].variables().has(Op::t));
            CHECK(std::abs(separated.of_time(at) * separated.fields[axis](at) - flow[axis](at)) < 1e-15);
        }
    }
}

TEST_CASE("other flows are left whole") {
    for (const char* velocity : {"['y', 'x']", "['cos(t)', 'sin(t)']", "['cos(t)*y', 1]", "['sin(x + t)', 0]",
                                 "['t*x + y', 0]", "['x^t', 0]"}) {
        CHECK_MESSAGE(!separate_time(flow_of(velocity)), std::string(velocity));
    }
}

}  // namespace fluxmarch::test
