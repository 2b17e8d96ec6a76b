#pragma once
// The folder that a run writes, and the names of its files. All ranks make each call.
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/march/march.hpp"
#include "host/output/folder_lock.hpp"
#include "host/output/vtk.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

class ResultFolder {
public:
    // Makes the folder and locks it. Throws InputError if the results would replace a case.toml that fluxmarch did
    // not write, and FileError if the folder cannot be written.
    ResultFolder(std::filesystem::path folder, const Simulation& simulation);

    // The list of frames.
    void keep(Archive& archive);
    // Removes the results of an earlier run, but for the frames in that list, and writes case.toml.
    void begin();

    void write_frame(double time);
    // Waits until the frames are on the disk.
    void sync_frames();
    void write_end(const MarchResult& result);
    // This one is for rank 0 alone.
    void write_summary(const std::string& json) const;

private:
    void remove_earlier_results() const;

    void write_collection();

    std::filesystem::path folder_;
    const Simulation& simulation_;
    const Case& case_;
    std::optional<FolderLock> lock_;
    std::vector<FrameEntry> frames_;
    std::vector<std::filesystem::path> unsynced_;
    Stopwatch since_collection_;
};

}  // namespace fluxmarch
