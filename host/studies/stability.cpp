#include "host/studies/stability.hpp"

#include <fmt/format.h>

#include "host/case/scheme_tables.hpp"
#include "host/input/variations.hpp"
#include "host/stability/disturbance_law.hpp"

namespace fluxmarch {
namespace {

Simulation set_up_moving(const StudyCase& study_case) {
    Simulation simulation = set_up_for_trials(study_case.description, study_case.backend);
    if (simulation.marcher->rates().total == 0) {
        throw InputError({study_case.description.source, 0, ""},
                         "nothing moves or diffuses in this case at its start, so no step has a cfl. Give it a "
                         "velocity, a diffusivity, or for burgers a field that is not zero");
    }
    return simulation;
}

Prediction predict(const StudyCase& study_case) {
    const Simulation simulation = set_up_moving(study_case);
    return predict_stability(simulation, ranges_of_data(simulation));
}

// The overrides that make each row of the table. Rows of diffusion leave the flow out.
std::vector<Names> rows_of_table(const Case& description) {
    std::vector<Names> rows;
    const bool is_system = description.equation.info.is_system;
    const MeshKind mesh = kind_of_mesh(description.mesh != nullptr, description.box);
    for (const ConvectionRow& row : convection_rows) {
        const std::string choice = fmt::format("scheme.convection={}", row.name);
        if (row.mesh < mesh || !description.equation.convects() || !carries(row, description.equation.info)) {
            continue;
        }
        if (std::string(row.name) != "blended") {
            rows.push_back({choice});
            continue;
        }
        for (const std::string blend : {"0.5", "0.8", "sensor"}) {
            rows.push_back({choice, "scheme.blend=" + blend, "scheme.blend_with=central"});
        }
    }
    // Its fields must keep their names as those of `diffusion`.
    const bool may_diffuse_alone =
        !is_system && (description.equation.info.takes_field_names || description.fields.front() == "q");
    for (const DiffusionRow& row : diffusion_rows) {
        if (row.mesh >= mesh && may_diffuse_alone && (!row.is_bounded || description.scheme.limits_skew)) {
            rows.push_back({"equation.type=diffusion", fmt::format("scheme.diffusion={}", row.name)});
            rows.back().insert(rows.back().end(), description.equation.diffuses() ? 0 : 1, "equation.diffusivity=1");
        }
    }
    return rows;
}

std::string name_of_scheme(const Case& description) {
    const std::string diffusion =
        description.diffusion_name.empty() ? diffusion_rows.front().name : description.diffusion_name;
    return description.equation.convects() ? description.scheme_name : diffusion + " diffusion";
}

std::vector<Pairing> tabulate(const Case& description, const StabilityRequest& request) {
    std::vector<Pairing> pairings;
    for (Names overrides : rows_of_table(description)) {
        // The case may be steady, or have an integrator that only some rows can take.
        overrides.emplace_back(description.steady ? "time.steps=0" : "time.integrator=auto");
        overrides.emplace_back("time.local_steps=false");
        StudyCase study_case =
            make_study_case(varied(description, overrides, sorter_for(request.backend)), request.backend, 0.25);
        Case& copy = study_case.description;
        const bool convects = copy.equation.convects();

        for (std::size_t column = 0; column < integrators.size(); ++column) {
            copy.time.integrator = static_cast<IntegratorKind>(column);
            const bool is_paired = copy.time.integrator == IntegratorKind::hancock
                                       ? convects && suits_hancock(copy.scheme, convects)
                                       : !is_one_step(copy.scheme.convection) &&
                                             (copy.time.integrator != IntegratorKind::rkl2 || !convects);
            if (is_paired) {
                pairings.push_back({name_of_scheme(copy), copy.time.integrator, predict(study_case),
                                    measure_stability(study_case, request.progress).limit});
            }
        }
    }
    return pairings;
}

// At the case's own cfl, or else at one that most schemes can bear.
void compare_schemes(const Case& description, const StabilityRequest& request, StabilityStudy& study) {
    for (const std::string& name : request.schemes) {
        const StudyCase study_case =
            make_study_case(varied(description, overrides_for_scheme(description, name), sorter_for(request.backend)),
                            request.backend, 0.25);
        const Case& copy = study_case.description;
        const Pairing& pairing =
            study.compared.emplace_back(Pairing{name_of_scheme(copy), copy.time.integrator, predict(study_case),
                                                measure_stability(study_case, request.progress).limit});
        if (pairing.integrator != IntegratorKind::rkl2) {
            const double cfl =
                description.time.dt ? *description.time.dt * study.rates.total : description.time.cfl.value_or(0.4);
            study.curves.push_back(WaveCurve::of(pairing.scheme, pairing.prediction.modes, pairing.integrator, cfl));
        }
    }
}

std::vector<Ray> map_plane(const Case& description, const StabilityRequest& request) {
    constexpr int rays = 96;
    constexpr int measured_every = 8;
    std::vector<Ray> result;
    for (int number = 0; number <= rays; ++number) {
        // The boundary bends most where diffusion is weak.
        const double share = std::pow(static_cast<double>(number) / rays, 2);
        Ray& ray = result.emplace_back(Ray{{1 - share, share / 2}, 0, false, {}});
        const StudyCase line = line_with(description, ray.direction, request.backend);
        const Prediction prediction = predict(line);
        ray.predicted = prediction.cfl;
        ray.is_safe_bound = prediction.kind == PredictionKind::safe_bound;
        if (number % measured_every == 0) {
            ray.measured = measure_stability(line, request.progress).limit;
        }
    }
    return result;
}

void study_extrema(const Simulation& simulation, const std::vector<Range>& data, const Progress& progress,
                   StabilityStudy& study) {
    if (const std::string reason = why_extrema_say_nothing(simulation.description, data); !reason.empty()) {
        study.notes.push_back("There is no bounded cfl: " + reason + ".");
        return;
    }
    study.bounded = measure_boundedness(simulation, data, progress);
    // A linear instability makes new extrema in the end, however smooth the field.
    if (is_linear(simulation.description) && study.bounded->cfl > study.measurement.limit.cfl) {
        study.bounded = study.measurement.limit;
    }
}

}  // namespace

StabilityStudy study_stability(const Case& description, const StabilityRequest& request, Warnings& warnings) {
    if (request.maps && description.time.integrator == IntegratorKind::rkl2) {
        throw InputError(
            "--map needs an integrator that can carry a flow, and rkl2 cannot. Set time.integrator to another");
    }
    if (request.backend.precision != Precision::double_precision) {
        warnings.add("--precision has no effect on stability, whose disturbance is too small for single precision");
    }
    // No long study starts before it is known that the mesh carries every scheme.
    for (const std::string& name : request.schemes) {
        varied(description, overrides_for_scheme(description, name), sorter_for(request.backend));
    }
    const StudyCase study_case = make_study_case(description, request.backend);
    if (study_case.description.cell_count() > 20'000) {
        warnings.add(
            fmt::format("the study takes some 200,000 steps on all {}, since it cannot coarsen this mesh. A "
                        "coarser one of the same kind gives much the same limits sooner",
                        counted(static_cast<double>(study_case.description.cell_count()), "cell")));
    }
    const Simulation simulation = set_up_moving(study_case);
    const std::vector<Range> data = ranges_of_data(simulation);
    StabilityStudy study;
    study.engine = simulation.engine;
    study.cells = study_case.description.cell_count();
    study.rates = study_case.rates_of_case(rates_of_whole_step(simulation.description, *simulation.marcher));
    study.notes = study_case.notes;
    if (simulation.description.step_classes) {
        study.notes.emplace_back(
            request.tabulates || request.maps
                ? "The limits are of local steps, and dt is the longest of them. The table is of a global step."
                : "The limits are of local steps, and dt is the longest of them.");
    }
    study.prediction = predict_stability(simulation, data);
    study.measurement = measure_stability(study_case, request.progress);
    study_extrema(simulation, data, request.progress, study);
    if (description.equation.has_species() && description.equation.couples_fields(description.equation.sources)) {
        study.notes.emplace_back(
            "The sources couple the fields. Where these feed one another, they may amplify a disturbance at any step.");
    } else if (variables_of(description.equation.source_slopes).has(Op::q)) {
        study.notes.emplace_back(
            "The source is not linear in q. Where it rises with q, it amplifies a disturbance at any step.");
    }
    if (description.equation.info.is_system) {
        study.notes.emplace_back(
            "A system's own flow may amplify a disturbance at any step. So a trial is stable unless that grows to 1% "
            "of the fields, or the run blows up.");
    } else if (study.measurement.has_passed_over_weights) {
        study.notes.emplace_back(
            "Beside a jump the weights of weno5 amplify a small disturbance, and then hold it. That does not count "
            "where the field stays bounded and a smooth wave is stable.");
    }
    compare_schemes(description, request, study);
    for (const double cfl : study.prediction.cfls_around()) {
        if (request.schemes.empty() && description.time.integrator != IntegratorKind::rkl2) {
            study.curves.push_back(
                WaveCurve::of(name_of_scheme(description), study.prediction.modes, description.time.integrator, cfl));
        }
    }
    if (request.tabulates) {
        study.pairings = tabulate(description, request);
    }
    if (request.maps) {
        study.rays = map_plane(description, request);
    }
    return study;
}

}  // namespace fluxmarch
