#include "host/output/json.hpp"

#include <nlohmann/json.hpp>

namespace fluxmarch {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

// A file's name in a warning need not be valid UTF-8.
std::string text_of(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

Json document(Status status) { return {{"format", format_version}, {"status", name_of(status)}}; }

void add_engine(Json& json, const Engine& engine) {
    json["backend"] = name_of(engine.kind);
    json["threads"] = engine.threads;
    json["precision"] = name_of(engine.precision);
    if (!engine.gpu_name.empty()) {
        json["device"] = engine.gpu_name;
    }
    if (!engine.fallback_reason.empty()) {
        json["fallback_reason"] = engine.fallback_reason;
    }
}

Json point_json(const Point& point) { return {point[0], point[1], point[2]}; }

// NaN is written as null.
Json norms_json(const ErrorNorms& norms) { return {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}}; }

Json balance_json(const FieldResult& field) {
    return {{"total", field.statistics.total}, {"balance_error", field.balance_error}};
}

Json field_json(const FieldResult& field, bool is_conserved) {
    Json json{{"min", field.statistics.min}, {"max", field.statistics.max}};
    if (is_conserved) {
        json.update(balance_json(field));
    }
    if (field.errors) {
        json.update(norms_json(*field.errors));
    }
    return json;
}

// A steady case has no totals over time.
void add_budgets(Json& json, const Case& description, const MarchResult& result) {
    const std::vector<std::size_t> patches = description.open_boundaries();
    json["boundaries"] = Json::object();
    for (std::size_t field = 0; field < result.fields.size(); ++field) {
        const FieldResult& own = result.fields[field];
        for (std::size_t place = 0; place < patches.size(); ++place) {
            Json& flow = json["boundaries"][description.boundaries[patches[place]].name][description.total_name(field)];
            flow["rate"] = own.boundaries[place].rate;
            flow["total"] = description.steady ? Json() : Json(own.boundaries[place].amount);
        }
        if (!description.steady) {
            json["sources"][description.total_name(field)]["total"] = own.added_inside();
        }
    }
}

Json steady_json(const SteadySettings& steady, const std::vector<Sample>& history) {
    Json json{{"method", steady_method_names[static_cast<std::size_t>(steady.method)]},
              {"tolerance", steady.tolerance},
              {"residual", history.back().residual}};
    for (const Sample& sample : history) {
        json["history"].push_back({{"step", sample.step}, {"residual", sample.residual}});
    }
    return json;
}

Json difference_json(const Difference& difference) {
    return {{"max_difference", difference.relative},
            {"field", difference.field},
            {"place", point_json(difference.place)},
            {"tolerance", difference.tolerance}};
}

Json limits_json(const Prediction& prediction, const Limit& measured) {
    return {
        {"prediction", name_of(prediction.kind)}, {"predicted_cfl", prediction.cfl}, {"measured_cfl", measured.cfl}};
}

Json pairing_json(const Pairing& pairing) {
    Json json{{"scheme", pairing.scheme}, {"integrator", integrator_of(pairing.integrator).name}};
    json.update(limits_json(pairing.prediction, pairing.measured));
    return json;
}

Json numbers_json(double courant, double diffusion_number) {
    return {{"courant", courant}, {"diffusion_number", diffusion_number}};
}

Json refinement_json(const Refinement& refinement) {
    Json json{{"scheme", refinement.scheme}, {"field", refinement.field}, {"levels", Json::array()}};
    for (const Level& level : refinement.levels) {
        Json& row = json["levels"].emplace_back(Json{
            {"cells", level.cells}, {"steps", level.steps}, {"cell_updates", static_cast<Index>(level.cell_updates)}});
        row.update(norms_json(level.errors));
        row["seconds"] = level.seconds;
    }
    json["order"] = norms_json(refinement.levels.empty() ? Level{}.order : refinement.levels.back().order);
    json["limited_by_integrator"] = refinement.is_limited_by_integrator;
    json["notes"] = refinement.notes;
    return json;
}

}  // namespace

