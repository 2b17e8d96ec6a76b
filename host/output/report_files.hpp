// report.html, its plots and its CSV files. Commands share a folder, and none destroys what another wrote.
#pragma once

#include <filesystem>

#include "host/report/report.hpp"

namespace fluxmarch {

// Gives the path of the page. Throws FileError.
std::filesystem::path write_report(const std::filesystem::path& folder, const Report& report, Warnings& warnings);

// The page and the plots of that command.
void remove_report(const std::filesystem::path& folder, const std::string& command);

}  // namespace fluxmarch
