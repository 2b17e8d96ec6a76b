// The command line, as plain data.
#pragma once

#include "host/backends/engine.hpp"
#include "host/support/words.hpp"

namespace fluxmarch {

struct Options {
    std::string command;
    // The case of run, compare and cases.
    std::string case_name;
    std::string mesh_file;
    Names benchmarks;
    Names overrides;
    std::string out;
    std::string matrix;
    bool json = false;
    bool quiet = false;
    BackendRequest backend;
    bool verify = false;
    std::optional<double> tolerance;
    std::vector<Index> sizes;
};

// Gives nothing if the help or the version was asked for, and has been printed. Throws InputError.
std::optional<Options> parse_options(int count, const char* const* words);

}  // namespace fluxmarch
