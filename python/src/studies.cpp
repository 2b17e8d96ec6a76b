// The commands that run a case many times.
#include "host/files/folders.hpp"
#include "host/output/json.hpp"
#include "host/output/report_files.hpp"
#include "host/plot/svg.hpp"
#include "host/report/compare_report.hpp"
#include "host/report/converge_report.hpp"
#include "host/report/stability_report.hpp"
#include "host/run/sweep.hpp"
#include "python/src/binding.hpp"

namespace fluxmarch::python {
namespace {

// The JSON, the text of the terminal, and each plot's name and SVG.
using Findings = std::tuple<std::string, std::string, std::vector<std::pair<std::string, std::string>>>;

Warnings begin_study(const Request& request, Watch& watch, const std::string& command, const Names& suffixes = {}) {
    if (!request.folder.empty()) {
        check_folder(request.folder);
        refuse_to_replace_study(request.folder, command, suffixes);
    }
    return watch.warnings();
}

// One run that failed must not cost the others, so it is a warning here. The JSON has its status.
Findings conclude(const Request& request, const Report& report, const std::string& json, Warnings& warnings) {
    if (!request.folder.empty()) {
        write_study(request.folder, report, json, warnings);
    }
    for (const std::string& failure : report.failures) {
        warnings.add(failure);
    }
    std::vector<std::pair<std::string, std::string>> plots;
    for (const Figure& figure : report.figures) {
        plots.emplace_back(figure.name, svg_of(figure.picture));
    }
    return {json, printable_lines(report.summary.text()), plots};
}

Findings stability(const Request& request, bool tabulates, bool maps, const Names& schemes, Watch& watch) {
    const StabilityRequest wanted{request.backend, tabulates, maps, watch.progress(), schemes};
    Warnings warnings = begin_study(request, watch, "stability", further_sheets(wanted));
    const std::shared_ptr<const Case> description = request.load(warnings);
    const StabilityStudy study = study_stability(*description, wanted, warnings);
    return conclude(request, report_of(*description, study), stability_json(study, warnings), warnings);
}

Findings converge(const Request& request, int levels, const Names& meshes, const Names& schemes, Watch& watch) {
    Warnings warnings = begin_study(request, watch, "converge");
    const std::shared_ptr<const Case> description = request.load(warnings);
    const Convergence study =
        study_convergence(*description, {request.backend, levels, meshes, schemes, watch.progress()}, warnings);
    return conclude(request, report_of(*description, study), convergence_json(study, warnings), warnings);
}

Findings compare_backends(const Request& request, const std::vector<Index>& sizes, Watch& watch) {
    Warnings warnings = begin_study(request, watch, "compare");
    const std::shared_ptr<const Case> description = request.load(warnings);
    const Comparison study = compare(*description, {request.backend, {}, sizes, watch.progress()}, warnings);
    return conclude(request, report_of(*description, study), comparison_json(study, warnings), warnings);
}

Findings sweep(const Request& request, const std::vector<std::pair<std::string, Names>>& varied, Watch& watch) {
    Warnings warnings = begin_study(request, watch, "sweep");
    SweepRequest wanted{request.file, request.overrides, {}, request.backend, watch.progress()};
    for (const auto& [key, values] : varied) {
        wanted.variations.push_back({key, values});
    }
    const Sweep study = run_sweep(wanted, warnings);
    return conclude(request, report_of(study), sweep_json(study, warnings), warnings);
}

}  // namespace

void define_studies(nb::module_& module) {
    module.def("stability", stability, WithoutGil());
    module.def("converge", converge, WithoutGil());
    module.def("compare", compare_backends, WithoutGil());
    module.def("sweep", sweep, WithoutGil());
}

}  // namespace fluxmarch::python
