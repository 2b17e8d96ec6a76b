// Folders of results. Every function may throw FileError.
#pragma once

#include <filesystem>
#include <string>

namespace fluxmarch {

// Checks that the folder can be written or made, and changes nothing.
void check_folder(const std::filesystem::path& folder);

// Makes the folder if need be, and checks that it can be written.
void prepare_folder(const std::filesystem::path& folder, const std::string& option = "--out");

void remove_folder_if_empty(const std::filesystem::path& folder);

}  // namespace fluxmarch
