// The folder that a run writes, and the names of its files.
#pragma once

#include "host/march/march.hpp"
#include "host/output/vtk.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

class ResultFolder {
public:
    // Removes the results of an earlier run, and writes case.toml. Throws InputError if that would replace a
    // case.toml that fluxmarch did not write, and FileError if the folder cannot be written.
    ResultFolder(std::filesystem::path folder, const Case& description);

    void write_frame(Marcher& marcher, double time);
    void write_end(Marcher& marcher, const MarchResult& result);
    void write_summary(const std::string& json) const;

private:
    void remove_earlier_results() const;
    void write_collection();

    std::filesystem::path folder_;
    const Case& case_;
    std::vector<FrameEntry> frames_;
    Stopwatch since_collection_;
};

}  // namespace fluxmarch
