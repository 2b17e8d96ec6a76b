// Keeps what the pictures of a run need of its frames, which is little however large or long the run.
#pragma once

#include "host/plot/chart.hpp"
#include "host/report/slices.hpp"
#include "host/stepping/limiting_cell.hpp"
#include "host/support/archive.hpp"
#include "kernels/model/marcher.hpp"

namespace fluxmarch {

// One field at one time.
struct SampledField {
    // In 1-D, points along x. The exact ones may be missing.
    std::vector<Pair> profile;
    std::vector<Pair> exact_profile;
    // Else, the value of each of Slices::cells.
    std::vector<double> values;
};

struct SampledFrame {
    double time = 0;
    std::vector<SampledField> fields;
};

// Each cell's own step, over that of the limiting cell.
struct OwnSteps {
    SampledField ratios;
    Point limiting_place;
};

class FrameStore {
public:
    explicit FrameStore(const Case& description);

    // Of many frames it keeps some that are evenly spaced, and the last.
    void add_frame(Marcher& marcher, double time);
    // The marcher must hold the last frame.
    void add_errors(Marcher& marcher);
    // The marcher's sample must be of the rates.
    void add_own_steps(Marcher& marcher, const LimitingCell& limit);
    // Drops every other frame, but not the first or the last.
    void thin();

    // The frames so far.
    void keep(Archive& archive);

    const Slices& slices() const { return slices_; }
    const std::vector<SampledFrame>& frames() const { return frames_; }
    // Of each field in the last frame; empty without an exact solution.
    const std::vector<SampledField>& errors() const { return errors_; }
    const std::optional<OwnSteps>& own_steps() const { return own_steps_; }
    Index frames_seen() const { return frames_seen_; }

    // What it needs at least. Where memory is short it keeps fewer frames.
    static double bytes(const Case& description);

private:
    using Reader = std::function<std::vector<double>(Index first, Index count)>;

    void take_over_square_frames();
    // `field` may be Marcher::exact_sample.
    std::vector<double> pixels_of(Marcher& marcher, int field) const;
    std::vector<Pair> profile_of(const Reader& read) const;
    // Gives nothing where there is no exact solution, or its formula has no value at this time.
    Reader exact_reader(Marcher& marcher, std::size_t field, double time) const;

    const Case& case_;
    Slices slices_;
    // In frames.
    std::size_t room_;
    std::vector<SampledFrame> frames_;
    std::vector<SampledField> errors_;
    std::optional<OwnSteps> own_steps_;
    Index frames_seen_ = 0;
    Index stride_ = 1;
};

}  // namespace fluxmarch
