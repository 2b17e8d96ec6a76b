#pragma once

#include <string>
#include <string_view>

// Formats that are known and not read. These throw an InputError with the format's name and a command that converts it,
// and do nothing for any other file.

namespace fluxmarch {

void refuse_foreign_mesh(std::string_view opening, const std::string& path);
void refuse_foam_folder(const std::string& path);

}  // namespace fluxmarch
