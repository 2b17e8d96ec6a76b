// The JSON documents of the commands. Their keys are public, and must stay.
#pragma once

#include "host/report/sweep.hpp"
#include "host/studies/bench.hpp"
#include "host/studies/compare.hpp"
#include "host/studies/converge.hpp"
#include "host/studies/info.hpp"
#include "host/studies/mesh_report.hpp"
#include "host/studies/run_outcome.hpp"
#include "host/studies/stability.hpp"

namespace fluxmarch {

std::string summary_json(const Case& description, const RunOutcome& report, const Warnings& warnings);
std::string comparison_json(const Comparison& comparison, const Warnings& warnings);
std::string bench_json(const BenchOutcome& report, const Warnings& warnings);
std::string stability_json(const StabilityStudy& study, const Warnings& warnings);
std::string convergence_json(const Convergence& study, const Warnings& warnings);
std::string sweep_json(const Sweep& sweep, const Warnings& warnings);
std::string mesh_json(const MeshReport& report, const Warnings& warnings);
std::string info_json(const Info& info);
std::string cases_json(const std::vector<Case>& cases);
std::string case_text_json(const std::string& name, const std::string& text);

}  // namespace fluxmarch
