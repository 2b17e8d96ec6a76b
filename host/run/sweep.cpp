#include "host/run/sweep.hpp"

#include <fmt/format.h>

#include "host/input/load.hpp"
#include "host/march/failure.hpp"
#include "host/run/run.hpp"

namespace fluxmarch {
namespace {

Case case_of(const SweepRequest& request, const std::vector<std::size_t>& choices, Warnings& warnings) {
    Names overrides = request.overrides;
    for (std::size_t key = 0; key < choices.size(); ++key) {
        overrides.push_back(request.variations[key].key + "=" + request.variations[key].values[choices[key]]);
    }
    return load_case(request.file, overrides, warnings, sorter_for(request.backend));
}

void take_run(const Case& description, RunRequest request, SweptRun& run, Engine& engine, Warnings& warnings) {
    request.take_end = [&](const Simulation& simulation, const MarchResult& result) {
        run.is_unstable = simulation.stepper && simulation.stepper->has_warned_of_instability();
        if (description.box.dimension == 1) {
            FrameStore store(description);
            store.add_frame(*simulation.marcher, result.clock.time());
            run.profiles = store.frames().back().fields;
        }
    };
    RunOutcome outcome = run_in_memory(description, request, warnings);
    engine = outcome.engine;
    run.failure = outcome.result.status == Status::done ? "" : failure_text(description, outcome.result);
    run.json = std::move(outcome.json);
    run.result = std::move(outcome.result);
    run.result.history = {};
    run.cell_updates = run.result.clock.cell_updates(description);
    run.fields = description.fields;
    for (std::size_t field = 0; field < run.fields.size(); ++field) {
        run.totals.push_back(description.total_name(field));
    }
}

// One that all runs give is shown once. Those of an unstable run would only repeat its row.
void pass_on_warnings(const Sweep& sweep, const std::vector<Names>& of_runs, Warnings& warnings) {
    for (std::size_t run = 0; run < of_runs.size(); ++run) {
        for (const std::string& warning : of_runs[run]) {
            const auto gives_it = [&](const Names& other) {
                return std::count(other.begin(), other.end(), warning) > 0;
            };
            if (std::all_of(of_runs.begin(), of_runs.end(), gives_it)) {
                warnings.add(warning);
            } else if (!sweep.runs[run].is_unstable) {
                warnings.add(fmt::format("with {}: {}", sweep.label_of(sweep.runs[run], true), warning));
            }
        }
    }
}

}  // namespace

Sweep run_sweep(const SweepRequest& request, Warnings& warnings) {
    const std::vector<std::vector<std::size_t>> combinations = combinations_of(request.variations);
    Sweep sweep{request.variations};
    for (const std::vector<std::size_t>& choices : combinations) {
        Warnings repeated;
        const Case description = case_of(request, choices, repeated);
        sweep.heading = &choices == &combinations.front() ? report_on("sweep", description) : sweep.heading;
    }
    sweep.heading.summary.blocks.front().text +=
        ", in the first of " + counted(static_cast<double>(combinations.size()), "run");
    std::vector<Names> of_runs;
    for (auto choices = combinations.begin(); choices != combinations.end() && sweep.status != Status::interrupted;
         ++choices) {
        SweptRun& run = sweep.runs.emplace_back(SweptRun{*choices});
        RunRequest own{request.backend, {}, false, {}, {}, {}, {}};
        if (request.progress) {
            own.progress = [&, label = fmt::format("run {} of {}", sweep.runs.size(), combinations.size())](
                               const std::string& /*backend*/, const Case& description, const Clock& clock,
                               double share) { return request.progress(label, description, clock, share); };
        }
        Warnings its_warnings;
        try {
            take_run(case_of(request, *choices, its_warnings), own, run, sweep.engine, its_warnings);
        } catch (const InputError& error) {
            run.failure = error.what();
        }
        of_runs.push_back(its_warnings.all());
        const Status status = run.is_refused() ? Status::bad_formula : run.result.status;
        sweep.status = status == Status::bad_formula || status == Status::interrupted ? status : sweep.status;
    }
    if (std::all_of(sweep.runs.begin(), sweep.runs.end(), std::mem_fn(&SweptRun::is_refused))) {
        throw InputError(sweep.runs.front().failure);
    }
    pass_on_warnings(sweep, of_runs, warnings);
    return sweep;
}

}  // namespace fluxmarch
