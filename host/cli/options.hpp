// The command line, as plain data.
#pragma once

#include "host/backends/engine.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

struct Options {
    std::string command;
    // Of the commands that take one.
    std::string case_name;
    std::string mesh_file;
    std::optional<int> zone;
    Names benchmarks;
    Names overrides;
    std::string out;
    std::string matrix;
    bool json = false;
    bool quiet = false;
    BackendRequest backend;
    bool names_device = false;
    bool verify = false;
    bool restart = false;
    bool overwrite = false;
    std::optional<double> tolerance;
    std::vector<Index> sizes;
    bool all = false;
    bool map = false;
    std::optional<int> levels;
    Names meshes;
    Names schemes;
    Names varied;
};

struct OptionHelp {
    // As "--out", or "CASE" for an argument.
    std::string name;
    // As "DIR"; empty for a flag or an argument.
    std::string placeholder;
    std::string purpose;
    Names choices;
};

struct CommandHelp {
    std::string name;
    std::string purpose;
    std::string example;
    std::vector<OptionHelp> options;
};

// What --help shows: the program itself, and then each command.
std::vector<CommandHelp> describe_commands();

// Gives nothing if the help or the version was asked for, and has been printed. Throws InputError.
std::optional<Options> parse_options(int count, const char* const* words);

}  // namespace fluxmarch
