// Regions, tensors, and boundaries that depend on the field.
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// The tensor has 1 and 0.01 along axes that are turned by 30 degrees, and the covariance is S0 + 2 K t.
const std::string turned_gaussian = R"toml(
mesh = {lower = [-1, -1], upper = [1, 1]}
equation = {type = "diffusion", diffusivity_tensor = [["0.75 + 0.0025", "skew"], ["skew", "0.25 + 0.0075"]]}
time.end = 0.01
initial.q = "bell"
exact.q = "bell"
boundary.default = {type = "dirichlet", value = "bell"}
[constants]
skew = "0.99*sqrt(3)/4"
long = "0.03 + 2*t"
short = "0.03 + 0.02*t"
bell = "exp(-(sqrt(3)*x + y)^2/(8*long) - (sqrt(3)*y - x)^2/(8*short))*0.03/sqrt(long*short)"
)toml";

// Steel of 1 cm, in SI units.
const std::string radiating_slab = R"toml(
mesh = {cells = 4, upper = 0.01}
equation = {type = "diffusion", diffusivity = 4000, density = 3.6e6}
time = {end = 100, integrator = "rkl2", dt = 1}
initial.q = 1000
boundary.xmin.type = "symmetry"
boundary.xmax = {type = "flux", value = "-5.67e-8*q^4"}
)toml";

}  // namespace

TEST_CASE("a Gaussian under a turned tensor of anisotropy 100 converges, and stays positive") {
    for (const std::string mesh : {"mesh.elements=boxes", "mesh.elements=triangles",
                                   "mesh.mapping=['x + 0.06*sin(pi*x)*sin(pi*y)', 'y + 0.06*sin(pi*x)*sin(pi*y)']"}) {
        Values errors;
        for (const int cells : {is_simulated() ? 8 : 32, is_simulated() ? 16 : 64}) {
            const Solution solution = solve(turned_gaussian, {mesh, fmt::format("mesh.cells=[{0},{0}]", cells)});
            errors.push_back(solution.l1());
            CHECK(solution.balance_error() < 1e-12);
            for (const Sample& sample : solution.result.history) {
                CHECK(sample.fields[0].min >= 0);
            }
        }
        MESSAGE(mesh, ": ", std::log2(errors[0] / errors[1]));
        CHECK(std::log2(errors[0] / errors[1]) > (is_simulated() ? 1 : 1.6));
    }
}

TEST_CASE("a tensor keeps a linear field, and its flux is K grad q") {
    for (const std::string mesh : {"mesh={cells=[3,4,3]}", "mesh={cells=[3,3,3], elements='tetrahedra'}"}) {
        const Solution solution =
            solve(turned_gaussian, {mesh, "constants={bell='x + 2*y - z'}", "time={steps=10}",
                                    "equation.diffusivity_tensor=[[3, 1, 0.5], [1, 2, -0.4], [0.5, -0.4, 1]]",
                                    "boundary.xmax={type='dirichlet', value='bell'}"});
        CHECK(solution.linf() < 1e-12);
        const Case description = load(turned_gaussian, {"mesh.cells=[2,2]", "boundary.xmax.type=symmetry"});
        const std::size_t side = description.boundaries[0].name == "xmax" ? 0 : 1;
        CHECK(solution.field().boundaries[side].amount == near(-(3 + 2 - 0.5) * solution.result.clock.time(), 1e-11));
    }
}

TEST_CASE("a tensor of rank 1 along an axis conducts nothing across it") {
    const Solution solution = solve(turned_gaussian, {"mesh.cells=[6,8]", "constants={bell='y > 0'}",
                                                      "equation.diffusivity_tensor=[[1, 0], [0, 0]]"});
    CHECK(distance(solution.q, solution.initial) < 1e-14);
}

TEST_CASE("a tensor that is not symmetric and positive semidefinite is refused") {
    for (const std::string tensor : {"[[1, 2], [2, 1]]", "[[1, 0.5], [0.2, 1]]", "[[-1, 0], [0, 3]]",
                                     "[[1, '2*x'], ['2*x', 1]]", "[[1, '200*t'], ['200*t', 1]]"}) {
        check_contains(refusal(turned_gaussian, {"mesh.cells=[12,12]", "equation.diffusivity_tensor=" + tensor}),
                       {"diffusivity_tensor", "positive semidefinite"});
    }
}

TEST_CASE("a radiating slab cools as its ODE says") {
    // rho c L dT/dt = -sigma T^4, since the Biot number is under 1e-3.
    const double expected = std::cbrt(1 / (1e-9 + 3 * 5.67e-8 * 100 / (3.6e6 * 0.01)));
    const std::vector<Names> forms{{},
                                   {"mesh.control_volumes=median-dual"},
                                   {"mesh={cells=[4,2], upper=[0.01,1], elements='triangles'}",
                                    "boundary.default.type=symmetry", "time={end=100, integrator='rkl2', dt=1}"},
                                   {"boundary.xmax={type='robin', value=0, coefficient='5.67e-8*q^3'}"}};
    for (std::size_t form = 0; form < (is_simulated() ? 1 : forms.size()); ++form) {
        const Solution solution = solve(radiating_slab, forms[form]);
        MESSAGE(form, ": ", solution.field().statistics.total / 3.6e4 / expected - 1);
        CHECK(solution.field().statistics.total / 3.6e4 == near(expected, 1e-3));
        CHECK(solution.balance_error() < 1e-12);
    }
}

TEST_CASE("a radiating face takes the value at which conduction feeds it") {
    // With q = 3 at x = 0, the face's 1 gives 3 - 1 = 2 * 1^4.
    const Names settings{"mesh={cells=5}",  "equation={type='diffusion', diffusivity=1}",
                         "initial.q=3",     "steady.method=march",
                         "exact.q=3 - 2*x", "boundary.xmin={type='dirichlet', value=3}"};
    for (const std::string wall : {"{type='flux', value='-2*q^4'}", "{type='robin', value=0, coefficient='2*q^3'}"}) {
        CHECK(solve(radiating_slab, settings + Names{"boundary.xmax=" + wall}).linf() < 1e-8);
    }
    CHECK(solve(radiating_slab,
                settings + Names{"boundary.xmax={type='robin', value=0, coefficient='2*q^3'}", "steady.method=direct"})
              .linf() < 1e-8);
}

TEST_CASE("a region gives what the same formula with if gives") {
    const std::string slab = R"toml(
mesh.cells = [8, 3]
equation = {type = "diffusion", diffusivity = 1, source = "y"}
time.steps = 12
initial.q = "x"
boundary.default = {type = "dirichlet", value = 0}
)toml";
    for (const std::string mesh : {"mesh.elements=boxes", "mesh.elements=triangles"}) {
        const Solution expected =
            solve(slab, {mesh, "equation.diffusivity=if(x < 0.25, 0.1*(1 + y), if(x > 0.75, 3, 1))",
                         "equation.density=if(x < 0.25, 2, 1)", "equation.source=if(x > 0.75, -q, y)",
                         "initial.q=if(x < 0.25, 5, x)"});
        const Solution found =
            solve(slab, {mesh, "region.clay={where='x < 0.25', diffusivity='0.1*(1 + y)', density=2, initial=5}",
                         "region.sand={where='x > 0.75', diffusivity=3, source='-q'}"});
        CHECK(relative_distance(found, expected) < 1e-13);
    }
}

}  // namespace fluxmarch::test
