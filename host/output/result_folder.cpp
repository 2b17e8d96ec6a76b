#include "host/output/result_folder.hpp"

#include <set>
#include <sstream>

#include <fmt/format.h>

#include "host/files/folders.hpp"
#include "host/input/given_arrays.hpp"
#include "host/output/csv.hpp"
#include "host/output/report_files.hpp"
#include "host/output/result_names.hpp"
#include "host/parallel/subdomain.hpp"

namespace fluxmarch {

namespace fs = std::filesystem;

ResultFolder::ResultFolder(fs::path folder, const Simulation& simulation, Warnings& warnings)
    : folder_(std::move(folder)),
      simulation_(simulation),
      case_(simulation.description),
      warnings_(warnings),
      lines_(case_) {
    simulation_.communicator.on_root([&] {
        prepare_folder(folder_);
        lock_.emplace(folder_);
        record_.emplace(folder_, "run");
    });
}

void ResultFolder::keep(Archive& archive) {
    lines_.keep(archive);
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

bool ResultFolder::is_in_pieces() const { return simulation_.coordinator->local_block().has_value(); }

Names ResultFolder::input_files() const {
    Names files{case_.exact_file};
    std::transform(case_.data.begin(), case_.data.end(), std::back_inserter(files), std::mem_fn(&CaseData::file));
    return files;
}

bool ResultFolder::is_input(const std::string& name) const {
    std::error_code ignored;
    return fs::equivalent(folder_ / name, case_.source, ignored) ||
           fs::equivalent(folder_ / name, case_.initial_file, ignored);
}

bool ResultFolder::has_edited_case() const {
    return record_->is_taken("case.toml") &&
           (record_->lists("case.toml") || file_starts_with(folder_ / "case.toml", case_heading));
}

void ResultFolder::refuse_to_replace() const {
    simulation_.communicator.on_root([&] {
        std::error_code ignored;
        for (const char* name : {"final.csv", "history.csv"}) {
            if (fs::equivalent(folder_ / name, case_.initial_file, ignored)) {
                throw InputError(
                    fmt::format("the results would replace {}, which the case starts from. Choose another folder with "
                                "--out, or start from a copy",
                                case_.initial_file));
            }
        }
        for (const std::string& file : input_files()) {
            const std::string name =
                fs::weakly_canonical(file, ignored).lexically_relative(fs::weakly_canonical(folder_, ignored)).string();
            if (!file.empty() && record_->lists(name)) {
                throw InputError(
                    fmt::format("the results would replace {}, which the case reads. Choose another folder with --out, "
                                "or read a copy",
                                file));
            }
        }
        const OutputSettings& output = case_.output;
        Names names;
        for (const auto& [name, is_written] : {std::pair{"case.toml", output.writes_fields() && !has_edited_case()},
                                               {"final.csv", output.csv},
                                               {"history.csv", output.writes_fields()},
                                               {"solution.pvd", output.vtk},
                                               {"summary.json", true}}) {
            names.insert(names.end(), is_written ? 1 : 0, name);
        }
        for (const OutputLine& line : output.lines) {
            names.push_back(line_name(line.name));
        }
        // A whole frame can take another name when its turn comes, but the pieces of one cannot.
        for (const std::string& name : output.vtk&& is_in_pieces() ? names_in(folder_, "frames") : Names{}) {
            if (const std::optional<std::size_t> number = number_of_frame(name); number && *number >= frames_.size()) {
                names.push_back(name);
            }
        }
        record_->refuse_to_replace(names);
    });
}

void ResultFolder::begin() {
    simulation_.communicator.on_root([&] {
        std::error_code ignored;
        // A checkpoint may have come here without its frames.
        for (FrameEntry& frame : frames_) {
            frame.file = fs::exists(folder_ / frame.file, ignored) ? frame.file : "";
        }
        remove_earlier_results();
        if (case_.output.writes_fields() || !frames_.empty()) {
            write_case();
        }
        if (case_.output.vtk) {
            prepare_folder(folder_ / "frames");
        }
        if (!frames_.empty()) {
            write_collection();
        }
    });
}

void ResultFolder::remove_earlier_results() {
    std::error_code ignored;
    // What a kill left half written.
    for (const std::string& name : names_in(folder_, "frames")) {
        const std::string whole = name.substr(0, name.rfind('.'));
        if (temporary_name(whole) == name && number_of_frame(whole)) {
            fs::remove(folder_ / name, ignored);
        }
    }
    std::set<std::string> kept;
    for (const FrameEntry& frame : frames_) {
        kept.insert(frame.file);
    }
    // case.toml marks the folder, so it stays until the new one takes its place.
    if (case_.output.writes_fields()) {
        kept.insert("case.toml");
    }
    record_->remove_if([&](const std::string& name) {
        const std::optional<std::size_t> number = number_of_frame(name);
        return number ? *number >= frames_.size() : kept.count(name) == 0 && !is_input(name);
    });
    remove_folder_if_empty(folder_ / "frames");
    remove_folder_if_empty(folder_ / "plots");
}

void ResultFolder::write_case() {
    for (const CaseData& entry : case_.data) {
        if (entry.array) {
            const std::string name = entry.origin.key.substr(entry.origin.key.find('.') + 1);
            record_->write(
                file_of_array(name), [&](WholeFile& file) { write_array_csv(file, name, *entry.array); }, warnings_);
        }
    }
    const bool is_edited = has_edited_case();
    const std::string name =
        record_->write(is_edited ? "case-as-run.toml" : "case.toml", std::string(case_heading) + case_.text, warnings_);
    if (is_edited && !is_input("case.toml")) {
        warnings_.add(fmt::format("{} has been edited, so it stays. The case of this run is {}",
                                  (folder_ / "case.toml").string(), (folder_ / name).string()));
    }
}

std::vector<VtkPiece> ResultFolder::write_piece(const std::string& stem, double time) {
    Communicator& communicator = simulation_.communicator;
    const LocalBlock local = *simulation_.coordinator->local_block();
    std::vector<VtkPiece> pieces;
    for (int rank = 0; rank < communicator.size; ++rank) {
        pieces.push_back({block_of_rank(case_.box, local.blocks, rank),
                          fmt::format("{}_{:04}.{}", stem, rank, vtk_extension(case_))});
    }
    Case block = case_;
    block.box = local.box;
    unsynced_.push_back("frames/" + pieces.data()[communicator.rank].file);
    // Rank 0 records all pieces before any is in place. A double holds each number of a stamp exactly.
    List<double> stamps = List<double>::filled(Index{3} * communicator.size);
    std::optional<WholeFile> file;
    communicator.on_each_rank([&] {
        write_vtk_frame(file.emplace(folder_ / unsynced_.back()), block, local.marcher, time);
        const FileStamp own = file->close();
        const std::array numbers{own.bytes, own.checksum, own.time};
        std::copy(numbers.begin(), numbers.end(), stamps.begin() + Index{3} * communicator.rank);
    });
    communicator.merge(stamps, 0);
    communicator.on_root([&] {
        const std::vector<std::int64_t> numbers(stamps.begin(), stamps.end());
        for (std::size_t rank = 0; rank < pieces.size(); ++rank) {
            record_->add("frames/" + pieces[rank].file,
                         {numbers[3 * rank], numbers[3 * rank + 1], numbers[3 * rank + 2]});
        }
    });
    communicator.on_each_rank([&] { file->put_in_place(); });
    return pieces;
}

void ResultFolder::write_lines() {
    const Stopwatch stopwatch;
    for (std::size_t line = 0; line < case_.output.lines.size(); ++line) {
        const OutputLine& own = case_.output.lines[line];
        record_->write(
            line_name(own.name), [&](WholeFile& file) { write_line_csv(file, case_, own, lines_.frames_of(line)); },
            warnings_);
    }
    seconds_of_lines_ = stopwatch.seconds();
    since_lines_ = {};
}

void ResultFolder::add_to_lines(double time) {
    simulation_.coordinator->gather_on_root([&] {
        lines_.add_frame(*simulation_.marcher, time);
        // Each file holds all frames, and writing it again must not take over the run.
        if (lines_.frames_of(0).times.size() <= 20 || since_lines_.seconds() > 20 * seconds_of_lines_) {
            write_lines();
        }
    });
}

void ResultFolder::write_frame(double time) {
    if (!case_.output.lines.empty()) {
        add_to_lines(time);
    }
    if (!case_.output.vtk) {
        return;
    }
    const std::string stem = fmt::format("frame_{:06}", frames_.size());
    FrameEntry& frame = frames_.emplace_back(
        FrameEntry{time, fmt::format("frames/{}.{}{}", stem, is_in_pieces() ? "p" : "", vtk_extension(case_))});
    const std::vector<VtkPiece> pieces = is_in_pieces() ? write_piece(stem, time) : std::vector<VtkPiece>{};
    simulation_.coordinator->gather_on_root([&] {
        const auto fill = [&](WholeFile& file) {
            if (is_in_pieces()) {
                write_vtk_pieces(file, case_, pieces);
            } else {
                write_vtk_frame(file, case_, *simulation_.marcher, time);
            }
        };
        frame.file = record_->write(frame.file, fill, warnings_);
        unsynced_.push_back(frame.file);
        // ParaView can follow a run as it goes, but a long list is not worth writing for every frame.
        if (frames_.size() <= 100 || since_collection_.seconds() > 1) {
            write_collection();
        }
    });
}

void ResultFolder::sync_frames() {
    simulation_.communicator.on_each_rank([&] {
        if (!unsynced_.empty()) {
            unsynced_.emplace_back("frames");
        }
        std::error_code ignored;
        for (const std::string& name : std::exchange(unsynced_, {})) {
            // The user may have moved it away to make room.
            if (fs::exists(folder_ / name, ignored)) {
                sync_file(folder_ / name, folder_ / name);
            }
        }
        if (record_) {
            record_->sync();
        }
    });
}

void ResultFolder::write_collection() {
    record_->write(
        "solution.pvd", [&](WholeFile& file) { write_vtk_collection(file, frames_); }, warnings_);
    since_collection_ = {};
}

void ResultFolder::write_end(const MarchResult& result) {
    simulation_.coordinator->gather_on_root([&] {
        if (case_.output.vtk) {
            write_collection();
        }
        write_lines();
        if (case_.output.csv) {
            record_->write(
                "final.csv", [&](WholeFile& file) { write_cells_csv(file, case_, *simulation_.marcher); }, warnings_);
        }
        if (case_.output.writes_fields()) {
            record_->write(
                "history.csv", [&](WholeFile& file) { write_history_csv(file, case_, result.history); }, warnings_);
        }
    });
}

fs::path ResultFolder::write_report(const Report& report) {
    return fluxmarch::write_report(*record_, report, warnings_);
}

void ResultFolder::write_summary(const std::string& json) { record_->write("summary.json", json, warnings_); }

}  // namespace fluxmarch
