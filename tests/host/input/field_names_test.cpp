#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

std::string chain_with(const Names& settings) {
    return refusal(shipped("decay-chain"), Names{"time.steps=0"} + settings);
}

}  // namespace

TEST_CASE("a name that cannot be a field's is refused with its reason") {
    for (const auto& [name, reason] : {std::pair<std::string, std::string>("2b", "start with a letter"),
                                       {"b,c", "letters, digits"},
                                       {"A", "twice"},
                                       {"a", "too like"},
                                       {"t", "meaning in formulas"},
                                       {"e", "meaning in formulas"},
                                       {"exp", "meaning in formulas"},
                                       {"X", "final.csv"},
                                       {"volume", "final.csv"},
                                       {"step", "plot"},
                                       {"file", "[initial]"}}) {
        check_contains(chain_with({"equation.fields=['A', '" + name + "']"}), {"equation.fields", name, reason});
    }
    check_contains(chain_with({"equation.fields=['A', 'cloud']"}), {"constants.cloud", "a field of this name"});
    check_contains(chain_with({"equation.fields=['A', 2]"}), {"equation.fields", "quotation marks"});
    check_contains(chain_with({"equation.fields=[]"}), {"equation.fields", "1 to 32"});
    check_contains(chain_with({fmt::format("equation.fields=['{}']", fmt::join(Names(33, "a"), "', '"))}),
                   {"33 names"});
    CHECK(solve(shipped("burgers-shock"), {"equation.fields=['a']", "time.steps=0"}).warns_of("no effect"));
}

TEST_CASE("lists for fields are refused unless they fit") {
    check_contains(chain_with({"equation.source=[1, 2, 3]"}), {"equation.source", "3 values", "[A, B]"});
    check_contains(chain_with({"equation.source=q"}), {"equation.source", "q"});
    check_contains(chain_with({"equation.diffusivity=[1]"}), {"equation.diffusivity", "without brackets"});
    check_contains(chain_with({"equation.diffusivity=[1, -1]"}), {"equation.diffusivity", "negative"});
    check_contains(chain_with({"boundary.xmin.type=['dirichlet']"}), {"boundary.xmin.type", "needs 2"});
    check_contains(chain_with({"boundary.xmin.type=['periodic', 'flux']"}), {"xmin.type", "all fields or for none"});
    check_contains(chain_with({"boundary.xmax.type=['outflow', 'flux']"}), {"boundary.xmax.value", "missing"});
    check_contains(chain_with({"boundary.xmin.type=['robin', 'flux']"}), {"boundary.xmin.coefficient", "missing"});
    check_contains(chain_with({"boundary.xmin.value=B"}), {"boundary.xmin.value", "without A and B"});
    check_contains(chain_with({"exact={A=0}"}), {"exact.b", "missing"});
    check_contains(refusal(shipped("sod"), {"boundary.xmin.type=['outflow', 'outflow', 'outflow']"}), {"one type"});
    check_contains(refusal(shipped("acoustics"), {"boundary={default={type='symmetry'}}"}), {"a type for each field"});
    // Entries of fields that need none are passed over.
    CHECK(chain_with({"boundary.xmin={type=['robin', 'outflow'], value=[1, ''], coefficient=[1, -1]}"}) == "accepted");
}

TEST_CASE("one entry for all fields is one formula, and a coupled source's slope sums its row") {
    const Equation equation =
        load(shipped("decay-chain"), {"equation.diffusivity=1 + x", "equation.source=['-3*A', '2*A - B*B']"}).equation;
    CHECK(equation.diffusivities[0].id == equation.diffusivities[1].id);
    CHECK(equation.source_slopes[0].expression.is(-3));
    Arguments at;
    at.q.items[1] = 5;
    // B does not act back on A, so only its own slope counts.
    CHECK(equation.source_slopes[1].expression(at) == 10);
    const Equation loop = load(shipped("decay-chain"), {"equation.source=['B - 3*A', '2*A - B*B']"}).equation;
    CHECK(loop.source_slopes[1].expression(at) == 12);
}

}  // namespace fluxmarch::test
