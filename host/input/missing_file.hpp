#pragma once

#include <filesystem>
#include <string>

namespace fluxmarch {

// The likely cause that no file is at this path, and the cure.
std::string advice_on_missing_file(const std::filesystem::path& sought);

}  // namespace fluxmarch
