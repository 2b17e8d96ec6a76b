#pragma once
// What a launcher has told this process through its environment, and the team that comes of it.
#include <memory>

#include "host/parallel/team.hpp"

namespace fluxmarch {

// The number of ranks that a launcher has started, or 1.
int launched_ranks();

// Whether a launcher has started this process, even as its only one.
bool has_launcher();

// Null without a launcher. If the launcher's tasks cannot join, this is a team of one whose `launch_error` says why,
// and only one of the tasks prints an error.
std::unique_ptr<Team> join_launched_ranks();

}  // namespace fluxmarch
