#pragma once
// The two kinds of limit on memory, as the bytes that are still free.
#include <filesystem>

namespace fluxmarch {

// Of the machine and the control groups. The ranks of a node share it. `root` is where /proc and /sys are looked for.
double free_on_node(const std::filesystem::path& root = "/");

// Under `ulimit -v` and `ulimit -d`, which each process has to itself.
double free_to_process();

}  // namespace fluxmarch
