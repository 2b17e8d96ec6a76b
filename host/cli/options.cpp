#include "host/cli/options.hpp"

#include <charconv>
#include <map>
#include <sstream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "host/cli/help_layout.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

template <class Number>
Number number_from(const std::string& option, const std::string& text, Number least, Number most,
                   const std::string& wanted) {
    Number number{};
    const char* const end = text.data() + text.size();
    const auto [stop, problem] = std::from_chars(text.data(), end, number);
    if (problem != std::errc{} || stop != end || !(number >= least && number <= most)) {
        throw InputError(fmt::format("{} is {}. Give {}", option, in_quotes(text), wanted));
    }
    return number;
}

Index whole_number_from(const std::string& option, const std::string& text, Index least, Index most) {
    return number_from(option, text, least, most, fmt::format("a whole number from {} to {}", least, most));
}

class CommandLine {
public:
    CommandLine() : app_("Marches advection, diffusion, gas dynamics and other laws, on a GPU or a CPU.", "fluxmarch") {
        app_.set_version_flag("--version", "fluxmarch " FLUXMARCH_VERSION);
        app_.allow_extras()->require_subcommand(0, 1);
        set_example(app_, "run rotating-cone", "\n\n`fluxmarch COMMAND --help` shows a command's options.");
        app_.formatter_fn(lay_out_help);
        define_run();
        define_compare();
        define_stability();
        define_converge();
        define_sweep();
        define_bench();
        define_mesh();
        add_command("cases", "List the shipped cases, or print one to start from", "cases sine-wave > my-case.toml")
            .add_option("NAME", options_.case_name, "A shipped case")
            ->type_name("");
        add_backend_options(add_command("info", "Show the build, the back ends and the devices", "info --json"));
    }

    std::optional<Options> parse(int count, const char* const* words) {
        try {
            app_.parse(count, words);
        } catch (const CLI::Success& request) {
            app_.exit(request);
            return std::nullopt;
        } catch (const CLI::ParseError& error) {
            throw InputError(
                fmt::format("{}. `fluxmarch {}--help` shows the options", error.what(),
                            app_.get_subcommands().empty() ? "" : app_.get_subcommands().front()->get_name() + " "));
        }
        refuse_unknown_command();
        const CLI::App& command = *app_.get_subcommands().front();
        refuse_extras(command);
        options_.command = command.get_name();
        if (options_.case_name.empty() &&
            (options_.all || options_.map || (options_.command == "stability" && !options_.schemes.empty()))) {
            options_.case_name = "sine-wave";
        }
        if (options_.restart && options_.overwrite) {
            throw InputError("--restart goes on from the checkpoint, and --overwrite discards it. Give one of them");
        }
        if (options_.levels && !options_.meshes.empty()) {
            throw InputError("--levels and --meshes both choose the meshes. Give one of them");
        }
        if (options_.case_name.empty() && command.get_option_no_throw("CASE") != nullptr) {
            throw InputError(fmt::format("no case is given. Try `fluxmarch {} sine-wave`; `fluxmarch cases` lists more",
                                         options_.command));
        }
        return options_;
    }

    std::vector<CommandHelp> describe() const {
        std::vector<const CLI::App*> apps = app_.get_subcommands({});
        apps.insert(apps.begin(), &app_);
        std::vector<CommandHelp> commands;
        for (const CLI::App* app : apps) {
            commands.push_back({app->get_name(), app->get_description(), examples_.at(app), {}});
            for (const CLI::Option* option : app->get_options()) {
                const auto choices = choices_.find(option->get_name());
                commands.back().options.push_back(
                    {option->get_name(), option->get_items_expected_max() > 0 ? option->get_type_name() : "",
                     option->get_description(), choices != choices_.end() ? choices->second : Names{}});
            }
        }
        return commands;
    }

private:
    void set_example(CLI::App& command, const std::string& words, const std::string& more = "") {
        examples_[&command] = "fluxmarch " + words;
        command.footer("Example:\n  " + examples_[&command] + more);
    }

    CLI::App& add_command(const std::string& name, const std::string& purpose, const std::string& example) {
        CLI::App& command = *app_.add_subcommand(name, purpose);
        set_example(command, example);
        command.add_flag("--json", options_.json, "Print one JSON document and nothing else");
        command.add_flag("--quiet", options_.quiet, "Print no progress bar or summary");
        return command;
    }

