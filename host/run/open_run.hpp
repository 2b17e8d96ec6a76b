// A run that a program takes forward bit by bit, and whose fields it may read and replace in between.
#pragma once

#include "host/march/time_loop.hpp"
#include "host/run/end_state.hpp"

namespace fluxmarch {

// It may throw InputError and MarchError. After that it still holds its last good state.
class OpenRun {
public:
    // A folder gets the start, and each place where an advance ends, as a frame. It gets no report or checkpoint.
    OpenRun(std::shared_ptr<const Case> description, BackendRequest backend, Warnings warnings,
            std::filesystem::path folder = {});

    // Both go on beyond the case's own end, and stop early if the progress says so. Each stop counts as a frame.
    void advance_to(double time, const Progress& progress = {});
    void advance_by(Index steps, const Progress& progress = {});

    const std::shared_ptr<const Case>& description() const { return stage_->description; }
    const Clock& clock() const { return stage_->loop->clock(); }
    const Warnings& warnings() const { return warnings_; }

    std::size_t field_named(const std::string& name) const;
    std::vector<double> field(std::size_t number) const;
    void replace_field(std::size_t number, GivenArray values);

    EndState state();

private:
    // A longer run, and other initial values, each take a case of their own.
    struct Stage {
        std::shared_ptr<const Case> description;
        Simulation simulation;
        RunOutcome outcome{};
        std::optional<TimeLoop> loop{};
    };

    std::unique_ptr<Stage> set_stage(std::shared_ptr<const Case> description);
    std::shared_ptr<const Case> case_from(Value settings) const;
    void advance(Pause pause, const Progress& progress);
    void lengthen(const Pause& pause);
    void write_results();
    void start_from(std::vector<std::vector<double>> fields);

    BackendRequest backend_;
    Warnings warnings_;
    MarchObserver observer_;
    std::unique_ptr<Stage> stage_;
    std::filesystem::path folder_;
    // The folder's list of frames, once it has any.
    std::optional<Archive> frames_;
};

}  // namespace fluxmarch
