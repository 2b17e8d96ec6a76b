#include <map>
#include <random>

#include "kernels/numerics/reconstruction/weno5.hpp"
#include "kernels/numerics/reconstruction/wide.hpp"
#include "tests/support/solve.hpp"

namespace fluxmarch::test {
namespace {

// r is the difference across the face over the one behind the cell, and the face lies phi(r) / 2 of the latter away.
const std::map<std::string, double (*)(double)> published_limiters{
    {"mc",
     [](double r) {
         return std::max(0.0, std::min({2 * r, (1 + r) / 2, 2.0}));
     }},
    {"minmod", [](double r) { return std::max(0.0, std::min(1.0, r)); }},
    {"van-leer", [](double r) { return (r + std::abs(r)) / (1 + std::abs(r)); }},
    {"superbee",
     [](double r) {
         return std::max({0.0, std::min(2 * r, 1.0), std::min(r, 2.0)});
     }},
    {"koren",
     [](double r) {
         return std::max(0.0, std::min({2 * r, (1 + 2 * r) / 3, 2.0}));
     }},
    {"none", [](double r) { return (1 + r) / 2; }}};

const Values ratios{-100, -2, -1, -0.3, 0, 1e-3, 0.2, 0.25, 0.3, 0.4, 0.5, 0.8, 1, 1.5, 2, 2.4, 2.8, 3, 4, 1000};

template <class Check>
void for_each_limiter(const Check& check) {
    for (int row = 0; row < static_cast<int>(Limiters::names.size()); ++row) {
        Limiters::visit(row, [&](auto limiter) {
            INFO(std::string(limiter.name));
            check(limiter);
        });
    }
}

// The mean over an interval, or the value at its middle, of (1 + x/2 + x^2/3 + ...) up to a degree.
double polynomial(int degree, double low, double high, bool is_mean = true) {
    double sum = 0;
    for (int power = 0; power <= degree; ++power) {
        const double mean = (std::pow(high, power + 1) - std::pow(low, power + 1)) / (power + 1) / (high - low);
        sum += (is_mean ? mean : std::pow((low + high) / 2, power)) / (power + 1);
    }
    return sum;
}

// At a face at 0, where the polynomial is 1, from both sides.
template <class Method>
void check_order(const Method& method, int order, int exact_degree, bool takes_means = true) {
    for (const bool is_left : {true, false}) {
        const auto error = [&](int degree, double width) {
            const auto cells = [&](int cell) {
                return polynomial(degree, cell * width, (cell + 1) * width, takes_means);
            };
            return std::abs(method.face_value(stencil_of(cells).side(is_left)) - 1);
        };
        CHECK(error(exact_degree, 0.1) < 1e-14);
        CHECK(std::abs(std::log2(error(6, 0.02) / error(6, 0.01)) - order) < 0.2);
    }
}

}  // namespace

TEST_CASE("every limiter has its published values") {
    for_each_limiter([](auto limiter) {
        const auto formula = published_limiters.find(limiter.name);
        REQUIRE_MESSAGE(formula != published_limiters.end(), "add this limiter's phi(r) to published_limiters");
        for (const double r : ratios) {
            for (const double behind : {1.0, -3.0, 1e-30, -1e30}) {
                INFO("r = ", r, " after ", behind);
                const double phi = formula->second(r);
                const double single = limiter.change(static_cast<float>(behind), static_cast<float>(r * behind));
                CHECK(std::abs(2 * limiter.change(behind, r * behind) / behind - phi) <= 1e-15 * (1 + std::abs(phi)));
                CHECK(std::abs(2 * single / behind - phi) <= 5e-7 * (1 + std::abs(phi)));
            }
        }
        CHECK(limiter.change(0.0, 0.0) == 0);
    });
}

TEST_CASE("a limiter is bounded if it lies in Sweby's region and symmetric if its differences can be swapped") {
    for_each_limiter([](auto limiter) {
        bool is_in_region = limiter.change(0.0, 1.0) == 0;
        bool can_swap = true;
        for (const double r : ratios) {
            // The schemes of second order that diminish total variation lie between these two.
            const double phi = 2 * limiter.change(1.0, r);
            is_in_region = is_in_region && phi >= published_limiters.at("minmod")(r) - 1e-15 &&
                           phi <= published_limiters.at("superbee")(r) + 1e-15;
            can_swap = can_swap && std::abs(limiter.change(1.0, r) - limiter.change(r, 1.0)) < 1e-14;
        }
        CHECK(is_in_region == limiter.is_bounded);
        CHECK(can_swap == limiter.is_symmetric);
    });
}

TEST_CASE_TEMPLATE("weno5 has the weights of WENO-Z, or those of Jiang and Shu, for data of any size", T, double,
                   float) {
    std::mt19937 random(5);
    for (int trial = 0; trial < 2000; ++trial) {
        // Some stencils have plateaus, and all are exact in single precision.
        std::array<double, 6> q{};
        std::generate(q.begin(), q.end(), [&] { return static_cast<double>(random() % (trial % 2 == 0 ? 3 : 999)); });
        const auto [a, b, c, d, e, unused] = q;
        const double largest = std::max({std::abs(b - a), std::abs(c - b), std::abs(d - c), std::abs(e - d), 1.0});
        const auto indicator = [&](double bend, double slope) {
            return 13.0 / 12 * bend * bend + slope * slope / 4 + 1e-8 * largest * largest;
        };
        const Triple<double> beta{{indicator(a - 2 * b + c, a - 4 * b + 3 * c), indicator(b - 2 * c + d, b - d),
                                   indicator(c - 2 * d + e, 3 * c - 4 * d + e)}};
        const Triple<double> parabolas{
            {(2 * a - 7 * b + 11 * c) / 6, (-b + 5 * c + 2 * d) / 6, (2 * c + 5 * d - e) / 6}};
        const bool is_classic = trial % 4 > 1;
        const Weno5<T> method{is_classic ? T(0) : T(1)};
        Triple<double> weights{{0.1, 0.6, 0.3}};
        for (int k = 0; k < 3; ++k) {
            weights[k] *= is_classic ? std::pow(beta[k], -2) : 1 + std::pow((beta[0] - beta[2]) / beta[k], 2);
        }
        const double expected = dot(weights, parabolas) / dot(weights, {{1, 1, 1}});
        constexpr int widest = std::numeric_limits<T>::max_exponent * 3 / 4;
        for (const int exponent : {-widest, 0, widest}) {
            const auto cells = [&](int offset) { return static_cast<T>(std::ldexp(q.data()[offset + 3], exponent)); };
            const T upper = method.values_at_both_faces([&](int offset) { return cells(offset - 1); }).right;
            CHECK(method.values_at_both_faces([&](int offset) { return cells(-offset - 1); }).left == upper);
            for (const double found : {method.face_value(stencil_of(cells).side(true)), upper}) {
                CHECK(std::abs(std::ldexp(found, -exponent) - expected) < 20 * std::numeric_limits<T>::epsilon() * 999);
            }
        }
    }
}

TEST_CASE("every reconstruction has its order on polynomials") {
    check_order(FirstOrder{}, 1, 0);
    for_each_limiter([](auto limiter) {
        // A slope of 2/3 at r = 1 gives the parabola of three means.
        const bool is_parabola = std::abs(2 * limiter.change(1.0, 1.03) - 1.02) < 1e-14;
        check_order(Muscl<decltype(limiter)>{}, is_parabola ? 3 : 2, is_parabola ? 2 : 1);
    });
    check_order(Weno5<double>{}, 5, 2);
    // upwind3 and central4 of means, and quick and central4 of point values.
    check_order(Wide<double>{1.0 / 6, 0}, 3, 2);
    check_order(Wide<double>{1.0 / 12, 1.0 / 12}, 4, 3);
    check_order(Wide<double>{1.0 / 8, 0}, 3, 2, false);
    check_order(Wide<double>{1.0 / 16, 1.0 / 16}, 4, 3, false);
}

TEST_CASE("among cells of other widths muscl is exact on a line and quick on a parabola") {
    const std::array<double, 5> faces{-0.35, -0.2, 0, 0.3, 0.4};
    const double* const face = &faces[2];
    const auto spacing = UnevenSpacing<double>::from([&](int cell) { return 1 / (face[cell + 1] - face[cell]); });
    const auto check_exact = [&](const auto& method, int degree) {
        const auto cells = [&](int cell) { return polynomial(degree, face[cell], face[cell + 1], false); };
        const auto [left, right] = reconstruct(method, stencil_of(cells, OpenRoom{}, spacing));
        CHECK(distance({left, right}, {1, 1}) < 1e-14);
    };
    for_each_limiter([&](auto limiter) { check_exact(Muscl<decltype(limiter)>{}, 1); });
    check_exact(Wide<double>{1.0 / 8, 0}, 2);
}

}  // namespace fluxmarch::test
