// A folder has no record if an older fluxmarch wrote it, or if a copy left the hidden files behind.
#pragma once

#include <filesystem>

#include "host/text/words.hpp"

namespace fluxmarch {

// The files that the command wrote there, as far as their contents and their times show. One in doubt is left out.
Names unrecorded_files(const std::filesystem::path& folder, const std::string& command);

}  // namespace fluxmarch
