#include "host/stability/study_case.hpp"

#include <fmt/format.h>

#include "host/case/coefficients.hpp"
#include "host/input/variations.hpp"
#include "host/problem/rate_estimate.hpp"

namespace fluxmarch {
namespace {

// Under this, a GPU would spend the study waiting for its launches.
constexpr Index least_cells_for_gpu = 100'000;

void multiply(std::vector<CaseFormula>& formulas, double factor) {
    for (CaseFormula& formula : formulas) {
        if (!formula.expression.is(0)) {
            formula.expression = Expression::apply(Op::multiply, {factor, formula.expression});
        }
    }
}

double wanted_coarsening(const Case& description, double effort) {
    constexpr double least_cells_of_an_axis = 8;
    const Box& box = description.box;
    // Between boundaries a disturbance must grow before it is carried out, which takes a long line. Gathers cost more.
    const Triple<double> most_cells_studied = description.mesh ? Point{{128, 512, 1296}} : Point{{400, 2304, 4096}};
    const double budget = effort * most_cells_studied[box.dimension - 1] *
                          (box.dimension == 1 && description.scheme.convection == ConvectionKind::weno5 ? 0.5 : 1);
    double factor = std::pow(static_cast<double>(description.cell_count()) / budget, 1.0 / box.dimension);
    for (int axis = 0; axis < box.dimension; ++axis) {
        factor = std::min(factor, static_cast<double>(box.cells[axis]) / least_cells_of_an_axis);
    }
    return description.has_fixed_cells || !description.initial_data.empty() || factor < 1.1 ? 1 : factor;
}

// Every rate falls by the same factor, so the ratios of advection, diffusion and the source stay.
void coarsen(StudyCase& study_case, double factor) {
    Case& description = study_case.description;
    const auto cells = static_cast<double>(description.box.cell_count());
    const Box fine = description.box;
    // An even count has the shortest wave among its modes.
    description = varied(description, {scaled_cells(fine, 1 / factor, 2)}, sorter_for(study_case.backend));
    const double widening = std::pow(cells / static_cast<double>(description.box.cell_count()), 1.0 / fine.dimension);
    const Case unscaled = description;
    multiply(description.equation.diffusivities, widening);
    multiply(description.equation.sources, 1 / widening);
    multiply(description.equation.source_slopes, 1 / widening);
    // Whole numbers of cells widen each axis by a factor of its own, which shifts the rates a little.
    const Rates coarse = estimate_rates(description, description.box);
    const Rates own = estimate_rates(unscaled, fine);
    const auto ratio = [&](double Rates::*rate) { return coarse.*rate > 0 ? own.*rate / coarse.*rate : widening; };
    study_case.finer = {ratio(&Rates::total), ratio(&Rates::convective), ratio(&Rates::diffusive), 1};
    study_case.notes.push_back(fmt::format("The study ran on a coarser copy, of {} cells{}.", description.cells_text(),
                                           description.equation.diffuses() && description.equation.convects()
                                               ? ", with the same ratio of advection to diffusion"
                                               : ""));
}

double time_of_largest_rate(const Case& description, const BackendRequest& backend, double end) {
    constexpr int samples = 100;
    const Simulation simulation = set_up_for_trials(description, backend);
    double fastest = 0;
    double largest = simulation.marcher->rates().total;
    for (int sample = 1; sample <= samples; ++sample) {
        const double time = end * sample / samples;
        simulation.marcher->step({0, time});
        const double rate = simulation.marcher->rates().total;
        if (std::isfinite(rate) && rate > largest * (1 + 1e-9)) {
            fastest = time;
            largest = rate;
        }
    }
    return fastest;
}

void freeze(StudyCase& study_case, double end) {
    const double time = time_of_largest_rate(study_case.description, study_case.backend, end);
    for_each_coefficient(study_case.description, [&](CaseFormula& formula) {
        formula.expression = formula.expression.substituted(Op::t, time);
    });
    study_case.notes.push_back(fmt::format("Formulas of t were held at t = {:g}, where the rate is largest.", time));
}

}  // namespace

StudyCase make_study_case(const Case& original, const BackendRequest& backend, double effort) {
    StudyCase study_case{original, {1, 1, 1, 1}, backend, {}};
    if (const double factor = wanted_coarsening(original, effort); factor > 1) {
        coarsen(study_case, factor);
    }
    Case& description = study_case.description;
    if (backend.kind == BackendKind::automatic && description.cell_count() < least_cells_for_gpu) {
        study_case.backend.kind = BackendKind::openmp;
    }
    study_case.backend.precision = Precision::double_precision;
    if (description.steady) {
        study_case.notes.emplace_back("The case is steady, and was studied as a march in time.");
    }
    description.steady.reset();
    description.exact.clear();
    description.output = {};
    // Any frame asks for the snapshot that trials go back to.
    description.output.csv = true;
    description.time = {{}, 0, 1.0, {}, original.time.integrator, 1, {}, {}};
    if (data_depends_on_time(description)) {
        const TimeSettings& time = original.time;
        freeze(study_case, time.end.value_or(time.dt.value_or(0) * static_cast<double>(time.steps.value_or(0))));
    }
    return study_case;
}

StudyCase line_with(const Case& description, const AxisNumbers& numbers, const BackendRequest& backend) {
    constexpr Index cells = 128;
    const Value equation = Value::of_table({{"type", Value::of_text("advection")},
                                            {"velocity", Value::of_real(numbers.courant / cells)},
                                            {"diffusivity", Value::of_real(numbers.diffusion / cells / cells)}});
    const Value periodic = Value::of_table({{"type", Value::of_text("periodic")}});
    Value document = Value::of_table({{"mesh", Value::of_table({{"cells", Value::of_integer(cells)}})},
                                      {"equation", equation},
                                      {"time", Value::of_table({{"steps", Value::of_integer(0)}})},
                                      {"initial", Value::of_table({{"q", Value::of_text("sin(2*pi*x)")}})},
                                      {"boundary", Value::of_table({{"default", periodic}})}});
    document.origin.source = description.source;
    Warnings ignored;
    Case line = read_case(description.name, std::move(document), {}, ignored);
    line.scheme = description.scheme;
    line.scheme_name = description.scheme_name;
    line.time.integrator = description.time.integrator;
    Scheme& scheme = line.scheme;
    scheme.riemann = 0;
    scheme.anchors_inlets = scheme.is_in_waves = false;
    scheme.convection = scheme.convection == ConvectionKind::nodal ? ConvectionKind::blended : scheme.convection;
    if (std::exchange(scheme.gradient_limiter, std::nullopt) == GradientLimiter::none) {
        scheme.limiter = Limiters::row_of<Unlimited>();
    }
    return make_study_case(line, backend);
}

Simulation set_up_for_trials(const Case& description, const BackendRequest& backend) {
    Warnings repeated;
    Simulation simulation = set_up(description, backend, repeated);
    simulation.marcher->statistics();
    simulation.marcher->save();
    return simulation;
}

}  // namespace fluxmarch
