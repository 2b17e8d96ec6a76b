#include "host/stability/prediction.hpp"

#include "host/problem/field_blocks.hpp"
#include "host/problem/rate_estimate.hpp"
#include "host/stability/disturbance_law.hpp"
#include "kernels/numerics/fluxes/diffusion.hpp"

namespace fluxmarch {
namespace {

struct CellModes {
    Modes modes;
    // Before Peclet weighting.
    double rate;
};

// With the diffusion that Peclet weighting leaves.
AxisNumbers effective_numbers(const Scheme& scheme, const AxisNumbers& axis) {
    if (scheme.peclet_weighting == PecletWeighting::none || axis.diffusion <= 0) {
        return axis;
    }
    const double peclet = std::min(axis.courant / axis.diffusion, 1000.0);
    return {axis.courant, axis.diffusion * Diffusion<double>::of(scheme).weight_at(peclet)};
}

CellModes modes_of_cell(const Case& description, const HostLaw& law, int field, Index number, double q) {
    const Box& box = description.box;
    const Equation& equation = description.equation;
    const Triple<Index> cell = box.cell_at(number);
    Arguments at{box.centre(cell)};
    at.q.items[field] = q;
    const double density = equation.density.expression(at);
    const double slope = equation.source_slope_of(field).expression(at) / density;
    CellModes local{{face_weights(description.scheme), {}, std::max(-slope, 0.0), std::abs(slope)}, std::abs(slope)};
    for (int axis = 0; axis < box.dimension; ++axis) {
        const double width = box.width(axis, cell[axis]);
        const AxisNumbers numbers{speed_along(axis, description, law, at, field) / width,
                                  equation.diffusivities.data()[field].expression(at) / density / width / width};
        local.rate += numbers.courant + 2 * numbers.diffusion;
        if (numbers.courant + numbers.diffusion > 0) {
            local.modes.axes.push_back(effective_numbers(description.scheme, numbers));
        }
    }
    return local;
}

// The cells that are extreme in a way that can set a limit. The first has the largest rate.
std::vector<CellModes> critical_cells(const Simulation& simulation, const std::vector<Range>& data) {
    const Case& description = simulation.description;
    std::array<double, 5> records{};
    std::vector<CellModes> holders(records.size(), CellModes{{}, 0});
    const std::unique_ptr<HostLaw> law = make_host_law(description.equation, description.box.dimension);
    std::vector<double> initial;
    for (Index entry = 0; entry < description.cell_count() * description.equation.field_count(); ++entry) {
        const auto field = static_cast<std::size_t>(entry / description.cell_count());
        const Index cell = entry % description.cell_count();
        if (cell == 0) {
            initial = read_cells(*simulation.marcher, field, 0, description.cell_count());
        }
        // A nonlinear law may bring any value of the data to any cell.
        for (const double q : {initial.data()[cell], data[field].low, data[field].high}) {
            const CellModes local = modes_of_cell(description, *law, static_cast<int>(field), cell, q);
            const auto [courant, diffusion] = local.modes.summed();
            double directional = 0;
            for (const AxisNumbers& axis : local.modes.axes) {
                directional = std::max(directional, axis.courant);
            }
            const std::array<double, 5> measures{
                local.rate, courant, diffusion + local.modes.sink, courant * courant / (diffusion + 1e-12 * local.rate),
                description.time.integrator == IntegratorKind::hancock ? directional : 0};
            for (std::size_t way = 0; way < records.size() && std::isfinite(local.rate); ++way) {
                if (measures[way] > records[way]) {
                    records[way] = measures[way];
                    holders[way] = local;
                }
            }
        }
    }
    return holders;
}

Modes for_step(Modes modes, double dt) {
    for (AxisNumbers& axis : modes.axes) {
        axis = {axis.courant * dt, axis.diffusion * dt};
    }
    modes.sink *= dt;
    modes.stiffness *= dt;
    return modes;
}

void analyse(const Simulation& simulation, const std::vector<Range>& data, Prediction& prediction) {
    const std::vector<CellModes> cells = critical_cells(simulation, data);
    const Rates rates = simulation.marcher->rates();
    const CellModes& fastest = cells.front();
    // A cell at a dirichlet boundary has a higher rate than any inside, and no lower limit.
    const double inside = rates.convective + 2 * rates.diffusive + fastest.modes.stiffness;
    const double rate = fastest.rate * std::max(rates.total / inside, 1.0);
    prediction.cfl = HUGE_VAL;
    std::vector<double> rates_seen;
    for (const CellModes& cell : cells) {
        if (cell.modes.rate() > 0 && std::count(rates_seen.begin(), rates_seen.end(), cell.rate) == 0) {
            rates_seen.push_back(cell.rate);
            const double cfl = rate * cell.modes.longest_step(simulation.description.time.integrator);
            if (cfl < prediction.cfl) {
                prediction.cfl = cfl;
                prediction.modes = for_step(cell.modes, 1 / rate);
            }
        }
    }
}

// Why von Neumann analysis does not apply, or nothing.
std::string obstacle_to_analysis(const Case& description) {
    if (description.time.integrator == IntegratorKind::rkl2) {
        return description.is_split() ? "rkl2 takes as many stages as a step needs, and leaves the limit to the flow"
                                      : "rkl2 takes as many stages as a step needs, up to 10,000";
    }
    const Equation& equation = description.equation;
    if (equation.info.is_system) {
        return "von Neumann analysis does not apply to a nonlinear system";
    }
    if (equation.couples_fields(equation.sources) || equation.couples_fields(equation.diffusivities)) {
        return "von Neumann analysis does not apply to fields that are coupled";
    }
    if (description.mesh) {
        return "von Neumann analysis does not apply to an unstructured mesh";
    }
    return has_limiter(description) ? "von Neumann analysis does not apply to a limiter" : "";
}

bool is_uniform(const Case& description) {
    const Equation& equation = description.equation;
    return !description.box.is_stretched() && !equation.is_nonlinear() &&
           (equation.coefficient_variables() | variables_of(equation.source_slopes)).none();
}

}  // namespace

Prediction predict_stability(const Simulation& simulation, const std::vector<Range>& data) {
    const Case& description = simulation.description;
    const Rates rates = simulation.marcher->rates();
    CflPolicy policy(description, rates);
    Prediction prediction;
    std::string obstacle = obstacle_to_analysis(description);
    if (obstacle.empty()) {
        analyse(simulation, data, prediction);
        obstacle = std::isfinite(prediction.cfl) ? "" : "the rates lie between the cells' centres";
    }
    if (obstacle.empty()) {
        prediction.kind = is_uniform(description) ? PredictionKind::von_neumann : PredictionKind::frozen;
        prediction.basis = "by von Neumann analysis";
        prediction.basis += description.scheme.convection == ConvectionKind::weno5 ? " of the linear weights" : "";
        prediction.basis += is_uniform(description) ? "" : ", with the coefficients of the worst cell";
    } else {
        const bool is_swept = description.is_split() && !description.mesh;
        const Modes line{face_weights(description.scheme),
                         {{is_swept ? rates.directional : rates.convective, rates.diffusive}}};
        prediction = {PredictionKind::safe_bound, policy.safe_cfl(rates), "a safe bound, since " + obstacle, "",
                      for_step(line, 1 / rates.total)};
    }
    if (prediction.cfl == 0) {
        prediction.verdict = policy.describe_unstable_pairing() + ".";
    }
    return prediction;
}

}  // namespace fluxmarch
