#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string square = R"toml(
constants = {bump = "0.1*sin(2*pi*x)*sin(2*pi*y)"}
mesh.cells = [8, 8]
equation = {type = "advection", velocity = [1, 0.5]}
time.steps = 40
boundary.default.type = "periodic"
)toml";

const std::string mapped = "mesh.mapping=['x + bump', 'y + bump']";
const Names warped{
    "mesh.cells=[5,4,6]", "equation.velocity=[1,0.5,-0.3]",
    "mesh.mapping=['x + 0.05*sin(37*y*z + 91*x)', 'y + 0.06*sin(53*x*z + 71*y)', 'z + 0.04*sin(67*x*y + 83*z)']"};

const std::vector<Names> meshes{{mapped},
                                {mapped, "mesh.elements=triangles"},
                                {mapped, "mesh.elements=triangles", "mesh.control_volumes=median-dual"},
                                {mapped, "mesh.control_volumes=median-dual"},
                                {"mesh.faces_x=s^2", "mesh.elements=triangles", "mesh.control_volumes=voronoi"},
                                {"mesh.faces_x=s^2", "mesh.faces_y=sin(s)"},
                                {mapped, "mesh.cells=[9,1]"},
                                warped,
                                warped + Names{"mesh.elements=tetrahedra"}};

Names exactly(const std::string& formula) {
    return {"constants.f=" + formula, "initial.q=f", "exact.q=f", "boundary.default={type='dirichlet', value='f'}"};
}

double order_of(const Names& settings) {
    constexpr int cells = 32;
    const auto error = [&](int count) {
        return solve(square, settings + Names{fmt::format("mesh.cells=[{0},{0}]", count)}).l1();
    };
    const double order = std::log2(error(cells) / error(2 * cells));
    MESSAGE(fmt::format("order {:.2f} with {}", order, fmt::join(settings, " ")));
    return order;
}

const Names carried{"initial.q=sin(2*pi*x)*sin(2*pi*y)", "exact.q=sin(2*pi*(x - t))*sin(2*pi*(y - t/2))",
                    is_simulated() ? "time.end=0.05" : "time.end=0.25"};
const Names diffused{"initial.q=sin(2*pi*x)*sin(2*pi*y)", "exact.q=exp(-8*pi^2*t)*sin(2*pi*x)*sin(2*pi*y)",
                     "equation={type='diffusion', diffusivity=1}",
                     is_simulated() ? "time.end=0.001" : "time.end=0.004"};

void check_against_reference(const std::string& text, const Names& settings) {
    INFO(fmt::to_string(fmt::join(settings, " ")));
    const Names brief = settings + Names{"time={steps=2}"};
    CHECK(relative_distance(solve(text, brief), solve(text, brief, {BackendKind::reference})) < 1e-12);
}

// A disc whose triangles all meet at its centre, in SU2's format.
std::string fan_of(int count) {
    std::string text = fmt::format("NDIME= 2\nNELEM= {}\n", count);
    std::string points = fmt::format("NPOIN= {}\n0 0\n", count + 1);
    std::string rim = fmt::format("NMARK= 1\nMARKER_TAG= rim\nMARKER_ELEMS= {}\n", count);
    for (int number = 1; number <= count; ++number) {
        const double angle = 2 * M_PI * number / count;
        text += fmt::format("5 0 {} {}\n", number, number % count + 1);
        points += fmt::format("{} {}\n", std::cos(angle), std::sin(angle));
        rim += fmt::format("3 {} {}\n", number, number % count + 1);
    }
    return text + points + rim;
}

}  // namespace

TEST_CASE("gradients of many cells and fields agree with the reference solver") {
    const Names wave{"mesh.cells=[27,23]", mapped, "initial.q=sin(7*x + 4*y)", "scheme.convection=muscl",
                     "equation.diffusivity=0.01"};
    const std::string sides = "boundary={xmin={type='dirichlet', value='y'}, default={type='outflow'}}";
    for (const Names& settings :
         std::vector<Names>{{"mesh.elements=triangles"},
                            {sides},
                            {"mesh.elements=triangles", "mesh.control_volumes=median-dual", sides},
                            {"mesh.cells=[15,13]", "mesh.elements=triangles", sides,
                             "equation.fields=['a','b','c','d','m','f','g','h','i']",
                             "initial={a='x', b='y*y', c='x*y', d='x^3', m='-y', f='x > y', g=2, h='x - y', i='x*x'}",
                             "equation.source=[0, 1, 'x', 0, 'a - b', 0, 0, 2, 0]",
                             "equation.diffusivity=[0.01, 0.02, 0.01, 0.01, 0.03, 0.01, 0.01, 0.01, 0.02]"}}) {
        check_against_reference(square, wave + settings);
    }
    check_against_reference(shipped("isentropic-vortex"), {"mesh.cells=[27,23]", "mesh.elements=triangles"});
}

