#include <cstdio>

#include <fluxmarch/fluxmarch.hpp>

int main() try {
    const auto solver = fluxmarch::Solver::from_text(R"toml(mesh.cells = 8
        equation = {type = "advection", velocity = 1}
        initial.q = "sin(2*pi*x)"
        boundary.default.type = "periodic"
        time.end = 0.25)toml");
    const fluxmarch::Solution solution = solver.run();
    const auto centres = solution.centres();
    const auto q = solution.field("q");
    for (std::size_t cell = 0; cell < q.size(); ++cell) {
        std::printf("%g %g\n", centres[cell][0], q[cell]);
    }
} catch (const fluxmarch::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