    // The last of several wins, so that a script can override its own defaults.
    static void add_value(CLI::App& command, const std::string& name, const std::string& placeholder,
                          const std::string& help, const std::function<void(const std::string&)>& take) {
        command.add_option_function<std::string>(name, take, help)->type_name(placeholder)->take_last();
    }

    template <class Choice, class List>
    void add_choice(CLI::App& command, const std::string& name, const List& list, Choice& choice) {
        Names names = choices_[name] = Names(list.begin(), list.end());
        names.front() += " (default)";
        add_value(command, name, "NAME", list_of(names, "or"),
                  [&list, &choice, name](const std::string& text) { choice = choice_named<Choice>(name, text, list); });
    }

    void add_backend_options(CLI::App& command) {
        BackendRequest& backend = options_.backend;
        add_value(command, "--threads", "N", "CPU threads (default: the cores allowed)", [&](const std::string& text) {
            backend.threads = static_cast<int>(whole_number_from("--threads", text, 1, most_threads));
        });
        add_value(command, "--device", "N", "The GPU to use, from 0", [&](const std::string& text) {
            backend.device = static_cast<int>(whole_number_from("--device", text, 0, 1023));
            options_.names_device = true;
        });
        add_choice(command, "--precision", precision_names, backend.precision);
    }

    void add_march_options(CLI::App& command, const std::string& out_help) {
        command.add_option("--set", options_.overrides, "Override a key, as in --set mesh.cells=[64,64]; repeatable")
            ->type_name("KEY=VALUE")
            ->allow_extra_args(false);
        add_value(command, "--out", "DIR", out_help, [&](const std::string& text) {
            if (text.empty()) {
                throw InputError("--out is empty. Give a folder");
            }
            options_.out = text;
        });
        add_choice(command, "--backend", backend_names, options_.backend.kind);
        add_backend_options(command);
        CLI::Option* const fuse = command.add_flag_callback(
            "--fuse", [&] { options_.backend.fusion = Fusion::always; },
            "On a GPU, take several steps in a launch without timing both ways first");
        command
            .add_flag_callback(
                "--no-fuse", [&] { options_.backend.fusion = Fusion::never; },
                "Pass through memory once for each stage, and not for many at a time")
            ->excludes(fuse);
    }

    void add_case_options(CLI::App& command) {
        command.add_option("CASE", options_.case_name, "A case file, or the name of a shipped case")->type_name("");
        add_march_options(command, "The folder of results (default: out/<case name>)");
    }

    void add_tolerance(CLI::App& command) {
        add_value(command, "--tolerance", "X", "The relative difference allowed (default: 1e-10; 1e-3 in single)",
                  [&](const std::string& text) {
                      options_.tolerance =
                          number_from("--tolerance", text, 0.0, 1e300, "a number of 0 or more, such as 1e-8");
                  });
    }

    void add_schemes(CLI::App& command) {
        command.add_option("--schemes", options_.schemes, "Schemes or limiters to put on one chart")
            ->type_name("A,B")
            ->delimiter(',')
            ->allow_extra_args(false);
    }

    void define_run() {
        CLI::App& command = add_command("run", "Solve a case and write its results",
                                        "run rotating-cone --set 'mesh.cells=[512,512]' --set scheme.limiter=superbee");
        add_case_options(command);
        add_tolerance(command);
        command.add_flag("--verify", options_.verify, "Also run the reference solver, and fail if the two differ");
        command.add_flag("--restart", options_.restart, "Go on from the checkpoint in the folder of results");
        command.add_flag("--overwrite", options_.overwrite, "Start anew, and discard an unfinished run's checkpoint");
        add_value(command, "--matrix", "FILE", "Write the direct method's system in Matrix Market form",
                  [&](const std::string& text) {
                      if (!std::filesystem::path(text).has_filename()) {
                          throw InputError("--matrix names no file. Give one such as system.mtx");
                      }
                      options_.matrix = text;
                  });
    }

    void define_compare() {
        CLI::App& command = add_command("compare", "Run a case on every back end, beside the reference solver",
                                        "compare rotating-cone --sizes 64,256,1024 --set time.steps=50");
        add_case_options(command);
        add_tolerance(command);
        const auto take_sizes = [&](const Names& texts) {
            for (const std::string& text : texts) {
                options_.sizes.push_back(whole_number_from("--sizes", text, 1, 1'000'000'000'000));
            }
        };
        command
            .add_option_function<Names>("--sizes", take_sizes,
                                        "Repeat with these numbers of cells along the longest axis")
            ->type_name("N,N")
            ->delimiter(',');
    }

