#include "tests/host/numerics/tested_laws.hpp"

namespace fluxmarch::test {
namespace {

using Rows = std::vector<Values>;

// Calls check(law, one state, another, normal).
template <class Check>
void for_random_faces(const Check& check) {
    for (const auto& law : tested_laws()) {
        Dice dice(1);
        for (int trial = 0; trial < 30; ++trial) {
            const Values left = law->random_state(dice);
            const Values right = law->random_state(dice);
            const Point normal = law->random_normal(dice);
            INFO(
                fmt::format("{}: {} and {} along {}", law->label, left, right, Values(normal.items, normal.items + 3)));
            check(*law, left, right, normal);
        }
    }
}

// The same for each Riemann flux: check(law, flux, ...).
template <class Check>
void for_each_flux(const Check& check) {
    for_random_faces([&](const TestedLaw& law, const Values& left, const Values& right, const Point& normal) {
        for (std::size_t row = 0; row < law.info.riemann_names.size(); ++row) {
            INFO(law.info.riemann_names[row]);
            const auto flux = [&](const Values& one, const Values& other, const std::optional<Point>& along) {
                return law.numerical_flux(static_cast<int>(row), one, other, along);
            };
            check(law, flux, left, right, normal);
        }
    });
}

// The terms in a flux of these states reach about 50.
void check_same(const TestedLaw& law, const Values& one, const Values& other) {
    CHECK(distance(one, other) <= 200 * law.epsilon);
}

// The limit of the k-th root of the size of the k-th power.
double spectral_radius(Rows matrix) {
    double logarithm = 0;
    for (int squarings = 0; squarings < 25; ++squarings) {
        double size = 0;
        for (const Values& row : matrix) {
            size = std::max(distance(row, Values(row.size())), size);
        }
        if (size == 0) {
            return 0;
        }
        logarithm += std::ldexp(std::log(size), -squarings);
        Rows square(matrix.size(), Values(matrix.size()));
        for (std::size_t i = 0; i < matrix.size(); ++i) {
            for (std::size_t j = 0; j < matrix.size(); ++j) {
                for (std::size_t k = 0; k < matrix.size(); ++k) {
                    square[i][j] += matrix[i][k] / size * matrix[k][j] / size;
                }
            }
        }
        matrix = square;
    }
    return std::exp(logarithm);
}

// The columns of A in u_t + A u_n = 0: how the loss through a face changes with the conserved state there.
Rows jacobian(const TestedLaw& law, const Values& state, const Point& normal) {
    constexpr double step = 1e-6;
    Rows columns(state.size(), Values(state.size()));
    for (std::size_t column = 0; column < state.size(); ++column) {
        for (const double sign : {-1, 1}) {
            Values conserved = law.to_conserved(state);
            conserved[column] += sign * step;
            const Values at_face = law.to_primitive(conserved);
            const Values flux = law.flux(at_face, normal);
            const Values term =
                law.nonconservative_term(state, law.numerical_flux(0, at_face, at_face, normal), normal);
            for (std::size_t row = 0; row < state.size(); ++row) {
                columns[column][row] += sign * (flux[row] - term[row]) / (2 * step);
            }
        }
    }
    return columns;
}

}  // namespace

TEST_CASE("every Riemann flux of two equal states is the law's own flux") {
    for_each_flux([](const TestedLaw& law, auto flux, const Values& state, const Values&, const Point& normal) {
        Values fluxes = flux(state, state, normal);
        fluxes.resize(state.size());
        check_same(law, fluxes, law.flux(state, normal));
    });
}

TEST_CASE("every Riemann flux takes from one cell what it gives to the other") {
    for_each_flux([](const TestedLaw& law, auto flux, const Values& left, const Values& right, const Point& normal) {
        Values backward = flux(right, left, -1.0 * normal);
        // The extra entries have no sign.
        for (std::size_t field = 0; field < left.size(); ++field) {
            backward[field] = -backward[field];
        }
        check_same(law, flux(left, right, normal), backward);
    });
}

TEST_CASE("a flux along the first axis of turned fields is that along any axis") {
    for_each_flux([](const TestedLaw& law, auto flux, const Values& left, const Values& right, const Point&) {
        for (int axis = 0; axis < law.dimension && law.info.first_velocity >= 0; ++axis) {
            // Extra entries are laid out as a state is.
            const auto turned = [&](Values values) {
                for (auto first = static_cast<std::size_t>(law.info.first_velocity); first < values.size();
                     first += left.size()) {
                    std::swap(values[first], values.at(first + static_cast<std::size_t>(axis)));
                }
                return values;
            };
            check_same(law, turned(flux(turned(left), turned(right), std::nullopt)),
                       flux(left, right, identity<double>()[axis]));
        }
    });
}

TEST_CASE("the primitive and the conserved form of every law are inverses") {
    for_random_faces([](const TestedLaw& law, const Values& state, const Values&, const Point&) {
        check_same(law, law.to_primitive(law.to_conserved(state)), state);
    });
}

TEST_CASE("the wave speeds of every law bound the eigenvalues of its Jacobian") {
    REQUIRE(spectral_radius({{1, 100}, {0, -3}}) == near(3, 1e-6));
    for_random_faces([](const TestedLaw& law, const Values& state, const Values&, const Point& normal) {
        // Differences need double precision.
        if (law.epsilon < 1e-10) {
            const auto [slowest, fastest] = law.wave_speeds(state, normal);
            Rows shifted = jacobian(law, state, normal);
            for (std::size_t field = 0; field < state.size(); ++field) {
                shifted[field][field] -= (slowest + fastest) / 2;
            }
            CHECK(spectral_radius(shifted) <= (fastest - slowest) / 2 + 1e-5);
        }
    });
}

TEST_CASE("rusanov and hll have the values worked by hand") {
    struct Example {
        std::string equation;
        std::string riemann;
        Values left;
        Values right;
        Values flux;
    };
    // The gas has U = (1.4, 0, 2.5), F = (0, 1, 0) and speeds from -1 to 1 on the left, and U = (0.35, 0.35, 2.675),
    // F = (0.35, 1.35, 3.675) and speeds from -1 to 3 on the right.
    for (const Example& example :
         std::vector<Example>{{"burgers", "rusanov", {2}, {-1}, {4.25}},
                              {"burgers", "hll", {2}, {-1}, {3.5}},
                              {"burgers", "rusanov", {2}, {1}, {2.25}},
                              {"burgers", "hll", {2}, {1}, {2}},
                              {"burgers", "hll", {-1}, {-2}, {2}},
                              {"burgers", "hll", {0}, {0}, {0}},
                              {"gas", "rusanov", {1.4, 0, 1}, {0.35, 1, 1}, {1.75, 0.65, 1.575}},
                              {"gas", "hll", {1.4, 0, 1}, {0.35, 1, 1}, {0.875, 0.825, 0.7875}}}) {
        int precisions = 0;
        for (const auto& law : tested_laws()) {
            if (law->info.name == example.equation && law->dimension == 1) {
                const Names& names = law->info.riemann_names;
                const auto row =
                    static_cast<int>(std::find(names.begin(), names.end(), example.riemann) - names.begin());
                INFO(law->label, " ", example.riemann);
                CHECK(distance(law->numerical_flux(row, example.left, example.right, Point{{1, 0, 0}}), example.flux) <=
                      16 * law->epsilon);
                ++precisions;
            }
        }
        CHECK(precisions == 2);
    }
}

}  // namespace fluxmarch::test
