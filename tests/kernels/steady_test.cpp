#include "host/steady/direct.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// Solves by `direct`, and checks that `march` finds the same.
Solution both_ways(const std::string& name, const Names& settings = {}) {
    INFO(name, " ", fmt::to_string(fmt::join(settings, " ")));
    Solution direct = solve(shipped(name), settings + Names{"steady.method=direct"});
    const Solution marched = solve(shipped(name), settings + Names{"steady.method=march"});
    CHECK(direct.result.status == Status::done);
    CHECK(marched.result.status == Status::done);
    CHECK(relative_distance(direct, marched) < 1e-7);
    return direct;
}

}  // namespace

TEST_CASE("five cells have the textbook's values") {
    struct Answer {
        double velocity;
        std::string scheme;
        Values q;
    };
    for (const Answer& answer :
         std::vector<Answer>{{0.1, "upwind", {0.933733, 0.787947, 0.613003, 0.403071, 0.151151}},
                             {0.1, "central", {0.942110, 0.800601, 0.627646, 0.416256, 0.157890}},
                             {0.1, "hybrid", {0.939015, 0.796715, 0.622794, 0.410224, 0.150415}},
                             {0.1, "power-law", {0.938754, 0.796333, 0.622400, 0.409983, 0.150567}},
                             {0.1, "exponential", {0.938793, 0.796390, 0.622459, 0.410020, 0.150545}},
                             {2.5, "upwind", {0.999843, 0.998740, 0.992126, 0.952441, 0.714331}},
                             {2.5, "central", {1.035630, 0.869355, 1.257331, 0.352053, 2.464370}},
                             {2.5, "hybrid", {1, 1, 1, 1, 1}},
                             {2.5, "power-law", {1, 1, 0.999997, 0.999462, 0.913307}},
                             {2.5, "exponential", {1, 1, 0.999996, 0.999447, 0.917915}}}) {
        for (const std::string mesh : {"mesh.cells=5", "mesh.mapping='x'"}) {
            const Solution solution = both_ways("five-cells", {mesh, fmt::format("constants.v={}", answer.velocity),
                                                               "scheme.convection=" + answer.scheme});
            CHECK(distance(solution.q, answer.q) <= 0.5e-6);
            CHECK(solution.warns_of("Peclet") == (answer.scheme == "central" && answer.velocity > 1));
        }
    }
}

TEST_CASE("central puts a cell outside its neighbours above a Peclet number of two") {
    // Three nodes, with D = 1 and F = 4.
    const Solution solution =
        both_ways("five-cells", {"mesh={cells=2, upper=2, control_volumes='median-dual'}", "constants={v=4, G=1}",
                                 "boundary.xmin.value=100", "boundary.xmax.value=200"});
    CHECK(distance(solution.q, {100, 50, 200}) < 1e-12);
}

TEST_CASE("the exponential scheme is exact at any Peclet number and on any line") {
    for (const double peclet : {0.0, 1e-12, 1.0, 1e6}) {
        for (const std::string scheme : {"hybrid", "power-law", "exponential"}) {
            const std::string exact = peclet < 1e-6 ? "1 - x" : "(1 - exp(v*(x - 1)))/(1 - exp(-v))";
            const Solution solution =
                solve(shipped("five-cells"),
                      {fmt::format("constants={{v={}, G=1}}", peclet), "mesh.faces_x=s^2", "exact.q=" + exact,
                       "scheme.quadrature=midpoint", "scheme.convection=" + scheme});
            INFO(scheme, " at ", peclet);
            CHECK(solution.linf() < (scheme == "exponential" || peclet != 1 ? 1e-12 : 0.01));
        }
    }
}

TEST_CASE("Peclet-weighted schemes are upwind where nothing diffuses and do nothing where nothing flows either") {
    const Names dead_patch{"equation.diffusivity=0*(x < 2)", "equation.velocity=x > 0.5", "time={steps=3, dt=0.01}"};
    for (const std::string scheme : {"hybrid", "power-law", "exponential"}) {
        CHECK(distance(solve(line_case, dead_patch + Names{"scheme.convection=" + scheme}).q,
                       solve(line_case, dead_patch + Names{"scheme.convection=upwind"}).q) == 0);
    }
}

TEST_CASE("the heated slab has the textbook's values") {
    CHECK(distance(both_ways("heated-slab").q, {373, 498.931034, 617.121379, 728.752937, 834.942025, 936.750533}) <=
          0.5e-6);
}