std::string summary_json(const Case& description, const RunOutcome& report, const Warnings& warnings) {
    const MarchResult& result = report.result;
    Json json = document(result.status);
    add_engine(json, report.engine);
    json["ranks"] = report.engine.ranks;
    json["cells"] = description.cell_count();
    json["steps"] = result.clock.steps;
    json["time"] = result.clock.time();
    json["dt"] = result.clock.largest.dt;
    json["cfl"] = result.clock.largest.cfl;
    json["courant"] = result.clock.largest.courant;
    json["diffusion_number"] = result.clock.largest.diffusion_number;
    if (!description.is_solved_directly()) {
        json["integrator"] =
            integrator_of(result.clock.raised_steps > 0 ? IntegratorKind::ssprk2 : description.time.integrator).name;
    }
    json["evaluations"] = result.clock.evaluations;
    json["cell_updates"] = result.clock.cell_updates(description);
    const std::optional<LimitingCell>& cell = report.limiting_cell;
    json["limiting_cell"] = cell ? Json{{"place", point_json(cell->place)}, {"share", cell->share}} : Json();
    if (report.restart_step) {
        json["restart_step"] = *report.restart_step;
    }
    if (description.steady) {
        json["steady"] = steady_json(*description.steady, result.history);
    }
    for (std::size_t field = 0; field < result.fields.size(); ++field) {
        json["fields"][description.fields[field]] =
            field_json(result.fields[field], !description.equation.info.has_primitive_form);
    }
    for (std::size_t field = 0; field < result.fields.size() && description.equation.info.has_primitive_form; ++field) {
        json["conserved"][description.total_name(field)] = balance_json(result.fields[field]);
    }
    add_budgets(json, description, result);
    if (const std::optional<Divergence>& divergence = result.divergence) {
        json["divergence"] = {
            {"step", divergence->step}, {"time", divergence->time}, {"place", point_json(divergence->place)}};
    }
    if (report.difference) {
        json["verification"] = difference_json(*report.difference);
    }
    json["seconds"] = {
        {"setup", report.setup_seconds}, {"march", result.march_seconds}, {"output", result.output_seconds}};
    json["cell_updates_per_second"] = cell_updates_per_second(description, result);
    json["notes"] = report.faster_ways;
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string comparison_json(const Comparison& comparison, const Warnings& warnings) {
    Json json = document(comparison.status);
    json["runs"] = Json::array();
    for (const ComparedRun& run : comparison.runs) {
        Json& row = json["runs"].emplace_back();
        add_engine(row, run.engine);
        row["cells"] = run.cells;
        row["steps"] = run.result.clock.steps;
        row["cell_updates_per_second"] = run.rate;
        row["speed_up"] = run.speed_up;
        row["speed_up_over_cpu"] = run.speed_up_over_cpu > 0 ? Json(run.speed_up_over_cpu) : Json();
        row.update(difference_json(run.difference));
        row["seconds"] = {
            {"setup", run.setup_seconds}, {"march", run.result.march_seconds}, {"transfer", run.transfer_seconds}};
    }
    json["skipped"] = Json::array();
    for (const SkippedBackend& skipped : comparison.skipped) {
        json["skipped"].push_back({{"backend", name_of(skipped.kind)}, {"reason", skipped.reason}});
    }
    json["agree"] = comparison.status == Status::done;
    const std::optional<Index> overtakes = gpu_overtakes_at(comparison);
    json["gpu_overtakes_at"] = overtakes ? Json(*overtakes) : Json();
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string bench_json(const BenchOutcome& report, const Warnings& warnings) {
    Json json = document(report.status);
    add_engine(json, report.engine);
    json["roof_cells_per_second"] = report.roof;
    json["benchmarks"] = Json::array();
    for (const Benchmark& benchmark : report.benchmarks) {
        json["benchmarks"].push_back({{"name", benchmark.name},
                                      {"cells", benchmark.cells},
                                      {"steps", benchmark.steps},
                                      {"cell_updates_per_second", benchmark.rate},
                                      {"fraction_of_roof", benchmark.rate / report.roof}});
    }
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string stability_json(const StabilityStudy& study, const Warnings& warnings) {
    Json json = document(Status::done);
    add_engine(json, study.engine);
    json["cells"] = study.cells;
    json.update(limits_json(study.prediction, study.measurement.limit));
    json["bounded_cfl"] = study.bounded ? study.bounded->cfl : NAN;
    const Rates& rates = study.rates;
    for (const auto& [name, cfl] :
         {std::pair{"predicted", study.prediction.cfl}, {"measured", study.measurement.limit.cfl}}) {
        const double dt = cfl / rates.total;
        json[name] = numbers_json(dt * rates.convective, dt * rates.diffusive);
        json[name]["dt"] = dt;
    }
    for (const Trial& trial : study.measurement.sweep) {
        json["sweep"].push_back({{"cfl", trial.cfl}, {"growth", trial.growth}, {"stable", trial.is_stable}});
    }
    for (const Pairing& pairing : study.pairings) {
        json["all"].push_back(pairing_json(pairing));
    }
    for (const Pairing& pairing : study.compared) {
        json["schemes"].push_back(pairing_json(pairing));
    }
    for (const WaveCurve& curve : study.curves) {
        Json& row = json["waves"].emplace_back(
            Json{{"scheme", curve.scheme}, {"integrator", integrator_of(curve.integrator).name}, {"cfl", curve.cfl}});
        row.update(numbers_json(curve.numbers.courant, curve.numbers.diffusion));
        row.update({{"wavenumber", curve.wavenumbers},
                    {"amplification", curve.amplifications},
                    {"phase_speed", curve.phase_speeds}});
    }
    for (const Ray& ray : study.rays) {
        const auto at = [&](double cfl) {
            return numbers_json(cfl * ray.direction.courant, cfl * ray.direction.diffusion);
        };
        if (ray.measured) {
            json["map"].push_back({{"predicted", at(ray.predicted)}, {"measured", at(ray.measured->cfl)}});
        }
    }
    json["notes"] = study.notes;
    if (!study.prediction.verdict.empty()) {
        json["notes"].push_back(study.prediction.verdict);
    }
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string convergence_json(const Convergence& study, const Warnings& warnings) {
    Json json = document(study.status);
    add_engine(json, study.engine);
    json["errors"] = study.is_estimated ? "richardson" : "exact";
    json.update(refinement_json(study.refinements.front()));
    for (const Refinement& refinement : study.refinements) {
        json["schemes"].push_back(refinement_json(refinement));
    }
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string sweep_json(const Sweep& sweep, const Warnings& warnings) {
    Json json = document(sweep.status);
    for (const SweptRun& run : sweep.runs) {
        Json& row = json["runs"].emplace_back();
        for (std::size_t key = 0; key < run.choices.size(); ++key) {
            const std::string& text = sweep.variations[key].values[run.choices[key]];
            const Json value = Json::parse(text, nullptr, false);
            row["settings"][sweep.variations[key].key] = value.is_discarded() ? Json(text) : value;
        }
        row["status"] = "refused";
        row["unstable"] = run.is_unstable;
        row.update(run.is_refused() ? Json{{"error", run.failure}} : Json::parse(run.json));
    }
    json["warnings"] = warnings.all();
    return text_of(json);
}

std::string mesh_json(const MeshReport& report, const Warnings& warnings) {
    const auto counts_json = [](const std::vector<std::pair<std::string, Index>>& counts) {
        Json json = Json::object();
        for (const auto& [name, count] : counts) {
            json[name] = count;
        }
        return json;
    };
    return text_of({{"format", format_version},
                    {"dimension", report.bounds.dimension},
                    {"cells", report.cells},
                    {"faces", report.faces},
                    {"vertices", report.vertices},
                    {"shapes", report.shapes},
                    {"measure", report.measure},
                    {"boundaries", counts_json(report.boundaries)},
                    {"unnamed_faces", report.unnamed_faces},
                    {"inner_groups", report.inner_groups},
                    {"regions", counts_json(report.regions)},
                    {"pieces", report.pieces},
                    {"max_non_orthogonality", report.max_non_orthogonality},
                    {"warnings", warnings.all()}});
}

std::string info_json(const Info& info) {
    Json json{{"format", format_version}, {"version", info.version}, {"kokkos", info.kokkos}, {"mpi", info.mpi}};
    for (const BackendInfo& backend : info.backends) {
        json["backends"].push_back({{"name", name_of(backend.kind)},
                                    {"built", backend.is_built},
                                    {"available", backend.reason.empty()},
                                    {"reason", backend.reason},
                                    {"details", backend.details}});
    }
    return text_of(json);
}

std::string cases_json(const std::vector<Case>& cases) {
    Json json{{"format", format_version}};
    for (const Case& description : cases) {
        json["cases"].push_back({{"name", description.name}, {"title", description.title}});
    }
    return text_of(json);
}

std::string case_text_json(const std::string& name, const std::string& text) {
    return text_of({{"format", format_version}, {"name", name}, {"text", text}});
}

}  // namespace fluxmarch
