#pragma once
// All that a run stores while it marches: frames, the takes for its pictures, and checkpoints. All ranks make each
// call.
#include <filesystem>
#include <optional>

#include "host/checkpoint/checkpoints.hpp"
#include "host/output/result_folder.hpp"
#include "host/report/frame_store.hpp"

namespace fluxmarch {

// What to do with the checkpoint that a folder may hold.
enum class Start { anew, restart, overwrite };

class Recorder {
public:
    // Changes no result before all is checked. Throws InputError and FileError.
    Recorder(const std::filesystem::path& path, const Simulation& simulation, Start start, Warnings& warnings);

    ResultFolder folder;
    // On rank 0, once a report has a frame.
    std::optional<FrameStore> frame_store;
    // What the march goes on from.
    std::optional<Restart> restart;

    void listen_to(MarchObserver& observer);
    // The marcher's sample must be of the rates.
    void record_own_steps(const LimitingCell& limit);
    void write_end(const MarchResult& result);

private:
    FrameStore& opened_store();
    void add_frame(double time);
    void write_checkpoint(Archive archive, bool has_ended);

    const Simulation& simulation_;
    const OutputSettings& output_;
    Checkpoints checkpoints_;
    // Only rank 0 writes the history, so the others need not keep its probes.
    SpoolFolder spool_folder_;
    // It waits until the results are written, which matter more if the disk is nearly full.
    std::optional<Archive> last_archive_;
};

}  // namespace fluxmarch