TEST_CASE("a source whose parts of t are shared by all cells adds its integral") {
    // Simpson's rule, which rk4 is here, is exact for cubics in t, and each cell's mean is exact for x.
    const Solution solution =
        solve(square, {mapped, "mesh.elements=triangles", "initial.q=0", "time={dt=0.25, steps=4, integrator='rk4'}",
                       "equation={type='advection', velocity=[0, 0], source='4*t^3*x + (1 - 2*t)*y + 3*t^2'}",
                       "exact.q=t^4*x + (t - t^2)*y + t^3"});
    CHECK(solution.linf() < 1e-14);
}

TEST_CASE("a vertex of a thousand cells, and a cell of a thousand faces, agree with the reference solver") {
    const std::filesystem::path file = std::filesystem::temp_directory_path() / fmt::format("fan-{}.su2", getpid());
    std::ofstream(file) << fan_of(1100);
    for (const std::string volumes : {"cell", "median-dual"}) {
        check_against_reference(
            square,
            {fmt::format("mesh={{file='{}', control_volumes='{}'}}", file.string(), volumes),
             "boundary={rim={type='dirichlet', value=1}}", "initial.q=sin(3*x + y)", "scheme.convection=muscl"});
    }
    std::filesystem::remove(file);
}

TEST_CASE("on any mesh a constant stays constant and a linear field stays put") {
    for (const Names& mesh : meshes) {
        INFO(fmt::to_string(fmt::join(mesh, " ")));
        for (const std::string scheme : {"upwind", "central", "muscl"}) {
            CHECK(solve(square, mesh + exactly("3") + Names{"scheme.convection=" + scheme}).linf() < 1e-12);
        }
        CHECK(solve(square, mesh + exactly("1 + x - 2*y + z") + Names{"equation={type='diffusion', diffusivity=2}"})
                  .linf() < 1e-12);
    }
}

TEST_CASE("a linear field stays put between boundaries of every kind on a sheared mesh") {
    // The right side has the normal (1, -1)/sqrt(2), along which 3x + y has the slope sqrt(2).
    for (const std::string condition : {"{type='neumann', value='sqrt(2)'}", "{type='flux', value='2*sqrt(2)'}"}) {
        for (const std::string volumes : {"cell", "median-dual"}) {
            CHECK(solve(square, exactly("3*x + y") + Names{"mesh.mapping=['x + y', 'y']", "mesh.elements=triangles",
                                                           "mesh.control_volumes=" + volumes,
                                                           "equation={type='diffusion', diffusivity=2}",
                                                           "boundary.xmax=" + condition})
                      .linf() < 1e-12);
        }
    }
}

TEST_CASE("a box matches the Cartesian kernels as an unstructured mesh and as a list of faces") {
    const Names conditions{
        "boundary={default={type='dirichlet', value='x + t'}, ymax={type='robin', value=1, coefficient=2}}"};
    for (const Names& boundary : {Names{}, conditions}) {
        for (const Names& problem : {Names{"scheme.convection=upwind"},
                                     {"scheme.convection=central"},
                                     {"scheme.convection=central", "equation.diffusivity=0.1 + x*y"},
                                     {"equation={type='diffusion', diffusivity=1, source='x - q'}"},
                                     {"equation={type='burgers'}", "scheme.convection=upwind"}}) {
            const Names settings = problem + boundary + Names{"mesh.cells=[6,4]", "initial.q=sin(2*pi*x + y) + 0.1"};
            INFO(fmt::to_string(fmt::join(settings, " ")));
            const Solution box = solve(square, settings);
            CHECK(relative_distance(box, solve(square, settings + Names{"mesh.mapping=['x', 'y']"})) < 1e-12);
            CHECK(relative_distance(box, solve(square, settings + Names{"mesh.faces_y=[0, 0.25, 0.5, 0.75, 1]"})) <
                  1e-12);
        }
    }
}

TEST_CASE("schemes keep their orders on mapped and stretched grids and on duals") {
    for (const std::string& mesh : {mapped, std::string("mesh.faces_x=s + 0.1*sin(2*pi*s)")}) {
        CHECK(order_of(carried + Names{mesh, "scheme.convection=upwind"}) > 0.8);
        CHECK(order_of(carried + Names{mesh}) > 1.8);
        CHECK(order_of(carried + Names{mesh, "scheme.limiter=none"}) > 1.8);
        CHECK(order_of(diffused + Names{mesh}) > 1.8);
    }
    CHECK(order_of(carried + Names{mapped, "scheme.limiter=venkatakrishnan"}) > 1.8);
    CHECK(order_of(diffused + Names{mapped, "mesh.control_volumes=median-dual"}) > 1.8);
}

