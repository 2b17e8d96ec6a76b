#include "host/report/stability_report.hpp"

#include <fmt/format.h>

#include "host/report/stability_figures.hpp"

namespace fluxmarch {
namespace {

std::string slow_growth_text(const StabilityStudy& study) {
    return study.measurement.goes_by_growth ? fmt::format("its growth falls under {:g} a step", most_stable_growth)
                                            : "its growth is too slow to show in a trial";
}

std::string limit_text(const Limit& limit) {
    return limit.is_open ? fmt::format("{:g} or more", limit.cfl) : fmt::format("{:.4g}", limit.cfl);
}

// As "C = 1 (cfl 1, dt = 0.01)": first the numbers that textbooks use.
std::string step_text(const Limit& limit, const Rates& rates) {
    const double dt = limit.cfl / rates.total;
    if (limit.cfl == 0 || rates.convective + rates.diffusive == 0) {
        return "cfl " + limit_text(limit);
    }
    return fmt::format("{}{} (cfl {:.5g}, dt = {:.4g})", numbers_text({dt * rates.convective, dt * rates.diffusive}),
                       limit.is_open ? " or more" : "", limit.cfl, dt);
}

void add_limits(const StabilityStudy& study, Summary& summary) {
    const Prediction& prediction = study.prediction;
    const Limit& measured = study.measurement.limit;
    summary.fact("predicted", step_text({prediction.cfl}, study.rates) + ": " + prediction.basis);
    summary.fact("measured", step_text(measured, study.rates));
    if (study.bounded) {
        summary.fact("bounded", study.bounded->cfl > 0
                                    ? "no new extrema up to " + step_text(*study.bounded, study.rates)
                                    : "at no cfl: every step that was tried made new extrema");
    }
    summary.fact("where", "C = u dt/h and d = G dt/h^2, each summed over the axes, and cfl is the number for time.cfl");
    if (!prediction.verdict.empty()) {
        summary.say(prediction.verdict);
        summary.say("The measured cfl is only where " + slow_growth_text(study) + ".");
    } else if (measured.cfl == 0) {
        summary.say("The measurement found no stable step: a disturbance grew at every cfl that was tried.");
    }
    for (const std::string& note : study.notes) {
        summary.say(note);
    }
}

void add_sweep(const StabilityStudy& study, Report& report) {
    std::vector<Names> rows{{"cfl", "growth a step", ""}};
    Sheet sheet{"stability", {{"cfl", "growth", "stable"}}};
    for (const Trial& trial : study.measurement.sweep) {
        rows.push_back({fmt::format("{:.4f}", trial.cfl), fmt::format("{:.2e}", trial.growth),
                        trial.is_stable ? "stable" : "unstable"});
        sheet.rows.push_back({exact_text(trial.cfl), exact_text(trial.growth), trial.is_stable ? "true" : "false"});
    }
    if (study.pairings.empty() && study.rays.empty() && study.compared.empty()) {
        report.summary.table(rows, ">><");
    }
    report.sheets.push_back(sheet);
}

void add_pairings(const StabilityStudy& study, Report& report) {
    std::vector<Names> rows{{"predicted | measured"}};
    for (const Integrator& integrator : integrators) {
        rows.front().emplace_back(integrator.name);
    }
    Sheet sheet{"stability-all", {{"scheme", "integrator", "prediction", "predicted_cfl", "measured_cfl"}}};
    for (const Pairing& pairing : study.pairings) {
        const Prediction& prediction = pairing.prediction;
        if (pairing.scheme != rows.back().front()) {
            rows.push_back({pairing.scheme});
        }
        const bool is_bound = prediction.kind == PredictionKind::safe_bound;
        const std::string predicted =
            prediction.cfl == 0 ? "none" : fmt::format("{}{:.4f}", is_bound ? ">=" : "", prediction.cfl);
        rows.back().resize(1 + integrators.size());
        rows.back()[1 + static_cast<std::size_t>(pairing.integrator)] =
            (pairing.measured.is_open ? "any | " + limit_text(pairing.measured)
                                      : fmt::format("{} | {:.3f}", predicted, pairing.measured.cfl));
        sheet.rows.push_back({pairing.scheme, integrator_of(pairing.integrator).name, name_of(prediction.kind),
                              exact_text(prediction.cfl), exact_text(pairing.measured.cfl)});
    }
    report.summary.table(rows, "<" + std::string(integrators.size(), '>'));
    report.summary.say("\"none\": the pairing has no stable step, and the measured cfl is only where " +
                       slow_growth_text(study) + ".");
    report.summary.say(
        "\">=\": a safe bound, since von Neumann analysis does not apply. The rows of diffusion leave the flow out.");
    report.summary.say("A box is coarsened further for this table.");
    report.sheets.push_back(sheet);
}

void add_compared(const StabilityStudy& study, Report& report) {
    std::vector<Names> rows{{"scheme", "integrator", "predicted", "measured"}};
    for (const auto& [scheme, integrator, prediction, measured] : study.compared) {
        const std::string predicted =
            prediction.cfl == 0
                ? "none"
                : step_text({prediction.cfl, prediction.kind == PredictionKind::safe_bound}, study.rates);
        rows.push_back({scheme, integrator_of(integrator).name, predicted, step_text(measured, study.rates)});
    }
    report.summary.table(rows, "<<<<");
}

Sheet sheet_of(const std::vector<WaveCurve>& curves) {
    Sheet sheet{
        "stability-waves",
        {{"scheme", "integrator", "cfl", "courant", "diffusion_number", "wavenumber", "amplification", "phase_speed"}}};
    for (const WaveCurve& curve : curves) {
        for (std::size_t wave = 0; wave < curve.wavenumbers.size(); ++wave) {
            Names& row = sheet.rows.emplace_back(Names{curve.scheme, integrator_of(curve.integrator).name});
            for (const double number :
                 {curve.cfl, curve.numbers.courant, curve.numbers.diffusion, curve.wavenumbers[wave],
                  curve.amplifications[wave], curve.phase_speeds[wave]}) {
                row.push_back(exact_text(number));
            }
        }
    }
    return sheet;
}

void add_rays(const std::vector<Ray>& rays, Report& report) {
    const std::string predicted = rays.front().is_safe_bound ? "safe" : "predicted";
    std::vector<Names> rows{{"cell Peclet", predicted + " C", "d", "measured C", "d"}};
    Sheet sheet{"stability-map",
                {{"predicted_courant", "predicted_diffusion_number", "measured_courant", "measured_diffusion_number"}}};
    for (const Ray& ray : rays) {
        const auto [courant, diffusion] = ray.direction;
        const double measured = ray.measured ? ray.measured->cfl : NAN;
        Names row{diffusion > 0 ? fmt::format("{:.3g}", courant / diffusion) : "infinite"};
        Names& line = sheet.rows.emplace_back();
        for (const double number :
             {ray.predicted * courant, ray.predicted * diffusion, measured * courant, measured * diffusion}) {
            row.push_back(fmt::format("{:.4f}", number));
            line.push_back(exact_text(number));
        }
        rows.insert(rows.end(), ray.measured ? 1 : 0, row);
    }
    report.summary.table(rows, ">>>>>");
    report.summary.say("These are the limits of the case's scheme and integrator on a periodic line.");
    report.sheets.push_back(sheet);
}

}  // namespace

Report report_of(const Case& description, const StabilityStudy& study) {
    Report report = report_on("stability", description);
    report.leading_labels = {"case", "predicted", "measured", "bounded", "where"};
    report.summary.append(summary_of(study.engine));
    add_limits(study, report.summary);
    add_sweep(study, report);
    if (!study.compared.empty()) {
        add_compared(study, report);
    }
    if (!study.curves.empty()) {
        report.sheets.push_back(sheet_of(study.curves));
    }
    if (!study.pairings.empty()) {
        add_pairings(study, report);
    }
    if (!study.rays.empty()) {
        add_rays(study.rays, report);
    }
    add_stability_figures(description, study, report);
    return report;
}

}  // namespace fluxmarch