TEST_CASE("steady cases with a formula for their answer are second order") {
    for (const auto& [name, cells] :
         {std::pair("heated-slab", "{0}"), {"tapered-bar", "{0}"}, {"square-plate", "[{0},{0}]"}}) {
        const auto size = [pattern = cells](int count) {
            return Names{"mesh.cells=" + fmt::format(fmt::runtime(pattern), count)};
        };
        const double order = std::log2(both_ways(name, size(12)).l1() / solve(shipped(name), size(24)).l1());
        MESSAGE(std::string(name), ": order ", order);
        CHECK(std::abs(order - 2) < 0.1);
    }
}

TEST_CASE("two layers are exact on any even number of cells with the harmonic mean alone") {
    for (const int cells : {2, 6, 20}) {
        CHECK(both_ways("two-layers", {fmt::format("mesh.cells={}", cells)}).linf() < 1e-15);
    }
    // Two cells in series with their boundaries: resistances of 1/4, 1/11 and 1/40.
    CHECK(both_ways("two-layers", {"mesh.cells=2", "scheme.diffusivity_mean=arithmetic"}).q[0] ==
          near(0.25 / (0.25 + 1.0 / 11 + 0.025), 1e-14));
}

TEST_CASE("the trapezoid in two cells has the textbook's coefficients") {
    const Case halves = load(shipped("trapezoid-plate"), {"mesh={cells=[2,1], mapping=['2*y + x*(12 - 6*y)', '4*y']}",
                                                          "boundary.xmin={type='flux', value='-60/sqrt(20)'}"});
    Warnings warnings;
    const Simulation simulation = set_up(halves, target(), warnings);
    const SparseMatrix matrix = dynamic_cast<Direct&>(*simulation.iteration).system().matrix;
    // The textbook puts its nodes at the means of the corners, and these lie at the centroids, 16/9 up.
    const double above_and_below = 2 * 6 / (16.0 / 9) + 2 * 3 / (4 - 16.0 / 9);
    const double across = 2 * 17 / (4 * 14.0 / 3);
    CHECK(distance(matrix.values, {above_and_below + across, -across, -across, above_and_below + across}) < 1e-13);

    FaceMesh mesh = *halves.mesh;
    mesh.centres[mesh.places[0]] = {{13.0 / 4, 2, 0}};
    mesh.centres[mesh.places[1]] = {{31.0 / 4, 2, 0}};
    Values boundary_terms(2);
    Values right_side{8 * 18 - 60, 8 * 18};
    FaceView shared{};
    for (Id face = 0; face < mesh.faces.count(); ++face) {
        const FaceView view = mesh.view(face, mesh.faces[face].right == mesh.places[0]);
        const std::size_t cell = mesh.faces[face].left == mesh.places[0] ? 0 : 1;
        if (mesh.faces[face].right != no_id) {
            shared = view;
        } else if (view.area[0] == 0) {
            boundary_terms[cell] += 2 * view.coupling;
            right_side[cell] += view.area[1] > 0 ? 2 * view.coupling * 20 : 0;
        }
    }
    const double d = -2 * shared.coupling;
    const double n = d * dot(shared.skew, {{-1, 4, 0}}) / 17;
    CHECK(d == near(-17.0 / 9, 1e-14));
    CHECK(n == near(-0.5, 1e-14));
    CHECK(distance({9 * (boundary_terms[0] - d), 9 * (boundary_terms[1] - d), 9 * (right_side[0] - 20 * n),
                    9 * (right_side[1] + 20 * n)},
                   {98, 98, 1386, 1746}) < 1e-11);
}

TEST_CASE("both methods agree where the direct one needs corrections or iteration") {
    both_ways("trapezoid-plate", {"mesh.cells=[8,4]"});
    both_ways("trapezoid-plate", {"mesh.cells=[6,4]", "mesh.elements=triangles", "mesh.control_volumes=median-dual"});
    both_ways("square-plate", {"mesh.cells=[7,6]", "scheme.diffusion=central4"});
    both_ways("square-plate", {"mesh.cells=[4,5,3]", "equation.density=1 + x", "boundary.zmin.type=periodic"});
    for (const std::string scheme : {"quick", "upwind3", "central4", "weno5", "muscl"}) {
        both_ways("five-cells",
                  {"mesh.cells=16", "constants.v=1", "equation.source=sin(3*x)", "scheme.convection=" + scheme});
    }
    for (const std::string scheme : {"upwind", "quick"}) {
        both_ways("oblique-step", {"mesh.cells=[10,12]", "scheme.convection=" + scheme});
    }
}

