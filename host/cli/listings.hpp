// What the commands that run nothing print.
#pragma once

#include "host/studies/info.hpp"
#include "host/studies/mesh_report.hpp"

namespace fluxmarch {

std::string mesh_text(const MeshReport& report);
std::string info_text(const Info& info);
std::string cases_text(const std::vector<Case>& cases);

}  // namespace fluxmarch
