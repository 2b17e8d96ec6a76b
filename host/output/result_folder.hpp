#pragma once
// The folder that a run writes, and the names of its files. All ranks make each call.
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/files/folder_lock.hpp"
#include "host/march/march.hpp"
#include "host/output/file_record.hpp"
#include "host/output/vtk.hpp"
#include "host/report/line_store.hpp"
#include "host/report/report.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

class ResultFolder {
public:
    // Makes the folder and locks it. Throws FileError if it cannot be written.
    ResultFolder(std::filesystem::path folder, const Simulation& simulation, Warnings& warnings);

    // The list of frames, and the lines.
    void keep(Archive& archive);
    // Throws InputError if the results would replace a file of the user's.
    void refuse_to_replace() const;
    // Removes the results of an earlier run, but for the frames in that list, and writes case.toml.
    void begin();

    void write_frame(double time);
    // Waits until the frames are on the disk.
    void sync_frames();
    void write_end(const MarchResult& result);
    const LineStore& lines() const { return lines_; }

    // These two are for rank 0 alone. The first gives the path of the page.
    std::filesystem::path write_report(const Report& report);
    void write_summary(const std::string& json);

private:
    bool is_in_pieces() const;
    bool is_input(const std::string& name) const;
    bool has_edited_case() const;
    void remove_earlier_results();
    void write_case();
    // Gives the pieces of all ranks.
    std::vector<VtkPiece> write_piece(const std::string& stem, double time);
    void write_collection();
    void add_to_lines(double time);
    void write_lines();
    Names input_files() const;

    std::filesystem::path folder_;
    const Simulation& simulation_;
    const Case& case_;
    Warnings& warnings_;
    // On rank 0.
    std::optional<FolderLock> lock_;
    std::optional<FileRecord> record_;
    std::vector<FrameEntry> frames_;
    Names unsynced_;
    Stopwatch since_collection_;
    LineStore lines_;
    Stopwatch since_lines_;
    double seconds_of_lines_ = 0;
};

}  // namespace fluxmarch
