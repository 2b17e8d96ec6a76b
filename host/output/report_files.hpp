// report.html, its plots and its CSV files. Commands share a folder, and none destroys what another wrote.
#pragma once

#include "host/output/file_record.hpp"
#include "host/report/report.hpp"

namespace fluxmarch {

// The record is that of the report's command. Gives the path of the page, if it has one. Throws FileError.
std::filesystem::path write_report(FileRecord& record, const Report& report, Warnings& warnings);

// Before a study starts, for the files that scripts look for by name. Its further sheets have these suffixes.
void refuse_to_replace_study(const std::filesystem::path& folder, const std::string& command,
                             const Names& suffixes = {});
// The report and the JSON, into a folder that it makes.
std::filesystem::path write_study(const std::filesystem::path& folder, const Report& report, const std::string& json,
                                  Warnings& warnings);

}  // namespace fluxmarch
