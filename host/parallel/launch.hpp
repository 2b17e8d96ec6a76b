#pragma once
// What a launcher has told this process through its environment, and the communicator that comes of it.
#include <memory>

#include "host/parallel/communicator.hpp"

namespace fluxmarch {

// The number of ranks that a launcher has started, or 1.
int launched_ranks();

// Whether a launcher has started this process, even as its only one.
bool has_launcher();

// Null without a launcher. If the launcher's tasks cannot join, this is a communicator of one rank whose `launch_error`
// says why, and only one of the tasks prints an error.
std::unique_ptr<Communicator> join_launched_ranks();

}  // namespace fluxmarch
