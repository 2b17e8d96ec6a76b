#include "host/cli/commands.hpp"

#include <map>
#include <set>

#include <fmt/format.h>

#include "host/cli/listings.hpp"
#include "host/cli/terminal.hpp"
#include "host/files/folders.hpp"
#include "host/input/load.hpp"
#include "host/output/json.hpp"
#include "host/output/report_files.hpp"
#include "host/parallel/signals.hpp"
#include "host/report/bench_report.hpp"
#include "host/report/compare_report.hpp"
#include "host/report/converge_report.hpp"
#include "host/report/run_report.hpp"
#include "host/report/stability_report.hpp"
#include "host/run/sweep.hpp"
#include "host/simulation/placement.hpp"
#include "host/text/printable.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

int exit_code(Status status) {
    switch (status) {
    case Status::done:
        return exit_done;
    case Status::mismatch:
        return exit_mismatch;
    case Status::bad_formula:
        return exit_bad_input;
    case Status::interrupted:
        return exit_signal + stop_signal();
    default:
        return exit_diverged;
    }
}

class Command {
public:
    explicit Command(const Options& options)
        : options_(options),
          speaks_(options.backend.communicator->is_root()),
          terminal_(!options.quiet && speaks_),
          warnings_([this](const std::string& message) { say("warning: " + message); }) {}

    int run() {
        const Case description = load();
        warn_of_idle_options();
        const fs::path folder = folder_for(description.name);
        const auto announce = [&](const Engine& engine, const Names& faster_ways) {
            summarise(heading_of(description).text() + summary_of(engine).text() + advice_of(faster_ways).text());
        };
        const Start start = options_.restart ? Start::restart : (options_.overwrite ? Start::overwrite : Start::anew);
        const RunOutcome run = run_case(
            description,
            {options_.backend, folder, options_.verify, options_.tolerance, announce,
             terminal_.progress(!description.is_solved_directly()), options_.matrix, start, take_checkpoint_signal},
            warnings_);
        Summary summary = summary_of(description, run);
        summary.fact("results", folder.string() + (description.output.vtk ? " (open solution.pvd in ParaView)" : ""));
        if (!run.page.empty()) {
            summary.fact("report", run.page.string());
        }
        conclude(run.json, summary.text());
        if (run.result.status != Status::done) {
            complain(failure_of(description, run));
        }
        return exit_code(run.result.status);
    }

    int compare() {
        const Case description = load();
        const fs::path folder = folder_if_writable(description.name);
        refuse_to_replace(folder);
        const Comparison comparison = fluxmarch::compare(
            description, {options_.backend, options_.tolerance, options_.sizes, terminal_.progress()}, warnings_);
        conclude_study(report_of(description, comparison), folder, comparison_json(comparison, warnings_));
        return exit_code(comparison.status);
    }

    int stability() {
        const Case description = load();
        const fs::path folder = folder_for(description.name);
        check_folder(folder);
        const StabilityRequest request{options_.backend, options_.all, options_.map, terminal_.progress(),
                                       options_.schemes};
        refuse_to_replace(folder, further_sheets(request));
        const StabilityStudy study = study_stability(description, request, warnings_);
        conclude_study(report_of(description, study), folder, stability_json(study, warnings_));
        return exit_done;
    }

    int converge() {
        const Case description = load();
        const fs::path folder = folder_for(description.name);
        check_folder(folder);
        refuse_to_replace(folder);
        const Convergence study = study_convergence(
            description,
            {options_.backend, options_.levels.value_or(4), options_.meshes, options_.schemes, terminal_.progress()},
            warnings_);
        conclude_study(report_of(description, study), folder, convergence_json(study, warnings_));
        return exit_code(study.status);
    }

    int sweep() {
        SweepRequest request{
            find_case(options_.case_name), options_.overrides, {}, options_.backend, terminal_.progress()};
        std::transform(options_.varied.begin(), options_.varied.end(), std::back_inserter(request.variations),
                       Variation::parse);
        const fs::path folder = folder_for(request.file.name);
        check_folder(folder);
        refuse_to_replace(folder);
        const Sweep sweep = run_sweep(request, warnings_);
        conclude_study(report_of(sweep), folder, sweep_json(sweep, warnings_));
        return exit_code(sweep.status);
    }

    int bench() {
        const fs::path folder = folder_if_writable("bench");
        refuse_to_replace(folder);
        const BenchOutcome bench = fluxmarch::bench(
            {options_.benchmarks, options_.all, options_.overrides, options_.backend, terminal_.progress()}, warnings_);
        conclude_study(report_of(bench), folder, bench_json(bench, warnings_));
        return exit_code(bench.status);
    }

