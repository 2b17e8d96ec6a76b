// The layout of --help. CLI11's own changes with its version, and that of 2.7 breaks an example across lines.
#pragma once

#include <string>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace fluxmarch {

inline std::string help_row(const std::string& name, const std::string& purpose) {
    return fmt::format("  {:<27} {}\n", name, purpose);
}

inline std::string help_section(const std::string& title, const std::string& rows) {
    return rows.empty() ? "" : fmt::format("\n{}:\n{}", title, rows);
}

inline std::string lay_out_help(const CLI::App* app, const std::string& /*name*/, CLI::AppFormatMode /*mode*/) {
    std::string usage = app->get_parent() != nullptr ? app->get_parent()->get_name() + " " : "";
    usage += app->get_name() + " [OPTIONS]";
    std::string arguments;
    std::string options;
    for (const CLI::Option* option : app->get_options()) {
        const bool repeats = option->get_expected_max() > 1;
        std::string name = option->get_name(false, true);
        if (option->get_items_expected_max() > 0 && !option->get_type_name().empty()) {
            name += " " + option->get_type_name();
        }
        name += fmt::format("{}{}", repeats ? " ..." : "", option->get_required() ? " REQUIRED" : "");
        (option->nonpositional() ? options : arguments) += help_row(name, option->get_description());
        if (!option->nonpositional()) {
            const std::string word = option->get_name() + (repeats ? "..." : "");
            usage += option->get_required() ? " " + word : " [" + word + "]";
        }
    }
    std::string commands;
    for (const CLI::App* command : app->get_subcommands({})) {
        commands += help_row(command->get_name(), command->get_description());
    }
    return fmt::format("{}\nUsage: {}{}\n{}{}{}\n{}\n", app->get_description(), usage,
                       commands.empty() ? "" : " [COMMAND]", help_section("Positionals", arguments),
                       help_section("Options", options), help_section("Commands", commands), app->get_footer());
}

}  // namespace fluxmarch
