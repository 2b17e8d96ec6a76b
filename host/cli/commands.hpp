#pragma once

#include "host/cli/options.hpp"
#include "host/support/exit_codes.hpp"

namespace fluxmarch {

// Gives the exit code. Throws InputError and FileError.
int execute(Options options, Team& team);

}  // namespace fluxmarch
