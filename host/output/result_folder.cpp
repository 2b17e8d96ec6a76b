#include "host/output/result_folder.hpp"

#include <fstream>
#include <regex>
#include <sstream>

#include <fmt/core.h>

#include "host/output/csv.hpp"
#include "host/output/folders.hpp"
#include "host/output/report_files.hpp"
#include "host/output/whole_file.hpp"
#include "host/parallel/team_marcher.hpp"

namespace fluxmarch {
namespace {

namespace fs = std::filesystem;

// It marks a folder as one of results, so it must never change.
constexpr const char* case_heading = "# The case as fluxmarch ran it, with overrides and defaults filled in.";

// Of a frame's file or one of its pieces, whole or not.
std::optional<std::size_t> number_of_frame(const std::string& name) {
    static const std::regex pattern(R"(frame_(\d{6})(_\d{4,})?\.p?vt[iu](\.part)?)");
    std::smatch parts;
    return std::regex_match(name, parts, pattern) ? std::optional(std::stoul(parts[1])) : std::nullopt;
}

bool is_our_case(const fs::path& path) {
    std::string first_line;
    return std::getline(std::ifstream(path), first_line) && first_line == case_heading;
}

}  // namespace

ResultFolder::ResultFolder(fs::path folder, const Simulation& simulation)
    : folder_(std::move(folder)), simulation_(simulation), case_(simulation.description) {
    simulation_.team.leader([&] {
        prepare_folder(folder_);
        lock_.emplace(folder_);
        const fs::path case_file = folder_ / "case.toml";
        std::error_code ignored;
        if (case_.output.writes_fields() && fs::exists(case_file, ignored) && !is_our_case(case_file)) {
            throw InputError(fmt::format(
                "the results would replace {}, which fluxmarch did not write. Choose another folder with --out",
                case_file.string()));
        }
        for (const char* name : {"final.csv", "history.csv"}) {
            if (fs::equivalent(folder_ / name, case_.initial_file, ignored)) {
                throw InputError(
                    fmt::format("the results would replace {}, which the case starts from. Choose another folder with "
                                "--out, or start from a copy",
                                case_.initial_file));
            }
        }
    });
}

void ResultFolder::keep(Archive& archive) {
    std::string files;
    for (const FrameEntry& frame : frames_) {
        files += frame.file + "\n";
    }
    archive("frames/files", files);
    std::istringstream lines(files);
    archive.list("frames", frames_, [&](FrameEntry& frame) {
        archive("frames/time", frame.time);
        std::getline(lines, frame.file);
    });
}

void ResultFolder::begin() {
    simulation_.team.leader([&] {
        const fs::path case_file = folder_ / "case.toml";
        const bool holds_results = is_our_case(case_file);
        std::error_code ignored;
        // A checkpoint may have come here without its frames.
        for (FrameEntry& frame : frames_) {
            frame.file = fs::exists(folder_ / frame.file, ignored) ? frame.file : "";
        }
        if (holds_results) {
            remove_earlier_results();
        }
        if (case_.output.writes_fields() || !frames_.empty()) {
            write_whole_file(case_file, fmt::format("{}\n{}", case_heading, case_.text));
        } else if (holds_results && !fs::equivalent(case_file, case_.source, ignored)) {
            fs::remove(case_file, ignored);
        }
        if (case_.output.vtk) {
            prepare_folder(folder_ / "frames");
        }
        if (!frames_.empty()) {
            write_collection();
        }
    });
}

void ResultFolder::remove_earlier_results() const {
    std::error_code ignored;
    for (const char* name : {"summary.json", "solution.pvd", "final.csv", "history.csv"}) {
        fs::remove(folder_ / name, ignored);
        fs::remove(temporary_name(folder_ / name), ignored);
    }
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / "frames", ignored)) {
        const std::optional<std::size_t> number = number_of_frame(entry.path().filename().string());
        if (number && *number >= frames_.size()) {
            fs::remove(entry.path(), ignored);
        }
    }
    remove_folder_if_empty(folder_ / "frames");
    remove_report(folder_, "run");
}

void ResultFolder::write_frame(double time) {
    if (!case_.output.vtk) {
        return;
    }
    const bool is_in_pieces = simulation_.shared != nullptr && simulation_.shared->share().block;
    const std::string stem = fmt::format("frame_{:06}", frames_.size());
    frames_.push_back({time, fmt::format("frames/{}.{}{}", stem, is_in_pieces ? "p" : "", vtk_extension(case_))});
    const fs::path path = folder_ / frames_.back().file;
    const auto piece_name = [&](int rank) { return fmt::format("{}_{:04}.{}", stem, rank, vtk_extension(case_)); };
    if (is_in_pieces) {
        Case block = case_;
        block.box = *simulation_.shared->share().block;
        unsynced_.push_back(path.parent_path() / piece_name(simulation_.team.rank));
        simulation_.team.each([&] { write_vtk_frame(unsynced_.back(), block, simulation_.shared->own(), time); });
    }
    simulation_.lead([&] {
        if (is_in_pieces) {
            std::vector<VtkPiece> pieces;
            for (int rank = 0; rank < simulation_.team.size; ++rank) {
                pieces.push_back(
                    {block_of_rank(case_.box, simulation_.shared->share().blocks, rank), piece_name(rank)});
            }
            write_vtk_pieces(path, case_, pieces);
        } else {
            write_vtk_frame(path, case_, *simulation_.marcher, time);
        }
        unsynced_.push_back(path);
        // ParaView can follow a run as it goes, but a long list is not worth writing for every frame.
        if (frames_.size() <= 100 || since_collection_.seconds() > 1) {
            write_collection();
        }
    });
}

void ResultFolder::sync_frames() {
    simulation_.team.each([&] {
        if (!unsynced_.empty()) {
            unsynced_.push_back(folder_ / "frames");
        }
        std::error_code ignored;
        for (const fs::path& path : std::exchange(unsynced_, {})) {
            // The user may have moved it away to make room.
            if (fs::exists(path, ignored)) {
                sync_file(path, path);
            }
        }
    });
}

void ResultFolder::write_collection() {
    write_vtk_collection(folder_ / "solution.pvd", frames_);
    since_collection_ = {};
}

void ResultFolder::write_end(const MarchResult& result) {
    simulation_.lead([&] {
        if (case_.output.vtk) {
            write_collection();
        }
        if (case_.output.csv) {
            write_cells_csv(folder_ / "final.csv", case_, *simulation_.marcher);
        }
        if (case_.output.writes_fields()) {
            write_history_csv(folder_ / "history.csv", case_, result.history);
        }
    });
}

void ResultFolder::write_summary(const std::string& json) const { write_whole_file(folder_ / "summary.json", json); }

}  // namespace fluxmarch