    void define_stability() {
        CLI::App& command = add_command("stability", "Predict the limit on cfl, then measure it",
                                        "stability sine-wave --set scheme.convection=quick");
        add_case_options(command);
        command.add_flag("--all", options_.all, "Tabulate every scheme with every integrator (CASE may be left out)");
        command.add_flag("--map", options_.map, "Map the stable region of Courant and diffusion numbers");
        add_schemes(command);
    }

    void define_converge() {
        CLI::App& command = add_command("converge", "Refine the mesh, and show errors and orders",
                                        "converge sine-wave --schemes upwind,muscl,weno5");
        add_case_options(command);
        add_value(command, "--levels", "N", "Runs, each with twice the cells along each axis (default: 4)",
                  [&](const std::string& text) {
                      options_.levels = static_cast<int>(whole_number_from("--levels", text, 2, 30));
                  });
        command.add_option("--meshes", options_.meshes, "Ever finer mesh files, in place of --levels")
            ->type_name("FILE");
        add_schemes(command);
    }

    void define_sweep() {
        CLI::App& command = add_command("sweep", "Run a case with each value of some keys, and chart the results",
                                        "sweep square-pulse --set scheme.convection=upwind --vary time.cfl=0.5:1.2:15");
        add_case_options(command);
        command.add_option("--vary", options_.varied, "The values of a key, or KEY=FROM:TO:COUNT; repeatable")
            ->type_name("KEY=A,B,C")
            ->allow_extra_args(false);
    }

    void define_mesh() {
        CLI::App& command = add_command("mesh", "Describe and check a Gmsh, SU2 or VTK mesh", "mesh annulus.msh");
        command.add_option("FILE", options_.mesh_file, "A mesh file")->type_name("")->required();
        add_value(command, "--zone", "N", "The zone of an SU2 file that has several", [&](const std::string& text) {
            options_.zone = static_cast<int>(whole_number_from("--zone", text, 1, 1'000'000));
        });
    }

    void define_bench() {
        CLI::App& command = add_command("bench", "Run the standard benchmarks beside this machine's memory roof",
                                        "bench upwind diffusion-3d --threads 1");
        CLI::Option* const names =
            command.add_option("BENCHMARK", options_.benchmarks, "Benchmarks to run (default: the standard ones)");
        command.add_flag("--all", options_.all, "Also run those with formulas, other schemes and other meshes")
            ->excludes(names->type_name(""));
        add_march_options(command, "The folder of results (default: out/bench)");
    }

    void refuse_unknown_command() const {
        Names commands;
        for (const CLI::App* command : app_.get_subcommands({})) {
            commands.push_back(command->get_name());
        }
        const Names extras = app_.remaining();
        if (extras.empty() && app_.get_subcommands().empty()) {
            std::string message = "no command is given";
            std::istringstream help("\n" + app_.help());
            for (std::string line; std::getline(help, line);) {
                message += "\n  " + line;
            }
            throw InputError(message);
        }
        if (!extras.empty()) {
            const bool is_option = extras.front().rfind('-', 0) == 0;
            throw InputError(fmt::format("unknown command {}. {}{}", in_quotes(extras.front()),
                                         suggest(extras.front(), commands),
                                         is_option ? ", and put options after it" : ""));
        }
    }

    static void refuse_extras(const CLI::App& command) {
        Names extras = command.remaining();
        extras.erase(std::remove(extras.begin(), extras.end(), "--"), extras.end());
        if (extras.empty()) {
            return;
        }
        const std::string& word = extras.front();
        if (word.rfind('-', 0) != 0) {
            throw InputError(fmt::format("{} is one argument too many. {}", in_quotes(word),
                                         word.find('=') != std::string::npos
                                             ? "Put --set before each KEY=VALUE"
                                             : "Put a value with spaces in quotation marks"));
        }
        Names names;
        for (const CLI::Option* option : command.get_options(std::mem_fn(&CLI::Option::nonpositional))) {
            names.push_back(option->get_name());
        }
        const std::string option = word.substr(0, word.find('='));
        throw InputError(
            fmt::format("{} has no option {}. {}", command.get_name(), in_quotes(option), suggest(option, names)));
    }

    CLI::App app_;
    Options options_;
    std::map<const CLI::App*, std::string> examples_;
    std::map<std::string, Names> choices_;
};

}  // namespace

std::vector<CommandHelp> describe_commands() { return CommandLine().describe(); }

std::optional<Options> parse_options(int count, const char* const* words) { return CommandLine().parse(count, words); }

}  // namespace fluxmarch
