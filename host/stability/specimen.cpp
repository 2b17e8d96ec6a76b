#include "host/stability/specimen.hpp"

#include <fmt/format.h>

#include "host/case/variations.hpp"
#include "host/march/rate_estimate.hpp"

namespace fluxmarch {
namespace {

// Under this, a GPU would spend the study waiting for its launches.
constexpr Index least_cells_for_gpu = 100'000;

void multiply(CaseFormula& formula, double factor) {
    if (!formula.expression.is(0)) {
        formula.expression = Expression::apply(Op::multiply, {factor, formula.expression});
    }
}

double wanted_coarsening(const Case& description, double effort) {
    constexpr double least_cells_of_an_axis = 8;
    const Box& box = description.box;
    // Between walls a disturbance must grow before it is carried out, which takes a long line. Gathers cost more.
    const Triple<double> most_cells_studied = description.mesh ? Point{{128, 512, 1296}} : Point{{400, 2304, 4096}};
    const double budget = effort * most_cells_studied[box.dimension - 1] *
                          (box.dimension == 1 && description.scheme.convection == ConvectionKind::weno5 ? 0.5 : 1);
    double factor = std::pow(static_cast<double>(description.cell_count()) / budget, 1.0 / box.dimension);
    for (int axis = 0; axis < box.dimension; ++axis) {
        factor = std::min(factor, static_cast<double>(box.cells[axis]) / least_cells_of_an_axis);
    }
    return description.has_fixed_cells || description.initial_data || factor < 1.1 ? 1 : factor;
}

// Every rate falls by the same factor, so the ratios of advection, diffusion and the source stay.
void coarsen(Specimen& specimen, double factor) {
    Case& description = specimen.description;
    const auto cells = static_cast<double>(description.box.cell_count());
    const Box fine = description.box;
    // An even count has the shortest wave among its modes.
    description = varied(description, {scaled_cells(fine, 1 / factor, 2)}, sorter_for(specimen.backend));
    const double widening = std::pow(cells / static_cast<double>(description.box.cell_count()), 1.0 / fine.dimension);
    const Case unscaled = description;
    multiply(description.equation.diffusivity, widening);
    multiply(description.equation.source, 1 / widening);
    for (CaseFormula& source : description.equation.sources) {
        multiply(source, 1 / widening);
    }
    multiply(description.equation.source_slope, 1 / widening);
    // Whole numbers of cells widen each axis by a factor of its own, which shifts the rates a little.
    const Rates coarse = estimate_rates(description, description.box);
    const Rates own = estimate_rates(unscaled, fine);
    const auto ratio = [&](double Rates::*rate) { return coarse.*rate > 0 ? own.*rate / coarse.*rate : widening; };
    specimen.finer = {ratio(&Rates::total), ratio(&Rates::convective), ratio(&Rates::diffusive), 1};
    specimen.notes.push_back(fmt::format("The study ran on a coarser copy, of {} cells{}.", description.cells_text(),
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

void freeze(Specimen& specimen, double end) {
    const double time = time_of_largest_rate(specimen.description, specimen.backend, end);
    for_each_coefficient(specimen.description, [&](CaseFormula& formula) {
        formula.expression = formula.expression.substituted(Op::t, time);
    });
    specimen.notes.push_back(fmt::format("Formulas of t were held at t = {:g}, where the rate is largest.", time));
}

}  // namespace

Specimen make_specimen(const Case& original, const BackendRequest& backend, double effort) {
    Specimen specimen{original, {1, 1, 1, 1}, backend, {}};
    if (const double factor = wanted_coarsening(original, effort); factor > 1) {
        coarsen(specimen, factor);
    }
    Case& description = specimen.description;
    if (backend.kind == BackendKind::automatic && description.cell_count() < least_cells_for_gpu) {
        specimen.backend.kind = BackendKind::openmp;
    }
    specimen.backend.precision = Precision::double_precision;
    if (description.steady) {
        specimen.notes.emplace_back("The case is steady, and was studied as a march in time.");
    }
    description.steady.reset();
    description.exact.clear();
    description.output = {};
    // Any frame asks for the snapshot that trials go back to.
    description.output.csv = true;
    description.time = {{}, 0, 1.0, {}, original.time.integrator, 1, {}, {}};
    if (data_depends_on_time(description)) {
        const TimeSettings& time = original.time;
        freeze(specimen, time.end.value_or(time.dt.value_or(0) * static_cast<double>(time.steps.value_or(0))));
    }
    return specimen;
}

Specimen line_with(const Case& description, const AxisNumbers& numbers, const BackendRequest& backend) {
    constexpr double cells = 128;
    const std::string text = fmt::format(
        "mesh.cells = {}\nequation = {{type = 'advection', velocity = {}, diffusivity = {}}}\ntime.steps = 0\n"
        "initial.q = 'sin(2*pi*x)'\nboundary.default.type = 'periodic'\n",
        cells, numbers.courant / cells, numbers.diffusion / cells / cells);
    Warnings ignored;
    Case line = load_case({description.name, description.source, text}, {}, ignored);
    line.scheme = description.scheme;
    line.scheme_name = description.scheme_name;
    line.time.integrator = description.time.integrator;
    Scheme& scheme = line.scheme;
    scheme.anchors_inlets = false;
    scheme.convection = scheme.convection == ConvectionKind::nodal ? ConvectionKind::blended : scheme.convection;
    if (std::exchange(scheme.gradient_limiter, std::nullopt) == GradientLimiter::none) {
        scheme.limiter = Limiters::row_of<Unlimited>();
    }
    return make_specimen(line, backend);
}

Simulation set_up_for_trials(const Case& description, const BackendRequest& backend) {
    Warnings repeated;
    Simulation simulation = set_up(description, backend, repeated);
    simulation.marcher->statistics();
    simulation.marcher->save();
    return simulation;
}

}  // namespace fluxmarch
