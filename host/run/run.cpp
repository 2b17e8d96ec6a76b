#include "host/run/run.hpp"

#include "host/files/folders.hpp"
#include "host/output/json.hpp"
#include "host/output/matrix_market.hpp"
#include "host/output/result_folder.hpp"
#include "host/reference/reference.hpp"
#include "host/report/field_figures.hpp"
#include "host/report/history_figures.hpp"
#include "host/report/run_report.hpp"
#include "host/stepping/faster_ways.hpp"

namespace fluxmarch {
namespace {

void verify(const FinishedRun& run, const RunRequest& request, RunOutcome& outcome, Warnings& warnings) {
    const Case& description = run.simulation.description;
    if (outcome.engine.kind == BackendKind::reference) {
        warnings.add("--verify has no effect on the reference solver itself");
        return;
    }
    // Its warnings would repeat those of the run.
    Warnings repeated;
    const FinishedRun reference =
        run_reference(description, reporting_to(request.progress, "reference", description), repeated);
    if (reference.result.status == Status::interrupted) {
        outcome.result.status = Status::interrupted;
        return;
    }
    outcome.difference =
        difference_between(run, reference, request.tolerance.value_or(default_tolerance(outcome.engine.precision)));
    if (!outcome.difference->is_within_tolerance()) {
        outcome.result.status = Status::mismatch;
    }
}

Report draw_figures(const FinishedRun& run, FrameStore& frame_store, const LineStore& lines) {
    const Case& description = run.simulation.description;
    Report figures;
    frame_store.add_errors(*run.simulation.marcher);
    add_field_figures(description, frame_store, figures);
    lines.add_figures(figures);
    add_history_figures(description, run.result.history, figures);
    return figures;
}

void refuse_unfit_options(const Case& description, const RunRequest& request) {
    if (!request.matrix.empty() && !description.is_solved_directly()) {
        throw InputError(
            "--matrix needs a steady case with method = \"direct\", since no other has a matrix. Add --set "
            "steady.method=direct, or leave the option out");
    }
    if (request.start == Start::restart && description.is_solved_directly()) {
        throw InputError("the direct method writes no checkpoints, so it cannot go on from one. Leave --restart out");
    }
    if (request.verifies && request.backend.communicator->size > 1) {
        throw InputError(
            "--verify runs on one rank only, since the reference solver holds the whole mesh. Start it without a "
            "launcher");
    }
}

}  // namespace

RunOutcome run_case(const Case& description, const RunRequest& request, Warnings& warnings) {
    refuse_unfit_options(description, request);
    Communicator& communicator = *request.backend.communicator;
    communicator.on_root([&] { check_folder(request.folder); });
    const double reserved_bytes = request.bytes_of_end + (request.verifies ? reference_bytes(description) : 0) +
                                  (description.output.has_pictures() ? FrameStore::bytes(description) : 0);
    FinishedRun run{set_up(description, request.backend, warnings, reserved_bytes), {}};
    if (!request.matrix.empty()) {
        prepare_folder(std::filesystem::absolute(request.matrix).parent_path(), "--matrix");
    }
    Recorder recorder(request.folder, run.simulation, request.start, warnings);
    Restart* const restart = recorder.restart ? &*recorder.restart : nullptr;
    RunOutcome outcome = outcome_before_march(run.simulation);
    if (outcome.limiting_cell) {
        const Stopwatch stopwatch;
        recorder.record_own_steps(*outcome.limiting_cell);
        outcome.setup_seconds += stopwatch.seconds();
    }
    if (request.announce) {
        request.announce(run.simulation.engine, outcome.faster_ways);
    }
    MarchObserver observer = reporting_to(request.progress, name_of(run.simulation.engine.kind), description);
    observer.asks_for_checkpoint = request.asks_for_checkpoint;
    recorder.listen_to(observer);
    run.result = march(run.simulation, observer, warnings, restart);

    const Stopwatch writing;
    recorder.write_end(run.result);
    if (!request.matrix.empty()) {
        write_matrix_market(request.matrix, run.simulation.iteration->system());
    }
    Report figures;
    run.simulation.coordinator->gather_on_root([&] {
        figures = recorder.frame_store ? draw_figures(run, *recorder.frame_store, recorder.folder.lines()) : Report{};
    });
    run.result.output_seconds += writing.seconds();

    outcome.result = run.result;
    if (restart != nullptr) {
        outcome.restart_step = restart->step();
    }
    if (request.verifies && run.result.status == Status::done) {
        verify(run, request, outcome, warnings);
    }
    if (request.take_end) {
        request.take_end(run.simulation, run.result);
    }
    communicator.on_root([&] {
        if (recorder.frame_store) {
            outcome.page = recorder.folder.write_report(report_of(description, outcome, std::move(figures)));
        }
        outcome.json = summary_json(description, outcome, warnings);
        recorder.folder.write_summary(outcome.json);
    });
    return outcome;
}

RunOutcome run_in_memory(const Case& description, const RunRequest& request, Warnings& warnings) {
    Simulation simulation = set_up(description, request.backend, warnings, request.bytes_of_end);
    RunOutcome outcome = outcome_before_march(simulation);
    MarchObserver observer = reporting_to(request.progress, name_of(simulation.engine.kind), description);
    observer.wants_boundary_rates = true;
    observer.reads_history = description.output.writes_fields();
    outcome.result = march(simulation, observer, warnings);
    if (request.take_end) {
        request.take_end(simulation, outcome.result);
    }
    outcome.json = summary_json(description, outcome, warnings);
    return outcome;
}

RunOutcome outcome_before_march(const Simulation& simulation) {
    const Stopwatch stopwatch;
    const Case& description = simulation.description;
    RunOutcome outcome{simulation.engine, {}, simulation.setup_seconds, {}, {}, {}};
    if (!description.steady) {
        outcome.limiting_cell = find_limiting_cell(description, *simulation.marcher);
        outcome.faster_ways = faster_ways(description, simulation.marcher->rates(), outcome.limiting_cell);
    }
    outcome.setup_seconds += stopwatch.seconds();
    return outcome;
}

}  // namespace fluxmarch
