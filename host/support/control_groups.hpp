#pragma once
// Linux's cgroups, versions 1 and 2, by which schedulers and containers limit a job.
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace fluxmarch {

// The folders of this process's group and of those above it, since any of them may hold the controller's limit.
// `root` is where /proc and /sys are looked for.
std::vector<std::filesystem::path> control_groups(const std::string& controller,
                                                  const std::filesystem::path& root = "/");

// The number that follows `label` at the start of a line, in one of the kernel's files.
std::optional<double> number_in(const std::filesystem::path& path, const std::string& label = "");

}  // namespace fluxmarch
