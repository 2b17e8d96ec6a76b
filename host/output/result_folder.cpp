#include "host/output/result_folder.hpp"

#include <fstream>

#include <fmt/core.h>

#include "host/output/csv.hpp"
#include "host/output/report_files.hpp"
#include "host/output/whole_file.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// It marks a folder as one of results, so it must never change.
constexpr const char* case_heading = "# The case as fluxmarch ran it, with overrides and defaults filled in.";

std::string frame_name(std::size_t number, const char* extension) {
    return fmt::format("frames/frame_{:06}.{}", number, extension);
}

bool is_our_case(const fs::path& path) {
    std::string first_line;
    return std::getline(std::ifstream(path), first_line) && first_line == case_heading;
}

}  // namespace

ResultFolder::ResultFolder(fs::path folder, const Case& description) : folder_(std::move(folder)), case_(description) {
    const fs::path case_file = folder_ / "case.toml";
    const bool holds_results = is_our_case(case_file);
    std::error_code ignored;
    if (!holds_results && case_.output.writes_fields() && fs::exists(case_file, ignored)) {
        throw InputError(
            fmt::format("the results would replace {}, which fluxmarch did not write. Choose another folder with --out",
                        case_file.string()));
    }
    prepare_folder(folder_);
    if (holds_results) {
        remove_earlier_results();
    }
    if (case_.output.writes_fields()) {
        write_whole_file(case_file, fmt::format("{}\n{}", case_heading, case_.text));
    } else if (holds_results && !fs::equivalent(case_file, case_.source, ignored)) {
        fs::remove(case_file, ignored);
    }
    if (case_.output.vtk) {
        prepare_folder(folder_ / "frames");
    }
}

void ResultFolder::remove_earlier_results() const {
    std::error_code ignored;
    for (const char* name : {"summary.json", "solution.pvd", "final.csv", "history.csv"}) {
        fs::remove(folder_ / name, ignored);
    }
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "frames", ignored)) {
        const std::string name = "frames/" + entry.path().filename().string();
        const std::size_t digits = name.find_first_of("0123456789");
        const std::size_t number = digits != std::string::npos ? std::strtoul(&name[digits], nullptr, 10) : 0;
        if (name == frame_name(number, "vti") || name == frame_name(number, "vtu")) {
            fs::remove(entry.path(), ignored);
        }
    }
    remove_folder_if_empty(folder_ / "frames");
    remove_report(folder_, "run");
}

void ResultFolder::write_frame(Marcher& marcher, double time) {
    if (!case_.output.vtk) {
        return;
    }
    frames_.push_back({time, frame_name(frames_.size(), vtk_extension(case_))});
    write_vtk_frame(folder_ / frames_.back().file, case_, marcher, time);
    // ParaView can follow a run as it goes, but a long list is not worth writing for every frame.
    if (frames_.size() <= 100 || since_collection_.seconds() > 1) {
        write_collection();
    }
}

void ResultFolder::write_collection() {
    write_vtk_collection(folder_ / "solution.pvd", frames_);
    since_collection_ = {};
}

void ResultFolder::write_end(Marcher& marcher, const MarchResult& result) {
    if (case_.output.vtk) {
        write_collection();
    }
    if (case_.output.csv) {
        write_cells_csv(folder_ / "final.csv", case_, marcher);
    }
    if (case_.output.writes_fields()) {
        write_history_csv(folder_ / "history.csv", case_, result.history);
    }
}

void ResultFolder::write_summary(const std::string& json) const { write_whole_file(folder_ / "summary.json", json); }

}  // namespace fluxmarch