TEST_CASE("coefficients of q are iterated on even from a start where they vanish") {
    // With G = q the square of q is a line, and the arithmetic mean of G makes that exact.
    CHECK(both_ways("two-layers", {"equation.diffusivity=q", "scheme.quadrature=midpoint", "exact.q=sqrt(x)"}).linf() <
          1e-8);
    const Names insulated{"boundary={default={type='symmetry'}}", "mesh.cells=4"};
    CHECK(distance(both_ways("two-layers", insulated + Names{"equation.source=8 - q^3"}).q, Values(4, 2)) < 1e-9);
    // Bratu's problem, whose middle value is 0.14053921 on the lower branch.
    const Solution bratu = both_ways(
        "two-layers", {"mesh.cells=21", "equation.diffusivity=1", "equation.source=exp(q)", "boundary.xmax.value=0"});
    CHECK(std::abs(bratu.q[10] - 0.14053921) < 0.25 / (21 * 21));
}

TEST_CASE("a ring of cells and a line that needs pivoting are solved") {
    const Solution ring = both_ways("two-layers", {"boundary={default={type='periodic'}}", "equation.diffusivity=0.01",
                                                   "equation.source=sin(2*pi*x) - q", "initial.q=sin(2*pi*x)"});
    CHECK(ring.q[3] / ring.initial[3] == near(1 / (1 + 0.01 * 4 * 400 * std::pow(std::sin(M_PI / 20), 2)), 1e-13));
    // At a cell Peclet number of 6, the outlet's aP is zero.
    Values mirrored = both_ways("five-cells", {"constants.v=-3", "boundary.xmin.value=0", "boundary.xmax.value=1"}).q;
    std::reverse(mirrored.begin(), mirrored.end());
    CHECK(distance(mirrored, both_ways("five-cells", {"constants.v=3"}).q) < 1e-13);
}

TEST_CASE("Burgers' law is marched to its standing viscous shock") {
    const Solution solution =
        solve(shipped("five-cells"),
              {"mesh={cells=40, lower=0, upper=1}", "equation={type='burgers', diffusivity=0.1}", "steady.method=march",
               "constants={shock='tanh(5*(1 - x))'}", "exact.q=shock", "boundary.xmin.value=shock"});
    CHECK(solution.result.status == Status::done);
    CHECK(solution.linf() < 0.1 * std::pow(5.0 / 40, 2));
}

TEST_CASE("a local step makes a stretched mesh no slower than an even one") {
    const auto steps = [](const std::string& faces) {
        return solve(shipped("oblique-step"), {"mesh.cells=[20,20]", "mesh.faces_x=" + faces}).result.clock.steps;
    };
    CHECK(steps("s^4") <= 2 * steps("s"));
}

TEST_CASE("a steady solve stops at round-off and gives up where there is no steady state") {
    for (const std::string method : {"steady.method=march", "steady.method=direct"}) {
        INFO(method);
        const Solution exact = solve(shipped("two-layers"), {method, "mesh.cells=6", "steady.tolerance=0"});
        CHECK(exact.result.status == Status::done);
        CHECK(exact.linf() < 1e-14);
        CHECK(solve(shipped("two-layers"), {method, "initial.q=if(x < 0.5, 20*x, 9 + 2*x)/11"}).result.status ==
              Status::done);
        const Status runaway =
            solve(shipped("two-layers"), {method, "equation.diffusivity=1", "equation.source=10*exp(q)"}).result.status;
        CHECK((runaway == Status::not_converged || runaway == Status::diverged));
    }
    CHECK(solve(shipped("square-plate"), {"steady={method='march', max_steps=40}"}).result.status ==
          Status::not_converged);
}

TEST_CASE("a case with no unique solution says so") {
    for (const std::string method : {"steady.method=march", "steady.method=direct"}) {
        for (const std::string condition :
             {"type='flux', value=1", "type='neumann'", "type='periodic'", "type='robin', coefficient=0, value=1"}) {
            for (const std::string name : {"square-plate", "five-cells"}) {
                check_contains(refusal(shipped(name), {method, "boundary={default={" + condition + "}}"}),
                               {"no unique solution"});
            }
        }
    }
    check_contains(refusal(shipped("two-layers"), {"equation.diffusivity=abs(x - 0.5) > 0.1"}),
                   {"no unique solution", "4 cells"});
    // What comes in by a given flux and leaves with the flow is determined.
    CHECK(distance(both_ways("five-cells", {"boundary={xmin={type='flux', value=0.3}, xmax={type='outflow'}}"}).q,
                   Values(5, 3)) < 1e-13);
}

}  // namespace fluxmarch::test
