// What passes each boundary, and what point sources give.
#include "tests/support/dice.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

const std::string basin = R"toml(
mesh.cells = [8, 6]
equation = {type = "advection", velocity = [1, 0.3], diffusivity = 0.02, source = 0.7}
time.end = 0.2
initial.q = "1 + x*y"
boundary.xmin = {type = "flux", value = 2}
boundary.xmax.type = "outflow"
boundary.ymin = {type = "dirichlet", value = 3}
boundary.ymax = {type = "robin", value = 0, coefficient = 0.5}
)toml";

const Names basin_meshes{"mesh.elements=boxes", "mesh.faces_x=s^2", "mesh.elements=triangles",
                         "mesh.control_volumes=median-dual"};

double change_of_total(const Solution& solution, std::size_t field = 0) {
    return solution.result.fields[field].statistics.total - solution.result.history.front().fields[field].total;
}

double outflow_of(const Solution& solution, std::size_t field = 0) {
    double sum = 0;
    for (const BoundaryFlow& flow : solution.result.fields[field].boundaries) {
        sum += flow.amount;
    }
    return sum;
}

double total_through(const std::string& name, const Case& description, const Solution& solution,
                     std::size_t field = 0) {
    const std::vector<std::size_t> patches = description.open_boundaries();
    const auto found = std::find_if(patches.begin(), patches.end(),
                                    [&](std::size_t patch) { return description.boundaries[patch].name == name; });
    return solution.result.fields[field].boundaries.at(static_cast<std::size_t>(found - patches.begin())).amount;
}

}  // namespace

TEST_CASE("the totals of the boundaries and the source add up to the change in the total") {
    for (const std::string& mesh : basin_meshes) {
        for (const std::string integrator : {"auto", "rk4", "hancock"}) {
            INFO(mesh, " ", integrator);
            const Names settings{mesh, "time.integrator=" + integrator};
            const Solution solution = solve(basin, settings);
            CHECK(std::abs(change_of_total(solution) + outflow_of(solution) - 0.7 * 0.2) < 1e-12);
            CHECK(total_through("xmin", load(basin, settings), solution) == near(-2 * 0.2, 1e-13));
        }
    }
}

TEST_CASE("the walls of a shock tube bear its pressures, and let no mass through") {
    const Names settings{"mesh.cells=40", "time.end=0.05", "boundary={xmin={type='symmetry'}, xmax={type='symmetry'}}"};
    const Case description = load(shipped("sod"), settings);
    const Solution solution = solve(shipped("sod"), settings);
    CHECK(std::abs(total_through("xmin", description, solution, 0)) < 1e-15);
    CHECK(total_through("xmin", description, solution, 1) == near(-1 * 0.05, 1e-9));
    CHECK(total_through("xmax", description, solution, 1) == near(0.1 * 0.05, 1e-9));
    CHECK(std::abs(change_of_total(solution, 1) + outflow_of(solution, 1)) < 1e-14);
}

TEST_CASE("a point source gives its total exactly, wherever it lies") {
    Dice dice(3);
    Names places{"[0, 0]", "[0.5, 0.5]", "[1, 0.3]", "[0.25, 0.41]"};
    while (places.size() < (is_simulated() ? 4 : 10)) {
        places.push_back(fmt::format("[{}, {}]", dice.between(0, 1), dice.between(0, 1)));
    }
    for (const std::string& mesh : basin_meshes + Names{"mesh.geometry=axisymmetric", "equation.density=2 + x"}) {
        for (const std::string& place : places) {
            INFO(mesh, " ", place);
            const Solution solution =
                solve(basin, {"equation={type='diffusion', diffusivity=0.02}", "boundary={default={type='symmetry'}}",
                              mesh, "source.well={rate=3, at=" + place + "}", "source.drain={rate=-1, at=[0.5, 0.5]}"});
            CHECK(change_of_total(solution) == near(2 * 0.2, 1e-13));
            CHECK(solution.warnings.empty());
        }
    }
    check_contains(refusal(basin, {"source.well={rate=3, at=[0.5, 1.01]}"}), {"source.well.at", "outside the mesh"});
}

TEST_CASE("a point source feeds a gas and a lake") {
    const Solution gas = solve(shipped("sod"), {"mesh.cells=40", "boundary={default={type='symmetry'}}",
                                                "time.end=0.05", "source.jet={at=0.2, rate=[0.1, 0, 0.4]}"});
    CHECK(change_of_total(gas, 0) == near(0.1 * 0.05, 1e-12));
    CHECK(change_of_total(gas, 2) == near(0.4 * 0.05, 1e-12));
    const Solution lake =
        solve(basin, {"equation={type='shallow-water'}", "initial={h=0.1}", "boundary={default={type='symmetry'}}",
                      "source.spring={at=[0.3, 0.3], rate=[0.01, 0, 0]}"});
    CHECK(change_of_total(lake) == near(0.01 * 0.2, 1e-12));
}

}  // namespace fluxmarch::test
