#include "host/studies/run.hpp"

#include "host/output/json.hpp"
#include "host/output/matrix_market.hpp"
#include "host/output/result_folder.hpp"
#include "host/output/whole_file.hpp"
#include "host/reference/reference.hpp"
#include "host/steady/direct.hpp"

namespace fluxmarch {
namespace {

void verify(const FinishedRun& run, const RunRequest& request, RunReport& report, Warnings& warnings) {
    const Case& description = run.simulation.description;
    if (report.engine.kind == BackendKind::reference) {
        warnings.add("--verify has no effect on the reference solver itself");
        return;
    }
    // Its warnings would repeat those of the run.
    Warnings repeated;
    const FinishedRun reference =
        run_reference(description, reporting_to(request.progress, "reference", description), repeated);
    if (reference.result.status == Status::interrupted) {
        report.result.status = Status::interrupted;
        return;
    }
    report.difference =
        difference_between(run, reference, request.tolerance.value_or(default_tolerance(report.engine.precision)));
    if (!report.difference->is_within_tolerance()) {
        report.result.status = Status::mismatch;
    }
}

}  // namespace

MarchObserver reporting_to(const Progress& progress, const std::string& label, const Case& description) {
    if (!progress) {
        return {};
    }
    return {{}, [progress, label, &description](const Clock& clock, double share) {
                return progress(label, description, clock, share);
            }};
}

RunReport run_case(const Case& description, const RunRequest& request, Warnings& warnings) {
    if (!request.matrix.empty() && !description.is_solved_directly()) {
        throw InputError(
            "--matrix needs a steady case with method = \"direct\", since no other has a matrix. Add --set "
            "steady.method=direct, or leave the option out");
    }
    FinishedRun run{set_up(description, request.backend, warnings, request.verifies ? reference_bytes(description) : 0),
                    {}};
    if (!request.matrix.empty()) {
        prepare_folder(std::filesystem::absolute(request.matrix).parent_path(), "--matrix");
    }
    ResultFolder folder(request.folder, description);
    if (request.announce) {
        request.announce(run.simulation.engine);
    }
    MarchObserver observer = reporting_to(request.progress, name_of(run.simulation.engine.kind), description);
    observer.frame = [&](Marcher& marcher, double time) { folder.write_frame(marcher, time); };
    run.result = march(run.simulation, observer, warnings);

    const Stopwatch writing;
    folder.write_end(*run.simulation.marcher, run.result);
    if (!request.matrix.empty()) {
        write_matrix_market(request.matrix, dynamic_cast<Direct&>(*run.simulation.iteration).system());
    }
    run.result.output_seconds += writing.seconds();

    RunReport report{run.simulation.engine, run.result, run.simulation.setup_seconds, {}, {}};
    if (request.verifies && run.result.status == Status::done) {
        verify(run, request, report, warnings);
    }
    report.json = summary_json(description, report, warnings);
    folder.write_summary(report.json);
    return report;
}

}  // namespace fluxmarch
