#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <locale>
#include <thread>

#include <doctest/doctest.h>
#include <fluxmarch/fluxmarch.hpp>

namespace {

using fluxmarch::Solver;
using Values = std::vector<double>;

// Upwind at a cfl of 1 moves a profile by one cell a step.
const std::string shift = R"toml(
mesh = {cells = 4, upper = 2.0}
equation = {type = "advection", velocity = 0.5}
scheme.convection = "UPWIND"
time = {steps = 1, cfl = 1}
initial.q = "1000.25*floor(2*x)"
boundary.default.type = "periodic"
)toml";
const Values shifted{3000.75, 0, 1000.25, 2000.5};

void check_shifted(const Solver& solver) {
    const Values q = solver.run().field("q");
    REQUIRE(q.size() == shifted.size());
    for (std::size_t cell = 0; cell < q.size(); ++cell) {
        CHECK(std::abs(q[cell] - shifted[cell]) < 1e-11);
    }
}

template <class Work>
std::string error_of(const Work& work) {
    try {
        static_cast<void>(work());
    } catch (const fluxmarch::Error& error) {
        using Kind = fluxmarch::Error::Kind;
        const char* const kind = error.kind() == Kind::diverged ? "diverged: " : "not converged: ";
        return (error.kind() == Kind::bad_input ? "bad: " : kind) + std::string(error.what());
    }
    return "none";
}

bool has(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

struct Folder {
    std::string path = (std::filesystem::temp_directory_path() / "fluxmarch-XXXXXX").string();
    Folder() { REQUIRE(mkdtemp(path.data()) != nullptr); }
    ~Folder() { std::filesystem::remove_all(path); }
};

}  // namespace

TEST_CASE("a text runs on each back end and gives its fields and cells") {
    const Solver solver = Solver::from_text(shift);
    for (const char* backend : {"auto", "openmp", "serial", "reference"}) {
        check_shifted(solver.with_backend(backend).with_threads(2));
    }
    const fluxmarch::Solution solution = solver.with_precision("single").with_backend("serial").run();
    CHECK(solution.field("q") == shifted);
    CHECK(solution.field_names() == std::vector<std::string>{"q"});
    CHECK(solution.volumes() == Values(4, 0.5));
    CHECK(solution.centres().back() == std::array<double, 3>{1.75, 0, 0});
    CHECK(Solver::from_file("burgers-2d", {"mesh.cells=[3,5]"}).run().shape() == std::vector<std::size_t>{3, 5});
    CHECK(solution.steps() == 1);
    CHECK(solution.time() == 1);
    CHECK(solution.warnings().empty());
    CHECK(has(solution.summary_json(), "\"precision\": \"single\""));
    CHECK(has(solution.summary_json(), "\"backend\": \"serial\""));
}

TEST_CASE("a file and a shipped case load with overrides and write nothing") {
    const Folder folder;
    std::filesystem::current_path(folder.path);
    const fluxmarch::Solution layers = Solver::from_file("two-layers", {"mesh.cells=2", "constants.idle=1"}).run();
    CHECK(layers.field("q").front() == doctest::Approx(5.0 / 11).epsilon(1e-10));
    CHECK(has(layers.warnings().at(0), "constants.idle"));
    CHECK(Solver::from_file("sod", {"time.end=0"}).run().field("p").back() == doctest::Approx(0.1));
    CHECK(std::filesystem::is_empty(folder.path));
    std::ofstream("case.toml") << shift;
    check_shifted(Solver::from_file("case.toml"));
    std::filesystem::current_path("/");
}

TEST_CASE("every failure is an Error of its kind") {
    const Solver solver = Solver::from_text(shift);
    CHECK(has(error_of([] { return Solver::from_text("mesh.cels = 4"); }), "bad: <text>:1: mesh.cels: unknown key"));
    CHECK(has(error_of([] { return Solver::from_text(std::string(17 << 20, ' ')); }), "16 MB"));
    CHECK(has(error_of([] { return Solver::from_file("missing.toml"); }), "bad: missing.toml"));
    CHECK(has(error_of([&] { return solver.with_backend("opnemp"); }), "Did you mean \"openmp\""));
    CHECK(has(error_of([&] { return solver.with_threads(0); }), "bad: 0 threads"));
    CHECK(has(error_of([&] { return solver.run().field("rho"); }), "Use q"));
    CHECK(error_of([] { return Solver::from_file("square-pulse", {"time.cfl=3"}).run(); }).rfind("diverged: ", 0) == 0);
    CHECK(has(error_of([] { return Solver::from_file("five-cells", {"steady={max_steps=1}"}).run(); }),
              "not converged: "));
    std::thread([&] { CHECK(has(error_of([&] { return solver.run(); }), "another thread")); }).join();
}

TEST_CASE("a run goes on bit by bit, from fields that the caller replaces") {
    fluxmarch::Run run = Solver::from_text(shift).start();
    run.set_field("q", {1, 0, 0, 0});
    run.advance_steps(2);
    CHECK(run.field("q") == Values{0, 0, 1, 0});
    run.set_field("q", {0, 8, 0, 0});
    run.advance_to(3.5);
    CHECK(run.field("q") == Values{0, 0, 4, 4});
    CHECK(run.time() == 3.5);
    CHECK(run.solution().steps() == 4);
    CHECK(has(error_of([&] { return run.set_field("q", {1, 2}), 0; }), "bad: the array for q: it has the shape (2,)"));
    CHECK(has(error_of([&] { return run.set_field("q", {0, NAN, 0, 0}), 0; }), "NaN at [1]"));
    CHECK(has(error_of([&] { return run.advance_to(1), 0; }), "Give a later time"));
    CHECK(run.field("q") == Values{0, 0, 4, 4});
    CHECK(has(error_of([] { return Solver::from_file("two-layers").start(); }), "steady"));
}

TEST_CASE("the locale of the calling program changes no number and no name") {
    const Folder folder;
    // Turkish has a decimal comma, and its I is not the capital of i.
    REQUIRE(std::system(("localedef -i tr_TR -f UTF-8 " + folder.path + "/tr_TR.UTF-8").c_str()) == 0);
    setenv("LOCPATH", folder.path.c_str(), 1);
    std::ofstream(folder.path + "/q.csv") << "q\n0\n1000.25\n2000.5\n3000.75\n";
    std::locale::global(std::locale("tr_TR.UTF-8"));
    REQUIRE(std::to_string(0.5) == "0,500000");
    check_shifted(Solver::from_text(shift));
    check_shifted(Solver::from_text(shift, {"INITIAL.FILE=" + folder.path + "/q.csv"}));
    CHECK(has(Solver::from_text(shift).run().summary_json(), "\"cfl\": 1.0"));
    const Values areas = Solver::from_file("cone-triangles", {"time.end=0"}).run().volumes();
    std::locale::global(std::locale::classic());
    CHECK(areas == Solver::from_file("cone-triangles", {"time.end=0"}).run().volumes());
}