TEST_CASE("nothing grows on cells stretched a thousand to one") {
    for (const Names& mesh : {Names{"mesh.mapping=['x + bump', '(y + bump)/1000']"},
                              {"mesh.mapping=['x + bump', '(y + bump)/1000']", "mesh.elements=triangles"},
                              {"mesh.faces_y=(1000^s - 1)/999", "mesh.elements=triangles"},
                              {"mesh.faces_y=(1000^s - 1)/999"}}) {
        for (const Names& problem : {Names{"scheme.convection=upwind"},
                                     {"scheme.convection=muscl"},
                                     {"scheme.convection=central"},
                                     {"equation={type='diffusion', diffusivity=1}"}}) {
            const Names settings = mesh + problem +
                                   Names{"initial.q=sin(1e5*x*x + 1e7*y)", "time.steps=1500",
                                         "boundary.default={type='dirichlet', value=0}"};
            INFO(fmt::to_string(fmt::join(settings, " ")));
            const Solution solution = solve(square, settings);
            CHECK(solution.field().statistics.absolute_total <
                  solution.result.history.front().fields[0].absolute_total * 1.5);
            CHECK(solution.field().magnitude < (problem[0] == "scheme.convection=central" ? 5 : 1));
        }
    }
}

TEST_CASE("unlimited slopes do not grow where the flow enters with no value") {
    for (const std::string mesh : {"mesh.elements=triangles", "mesh.control_volumes=median-dual"}) {
        for (const std::string type : {"outflow", "neumann"}) {
            const Solution solution = solve(square, {mesh, "boundary.default.type=" + type, "scheme.limiter=none",
                                                     "time.end=20", "initial.q=exp(-9*(x^2 + y^2))"});
            CHECK(solution.field().magnitude < 1.1);
        }
    }
}

TEST_CASE("nothing piles up before a node that is held at an outlet") {
    for (const std::string scheme : {"upwind", "central", "blended", "muscl"}) {
        const Solution solution = solve(
            square, exactly("x < 1") + Names{"mesh={cells=20, control_volumes='median-dual'}", "equation.velocity=1",
                                             "time.end=20", "scheme.convection=" + scheme});
        CHECK(solution.linf() < 1e-12);
    }
}

TEST_CASE("a sector that is periodic through a turn matches the whole ring") {
    const Names ring{
        "constants.a=atan2(y, x)",    "initial.q=sin(4*a)*hypot(x, y)", "equation.stream_function=-(x^2 + y^2)/2",
        "equation.diffusivity=0.01",  "scheme.convection=central",      "boundary.xmin.type=symmetry",
        "boundary.xmax.type=symmetry"};
    const auto part = [&](int quarters) {
        return solve(square, ring + Names{fmt::format("mesh={{cells=[4,{}], lower=[1,0], upper=[2,'{}*pi/2']}}",
                                                      8 * quarters, quarters),
                                          "mesh.mapping=['x*cos(y)', 'x*sin(y)']"})
            .q;
    };
    const Values whole = part(4);
    CHECK(distance(part(1), Values(whole.begin(), whole.begin() + 32)) < 1e-12);
}

TEST_CASE("the heated slab settles on its known values on a dual mesh") {
    const Solution solution =
        solve(square, {"mesh={cells=5, upper=0.5, control_volumes='median-dual'}", "time.end=3",
                       "equation={type='diffusion', diffusivity=1, source='1273 - q'}",
                       "boundary={xmin={type='dirichlet', value=373}, xmax={type='flux', value=1000}}"});
    CHECK(distance(solution.q, {373, 498.931034, 617.121379, 728.752937, 834.942025, 936.750533}) < 1e-6);
    CHECK(solution.field().balance_error < 1e-12);
}

TEST_CASE("the tapered bar settles on its logarithm at order 2") {
    const auto error = [](int cells) {
        return solve(square, {fmt::format("mesh={{cells={}, upper=60, area='1 + x/60'}}", cells), "time.end=40000",
                              "equation={type='diffusion', diffusivity=1}", "exact.q=240*log(1 + x/60)",
                              "boundary={xmin={type='dirichlet', value=0}, xmax={type='flux', value=2}}"})
            .l1();
    };
    CHECK(std::log2(error(8) / error(16)) == near(2, 0.05));
}

TEST_CASE("layers of any thickness have the exact flux") {
    for (const Names& mesh : {Names{}, {"mesh.mapping=x"}}) {
        const Solution solution =
            solve(square, Names{"mesh={faces_x=[0, 0.3, 0.5, 0.9, 1]}", "time.end=3",
                                "equation={type='diffusion', diffusivity='if(x < 0.5, 1, 10)'}"} +
                              exactly("if(x < 0.5, 20/11*x, 10/11 + 2/11*(x - 0.5))") + mesh + Names{"initial.q=0"});
        CHECK(solution.linf() < 1e-12);
    }
}

}  // namespace fluxmarch::test
