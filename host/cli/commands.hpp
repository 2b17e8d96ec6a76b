#pragma once

#include "host/cli/options.hpp"

namespace fluxmarch {

enum ExitCode : int {
    exit_done = 0,
    exit_fault = 1,
    exit_bad_input = 2,
    exit_diverged = 3,
    exit_mismatch = 4,
    exit_signal = 128
};

// Gives the exit code. Throws InputError and FileError.
int execute(Options options, Communicator& communicator);

}  // namespace fluxmarch
