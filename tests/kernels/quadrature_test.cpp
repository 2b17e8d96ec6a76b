#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

double total_of(const std::string& formula, const std::string& rule, const Names& mesh) {
    return solve(line_case, mesh + Names{"equation={type='diffusion'}", "boundary.default.type=symmetry", "time.end=0",
                                         "initial.q=" + formula, "scheme.quadrature=" + rule})
        .field()
        .statistics.total;
}

}  // namespace

TEST_CASE("each quadrature rule has its order") {
    struct Kind {
        int dimension;
        Names mesh;
        // Of midpoint, trapezoid, simpson and gauss. A rule of degree 2 gains an order where simplices lie in pairs.
        std::array<int, 4> orders;
    };
    for (const Kind& kind : {Kind{1, {}, {2, 2, 4, 6}},
                             {2, {}, {2, 2, 4, 6}},
                             {3, {}, {2, 2, 4, 6}},
                             {2, {"mesh.mapping=['x', 'y']"}, {2, 2, 4, 6}},
                             {3, {"mesh.mapping=['x', 'y', 'z']"}, {2, 2, 4, 6}},
                             {2, {"mesh.elements=triangles"}, {2, 2, 4, 4}},
                             {3, {"mesh.elements=tetrahedra"}, {2, 2, 4, 4}}}) {
        std::size_t number = 0;
        for (const std::string rule : {"midpoint", "trapezoid", "simpson", "gauss"}) {
            const auto error = [&](int count) {
                const std::vector<int> cells(static_cast<std::size_t>(kind.dimension), count);
                return total_of("exp(x + y + z)", rule,
                                kind.mesh + Names{fmt::format("mesh.cells=[{}]", fmt::join(cells, ","))}) -
                       std::pow(M_E - 1, kind.dimension);
            };
            INFO(rule, " in ", kind.dimension, "-D ", fmt::to_string(fmt::join(kind.mesh, " ")));
            CHECK(std::abs(std::log2(error(3) / error(6)) - kind.orders.at(number++)) < 0.2);
        }
    }
}

TEST_CASE("the rules of a line have their textbook weights") {
    CHECK(total_of("x^4", "midpoint", {"mesh.cells=1"}) == near(1.0 / 16, 1e-15));
    CHECK(total_of("x^4", "trapezoid", {"mesh.cells=1"}) == near(1.0 / 2, 1e-15));
    CHECK(total_of("x^4", "simpson", {"mesh.cells=1"}) == near(5.0 / 24, 1e-15));
    CHECK(total_of("x^4", "gauss", {"mesh.cells=1"}) == near(1.0 / 5, 1e-15));
}

TEST_CASE("each rule finds the centroid of a lopsided cell of each shape") {
    const std::vector<std::pair<Shape, List<Point>>> cells{
        {Shape::quadrilateral, {{{0, 0, 0}}, {{3, 0, 0}}, {{1, 2, 0}}, {{0, 1, 0}}}},
        {Shape::pyramid, {{{0, 0, 0}}, {{3, 0, 0}}, {{1, 2, 0}}, {{0, 1, 0}}, {{1, 1, 2}}}},
        {Shape::prism, {{{0, 0, 0}}, {{3, 0, 0}}, {{1, 2, 0}}, {{0, 0, 2}}, {{3, 0, 2}}, {{1, 2, 2}}}}};
    // The quadrilateral is a triangle of area 3 and one of area 1/2. A pyramid's centroid is a quarter of the way up.
    const Point base{{25.0 / 21, 5.0 / 7, 0}};
    const std::vector<Point> centroids{base, 0.75 * base + 0.25 * Point{{1, 1, 2}}, {{4.0 / 3, 2.0 / 3, 1}}};
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        const Shape shape = cells[cell].first;
        for (const Quadrature rule : {Quadrature::trapezoid, Quadrature::simpson, Quadrature::gauss}) {
            Point moment{};
            double measure = 0;
            for (int number = 0; number < node_count(shape, rule); ++number) {
                const Node<double> node = node_of<double>(
                    shape, cell == 0 ? 2 : 3, number, [&](int corner) { return cells[cell].second[corner]; }, rule);
                moment = moment + node.weight * node.offset;
                measure += node.weight;
            }
            CHECK(length((1 / measure) * moment - centroids[cell]) < 1e-14);
        }
    }
}

}  // namespace fluxmarch::test
