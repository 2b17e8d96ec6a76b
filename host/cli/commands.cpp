#include "host/cli/commands.hpp"

#include <cerrno>
#include <cstring>
#include <map>

#include <fmt/core.h>

#include "host/case/load.hpp"
#include "host/cli/reports.hpp"
#include "host/cli/terminal.hpp"
#include "host/output/json.hpp"
#include "host/output/whole_file.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

int exit_code(Status status) {
    switch (status) {
    case Status::done:
        return exit_done;
    case Status::mismatch:
        return exit_mismatch;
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
          terminal_(!options.quiet),
          warnings_([this](const std::string& message) { terminal_.say("warning: " + message); }) {}

    int run() {
        const Case description = load();
        warn_of_idle_options();
        const fs::path folder = options_.out.empty() ? "out" / fs::path(description.name) : fs::path(options_.out);
        const auto announce = [&](const Engine& engine) { summarise(heading_text(description) + engine_text(engine)); };
        const RunReport report = run_case(description,
                                          {options_.backend, folder, options_.verify, options_.tolerance, announce,
                                           terminal_.progress(), options_.matrix},
                                          warnings_);
        conclude(report.json, run_text(description, report, folder));
        if (report.result.status == Status::mismatch) {
            complain(mismatch_text(report.engine, *report.difference, description.box.dimension));
        } else if (report.result.status != Status::done) {
            complain(failure_text(description, report.result));
        }
        return exit_code(report.result.status);
    }

    int compare() {
        const Case description = load();
        const Comparison comparison = fluxmarch::compare(
            description, {options_.backend, options_.tolerance, options_.sizes, terminal_.progress()}, warnings_);
        conclude_study(comparison_json(comparison, warnings_), heading_text(description) + comparison_text(comparison));
        for (const ComparedRun& run : comparison.runs) {
            if (run.result.status != Status::done) {
                complain(name_of(run.engine.kind) + ": " + failure_text(description, run.result));
            } else if (!run.difference.is_within_tolerance()) {
                complain(mismatch_text(run.engine, run.difference, run.dimension));
            }
        }
        return exit_code(comparison.status);
    }

    int bench() {
        const BenchReport report = fluxmarch::bench(
            {options_.benchmarks, options_.overrides, options_.backend, terminal_.progress()}, warnings_);
        conclude_study(bench_json(report, warnings_), bench_text(report));
        if (report.status != Status::done) {
            complain("a benchmark did not reach its end, so it and those after it are not shown");
        }
        return exit_code(report.status);
    }

    int mesh() {
        const MeshReport report = examine_mesh(options_.mesh_file, sorter_for(options_.backend), warnings_);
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

private:
    Case load() {
        return load_case(find_case(options_.case_name), options_.overrides, warnings_, sorter_for(options_.backend));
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

    void print(const std::string& text) {
        terminal_.clear_bar();
        if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
            throw FileError(fmt::format("cannot write to standard output ({})", std::strerror(errno)));
        }
    }

    void summarise(const std::string& text) { print(options_.json || options_.quiet ? "" : text); }
    void complain(const std::string& message) { terminal_.say("error: " + message); }

    void conclude(const std::string& json, const std::string& text) {
        summarise(text);
        print(options_.json ? json : "");
    }

    void conclude_study(const std::string& json, const std::string& text) {
        conclude(json, text);
        if (!options_.out.empty()) {
            prepare_folder(options_.out);
            write_whole_file(fs::path(options_.out) / (options_.command + ".json"), json);
        }
    }

    const Options& options_;
    Terminal terminal_;
    Warnings warnings_;
};

}  // namespace

int execute(const Options& options) {
    const std::map<std::string, int (Command::*)()> commands{{"run", &Command::run},     {"compare", &Command::compare},
                                                             {"bench", &Command::bench}, {"mesh", &Command::mesh},
                                                             {"cases", &Command::cases}, {"info", &Command::info}};
    Command command(options);
    return (command.*commands.at(options.command))();
}

}  // namespace fluxmarch
