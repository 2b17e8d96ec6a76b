// What the commands print for people to read.
#pragma once

#include "host/studies/bench.hpp"
#include "host/studies/compare.hpp"
#include "host/studies/info.hpp"
#include "host/studies/mesh_report.hpp"

namespace fluxmarch {

std::string heading_text(const Case& description);
std::string engine_text(const Engine& engine);
std::string run_text(const Case& description, const RunReport& report, const std::filesystem::path& folder);
std::string comparison_text(const Comparison& comparison);
std::string bench_text(const BenchReport& report);
std::string mesh_text(const MeshReport& report);
std::string info_text(const Info& info);
std::string cases_text(const std::vector<Case>& cases);

// Why a march ended before its time.
std::string failure_text(const Case& description, const MarchResult& result);
std::string mismatch_text(const Engine& engine, const Difference& difference, int dimension);

}  // namespace fluxmarch