    int mesh() {
        const MeshReport report =
            examine_mesh(options_.mesh_file, options_.zone.value_or(0), sorter_for(options_.backend), warnings_);
        conclude(mesh_json(report, warnings_), mesh_text(report));
        return exit_done;
    }

    int cases() {
        if (!options_.case_name.empty()) {
            const CaseFile file = find_embedded(options_.case_name, shipped_cases(), "shipped case");
            print(options_.json ? case_text_json(file.name, file.text) : file.text);
            return exit_done;
        }
        std::vector<Case> cases;
        for (const std::string& name : names_of(shipped_cases())) {
            cases.push_back(load_case(find_embedded(name, shipped_cases(), "shipped case"), {}, warnings_));
        }
        print(options_.json ? cases_json(cases) : cases_text(cases));
        return exit_done;
    }

    int info() {
        const Info info = gather_info(options_.backend);
        print(options_.json ? info_json(info) : info_text(info));
        return exit_done;
    }

    int give_up() {
        complain("the study was stopped, and has no result");
        return exit_code(Status::interrupted);
    }

    void check_output() const { terminal_.check_output(); }

private:
    Case load() {
        return load_case(find_case(options_.case_name), options_.overrides, warnings_, sorter_for(options_.backend),
                         options_.backend.communicator->size);
    }

    fs::path folder_for(const std::string& name) const {
        return options_.out.empty() ? "out" / fs::path(name) : fs::path(options_.out);
    }

    // Speeds can be measured from a folder that is not writable, so long as no files were asked for.
    fs::path folder_if_writable(const std::string& name) {
        try {
            if (options_.out.empty()) {
                check_folder(folder_for(name));
            }
            return folder_for(name);
        } catch (const FileError& error) {
            warnings_.add(error.what());
            return {};
        }
    }

    void refuse_to_replace(const fs::path& folder, const Names& suffixes = {}) const {
        if (!folder.empty()) {
            refuse_to_replace_study(folder, options_.command, suffixes);
        }
    }

    void warn_of_idle_options() {
        const BackendRequest& backend = options_.backend;
        if (options_.tolerance && !options_.verify) {
            warnings_.add("--tolerance has no effect without --verify");
        }
        if (backend.kind == BackendKind::reference && backend.precision != Precision::double_precision) {
            warnings_.add("--precision has no effect on the reference solver, which is always double");
        }
        if (backend.threads > 1 && backend.kind != BackendKind::automatic && backend.kind != BackendKind::openmp) {
            warnings_.add("--threads has no effect with --backend " + name_of(backend.kind));
        }
    }

    void say(const std::string& line) {
        if (speaks_) {
            terminal_.say(line);
        }
    }

    void print(const std::string& text) {
        if (speaks_) {
            terminal_.print(text);
        }
    }

    void summarise(const std::string& text) { print(options_.json || options_.quiet ? "" : text); }
    void complain(const std::string& message) { say("error: " + message); }

    void conclude(const std::string& json, const std::string& text) {
        summarise(text);
        print(options_.json ? json : "");
    }

    // The figures are shown even if their files cannot be written.
    void conclude_study(const Report& report, const fs::path& folder, const std::string& json) {
        conclude(json, report.summary.text());
        for (const std::string& failure : report.failures) {
            complain(failure);
        }
        if (!folder.empty()) {
            summarise(fmt::format("\n  The report is {}\n",
                                  printable(write_study(folder, report, json, warnings_).string())));
        }
    }

    const Options& options_;
    // One rank speaks for all.
    bool speaks_;
    Terminal terminal_;
    Warnings warnings_;
};

}  // namespace

int execute(Options options, Communicator& communicator) {
    const bool is_study =
        std::set<std::string>{"compare", "stability", "converge", "sweep", "bench"}.count(options.command) > 0;
    // Commands that write no files go on, so that srun can show each node's `info`.
    if (!communicator.launch_error.empty() && options.command == "run") {
        throw InputError(communicator.launch_error);
    }
    if (is_study && (communicator.size > 1 || !communicator.launch_error.empty())) {
        throw InputError(options.command + " runs on one rank only. Start it without a launcher, or use run");
    }
    options.backend = shared_among(communicator, options.backend, options.names_device);
    const std::map<std::string, int (Command::*)()> commands{{"run", &Command::run},
                                                             {"compare", &Command::compare},
                                                             {"bench", &Command::bench},
                                                             {"mesh", &Command::mesh},
                                                             {"cases", &Command::cases},
                                                             {"info", &Command::info},
                                                             {"stability", &Command::stability},
                                                             {"converge", &Command::converge},
                                                             {"sweep", &Command::sweep}};
    Command command(options);
    try {
        const int code = (command.*commands.at(options.command))();
        command.check_output();
        return code;
    } catch (const Interrupted&) {
        return command.give_up();
    }
}

}  // namespace fluxmarch
