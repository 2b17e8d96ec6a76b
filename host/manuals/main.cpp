// Run by the build: writes the man page and the bash completion from the definitions behind --help.
#include <algorithm>
#include <fstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/cli/options.hpp"
#include "host/input/load.hpp"
#include "host/studies/bench.hpp"

namespace fluxmarch {
namespace {

using Commands = std::vector<CommandHelp>;

bool is_argument(const OptionHelp& option) { return option.name[0] != '-'; }

std::string roff(const std::string& text) {
    std::string escaped;
    for (const char letter : text) {
        escaped += letter == '-' ? "\\-" : (letter == '\'' ? "\\(aq" : std::string{letter});
    }
    return escaped;
}

std::string man_section(CommandHelp command) {
    std::stable_partition(command.options.begin(), command.options.end(), is_argument);
    std::string arguments;
    std::string options;
    for (const OptionHelp& option : command.options) {
        const bool is_optional = option.name == "NAME" || option.name == "BENCHMARK";
        arguments += is_argument(option) ? (is_optional ? " [" + option.name + "]" : " " + option.name) : "";
        if (option.name != "--help") {
            options += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.name), option.placeholder,
                                   roff(option.purpose));
        }
    }
    return fmt::format(".SS {}{}\n{}.\n.PP\n.EX\n{}\n.EE\n{}", command.name, arguments, roff(command.purpose),
                       roff(command.example), options);
}

std::string man_page(const Commands& commands) {
    std::string sections;
    for (auto command = commands.begin() + 1; command != commands.end(); ++command) {
        sections += man_section(*command);
    }
    return fmt::format(R"(.TH FLUXMARCH 1 "" "fluxmarch {}"
.SH NAME
fluxmarch \- a finite-volume solver for explicit transport
.SH SYNOPSIS
.B fluxmarch
.I COMMAND
.RI [ ARGUMENT ...]
.RI [ OPTION ...]
.br
.B fluxmarch
.RI [ COMMAND ]
.B \-\-help
.br
.B fluxmarch \-\-version
.SH DESCRIPTION
{}
.SH COMMANDS
{}.SH EXIT STATUS
0 done; 1 a file could not be written, another run is using the folder, or an internal fault; 2 bad input, or the back end is not available;
3 diverged or not converged; 4 verification failed; 128 + n stopped by signal n.
.SH ENVIRONMENT
FLUXMARCH_BACKEND_DIR names another folder of back ends. OMP_NUM_THREADS sets the default of \-\-threads.
.SH SEE ALSO
The manual, with every key of a case, is in share/doc/fluxmarch beside the program's bin folder.
)",
                       FLUXMARCH_VERSION, commands.front().purpose, sections);
}

// The options of compgen that list an option's values.
std::string values_of(const OptionHelp& option) {
    const auto words = [](const Names& names) { return fmt::format("-W '{}'", fmt::join(names, " ")); };
    const std::string& kind = is_argument(option) ? option.name : option.placeholder;
    if (kind == "CASE" || (kind == "NAME" && is_argument(option))) {
        return (kind == "CASE" ? "-f " : "") + words(names_of(shipped_cases()));
    }
    if (kind == "FILE" || kind == "DIR") {
        return kind == "FILE" ? "-f" : "-d";
    }
    return words(kind == "BENCHMARK" ? names_of(all_benchmarks()) : option.choices);
}

std::string bash_completion(const Commands& commands) {
    std::string after_option;
    std::string otherwise;
    Names first_words;
    for (auto command = commands.begin() + 1; command != commands.end(); ++command) {
        first_words.push_back(command->name);
        Names names;
        for (const OptionHelp& option : command->options) {
            if (is_argument(option)) {
                otherwise += fmt::format("    {}:*:[!-]* | {}:*:) kinds=({}) ;;\n", command->name, command->name,
                                         values_of(option));
                continue;
            }
            names.push_back(option.name);
            if (!option.placeholder.empty()) {
                after_option +=
                    fmt::format("    {}:{}:*) kinds=({}) ;;\n", command->name, option.name, values_of(option));
            }
        }
        otherwise += fmt::format("    {}:*) kinds=(-W '{}') ;;\n", command->name, fmt::join(names, " "));
    }
    for (const OptionHelp& option : commands.front().options) {
        first_words.push_back(option.name);
    }
    return fmt::format(R"sh(# shellcheck shell=bash
_fluxmarch() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} command=${{COMP_WORDS[1]}} kinds=(-W '')
  # Bash splits --out=DIR into three words.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=${{COMP_WORDS[COMP_CWORD - 2]}}; fi
  ((COMP_CWORD > 1)) || command=
  [[ ${{COMP_WORDS[COMP_CWORD - 1]}} != = && ${{COMP_WORDS[COMP_CWORD]}} != = || $before == --* ]] || return 0
  word=${{word#[\"\']}} word=${{word//\\/}}
  case $command:$before:$word in
    :*) kinds=(-W '{}') ;;
{}{}  esac
  mapfile -t COMPREPLY < <(compgen "${{kinds[@]}}" -- "$word")
}}
complete -o filenames -F _fluxmarch fluxmarch
)sh",
                       fmt::join(first_words, " "), after_option, otherwise);
}

}  // namespace
}  // namespace fluxmarch

int main() {
    const fluxmarch::Commands commands = fluxmarch::describe_commands();
    const bool are_written = std::ofstream("fluxmarch.1") << fluxmarch::man_page(commands) << std::flush &&
                             std::ofstream("fluxmarch.bash") << fluxmarch::bash_completion(commands) << std::flush;
    return are_written ? 0 : 1;
}
