// The file that the key `file` of a table names.
#pragma once

#include "host/case/case.hpp"
#include "host/input/section.hpp"
#include "host/support/embedded.hpp"

namespace fluxmarch {

// A path is relative to the case file. Failing that, an override's is relative to the working folder.
std::optional<std::string> locate_input(const Section& section, const Case& description);
// The text of a shipped file, if the key names one of these in `folder` and no file is there.
std::optional<std::string_view> take_shipped(Section& section, const Case& description, const std::string& folder,
                                             const std::vector<EmbeddedFile>& files);

// Writes the key down with its whole path, so that the written case runs from anywhere. Throws InputError.
std::string take_input(Section& section, const Case& description, Warnings& warnings);

}  // namespace fluxmarch
