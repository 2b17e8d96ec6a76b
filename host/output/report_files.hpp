// report.html, its plots and its CSV files. Commands share a folder, and none destroys what another wrote.
#pragma once

#include "host/output/file_record.hpp"
#include "host/report/report.hpp"

namespace fluxmarch {

// The record is that of the report's command. Gives the path of the page. Throws FileError.
std::filesystem::path write_report(FileRecord& record, const Report& report, Warnings& warnings);

}  // namespace fluxmarch
