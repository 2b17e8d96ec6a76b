// Seeded sources and pulses, against answers that owe nothing to the solver: a tight solve of the ordinary equation,
// and integrals in closed form.
#include "tests/support/dice.hpp"
#include "tests/support/random_case.hpp"

namespace fluxmarch::test {
namespace {

struct Term {
    std::string text;
    std::function<double(double q, double t)> value;
};

Term random_term(Dice& dice) {
    const double a = dice.decades(0.1, 5);
    const double k = dice.decades(0.03, 1);
    const double w = dice.decades(1, 60);
    const std::vector<Term> terms{
        {"-{a}*q", [=](double q, double) { return -a * q; }},
        {"{a}*q*(1 - abs(q))", [=](double q, double) { return a * q * (1 - std::abs(q)); }},
        {"-{a}*q^3", [=](double q, double) { return -a * q * q * q; }},
        {"-{a}*q/({k} + abs(q))", [=](double q, double) { return -a * q / (k + std::abs(q)); }},
        {"{a}*sin({w}*t)", [=](double, double t) { return a * std::sin(w * t); }},
        {"{a}*cos({w}*t)*q", [=](double q, double t) { return a * std::cos(w * t) * q; }},
        {"{a}*sin(q/{k} + t)", [=](double q, double t) { return a * std::sin(q / k + t); }},
        {"{w}*(sin(t) - q)", [=](double q, double t) { return w * (std::sin(t) - q); }},
        {"{a}*exp(-((q - 0.5)/{k})^2)", [=](double q, double) { return a * std::exp(-std::pow((q - 0.5) / k, 2)); }},
        {"{a}*(t > {k})*(2 - q)", [=](double q, double t) { return t > k ? a * (2 - q) : 0; }},
        {"-{a}*tanh((q - 0.3)/{k})", [=](double q, double) { return -a * std::tanh((q - 0.3) / k); }}};
    Term term = terms[dice.below(terms.size())];
    term.text = fmt::format(fmt::runtime(term.text), fmt::arg("a", a), fmt::arg("k", k), fmt::arg("w", w));
    return term;
}

struct Course {
    double end;
    double lowest;
    double highest;
};

Course solve_tightly(const Term& one, const Term& other, double q, double end) {
    constexpr int steps = 40'000;
    const auto rate = [&](double value, double t) { return one.value(value, t) + other.value(value, t); };
    const double dt = end / steps;
    Course course{q, q, q};
    for (int step = 0; step < steps; ++step) {
        const double t = step * dt;
        const double k1 = rate(q, t);
        const double k2 = rate(q + dt / 2 * k1, t + dt / 2);
        const double k3 = rate(q + dt / 2 * k2, t + dt / 2);
        q += dt / 6 * (k1 + 2 * k2 + 2 * k3 + rate(q + dt * k3, t + dt));
        course = {q, std::min(course.lowest, q), std::max(course.highest, q)};
    }
    return course;
}

// Its integral is 1, and it lies well within a run of length `end`.
std::string random_pulse(Dice& dice, double end) {
    const double width = end * dice.decades(1e-5, 0.3);
    const std::string s = fmt::format("((t - {})/{})", end * dice.between(0.35, 0.65), width);
    const Names shapes{"exp(-(4*{0})^2)*4/sqrt(pi)",
                       "(-0.5 < {0} < 0.5)",
                       "max(0, 1 - abs({0}))",
                       "if(abs({0}) < 1, (1 + cos(pi*{0}))/2, 0)",
                       "4/cosh(8*{0})^2",
                       "(tanh(30*({0} + 0.5)) - tanh(30*({0} - 0.5)))/2",
                       "if({0} > 0, 10*exp(-10*{0}), 0)",
                       "sqrt(max(0, 1 - {0}^2))*2/pi"};
    return fmt::format("({})/{}", fmt::format(fmt::runtime(shapes[dice.below(shapes.size())]), s), width);
}

std::string random_integrator(Dice& dice) {
    const Names integrators{"auto", "auto", "auto", "ssprk2", "ssprk3", "rk4"};
    return "time.integrator=" + integrators[dice.below(integrators.size())];
}

unsigned seeds() { return seed_count() / 2; }

}  // namespace

TEST_CASE("random sources of q and t on an even field match a tight solve") {
    for (unsigned seed = 0; seed < seeds(); ++seed) {
        Dice dice(seed);
        const Term one = random_term(dice);
        const Term other = random_term(dice);
        const double first = dice.between(0, 1.5);
        const double end = dice.between(1, 4);
        const Names settings{"mesh.cells=2",
                             seed % 2 == 0 ? "equation={type='diffusion', diffusivity=1e-6}" : "equation.velocity=0.01",
                             "equation.source=" + one.text + " + " + other.text,
                             fmt::format("initial.q={}", first),
                             fmt::format("time.end={}", end),
                             random_integrator(dice)};
        INFO("seed ", seed, ": ", fmt::format("{}", fmt::join(settings, " ")));
        const Solution solution = solve(line_case, settings);
        const Course exact = solve_tightly(one, other, first, end);
        if (exact.highest - exact.lowest < 1e-9) {
            continue;
        }
        CHECK(solution.warnings.empty());
        CHECK(std::abs(solution.q[0] - exact.end) < 0.01 * (exact.highest - exact.lowest));
    }
}

TEST_CASE("random pulses in sources and boundary values deliver their integrals") {
    for (unsigned seed = 0; seed < seeds(); ++seed) {
        Dice dice(seed);
        const double end = dice.decades(1e-3, 1e7);
        const std::string pulse = random_pulse(dice, end);
        // What enters moves a hundredth of the way to the far side.
        const double speed = 0.01 / end;
        const std::vector<Names> places{
            {"equation.source=" + pulse},
            {"equation.source=2*x*" + pulse},
            {"equation.source=(2 - q)*log(2)*" + pulse},
            {"boundary.xmin={type='flux', value='" + pulse + "'}"},
            {fmt::format("boundary.xmin={{type='dirichlet', value='{}/{}'}}", pulse, speed)}};
        const Names settings = Names{"mesh.cells=8",
                                     "initial.q=0",
                                     "boundary.default.type=outflow",
                                     fmt::format("time.end={}", end),
                                     fmt::format("equation.velocity={}", seed % 5 < 3 ? 0 : speed),
                                     random_integrator(dice),
                                     dice.below(2) == 0 ? "scheme.convection=upwind" : "scheme.convection=muscl"} +
                               places[seed % 5];
        INFO("seed ", seed, ": ", fmt::format("{}", fmt::join(settings, " ")));
        const Solution solution = solve(line_case, settings);
        CHECK(solution.warnings.empty());
        CHECK(solution.field().statistics.total == near(1, 0.01));
    }
}

TEST_CASE("random pulses in a velocity move the field by their integrals") {
    for (unsigned seed = 0; seed < seeds() / 2; ++seed) {
        Dice dice(seed);
        const double end = dice.decades(1e-3, 1e7);
        // The flow brings in ones, so the total is the way that it has gone.
        const Names settings{"mesh.cells=16",
                             "initial.q=0",
                             "boundary.default={type='outflow', value=1}",
                             fmt::format("time.end={}", end),
                             "equation.velocity=0.2*" + random_pulse(dice, end),
                             random_integrator(dice),
                             seed % 2 == 0 ? "scheme.convection=upwind" : "scheme.convection=muscl"};
        INFO("seed ", seed, ": ", fmt::format("{}", fmt::join(settings, " ")));
        const Solution solution = solve(line_case, settings);
        CHECK(solution.warnings.empty());
        CHECK(solution.field().statistics.total == near(0.2, 0.01));
    }
}

}  // namespace fluxmarch::test
