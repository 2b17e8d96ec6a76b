#pragma once

#include "host/case/case.hpp"
#include "host/report/report.hpp"
#include "host/support/archive.hpp"
#include "kernels/model/marcher.hpp"

// The values along the lines of [output.lines], at each frame.

namespace fluxmarch {

struct LineFrames {
    std::vector<double> times;
    // By frame, then by point, then by field.
    std::vector<double> values;
};

class LineStore {
public:
    explicit LineStore(const Case& description) : case_(description), lines_(description.output.lines.size()) {}

    void add_frame(Marcher& marcher, double time);
    const LineFrames& frames_of(std::size_t line) const { return lines_[line]; }
    // A line that is new, or has moved, starts without frames.
    void keep(Archive& archive);
    void add_figures(Report& report) const;

private:
    const Case& case_;
    std::vector<LineFrames> lines_;
};

}  // namespace fluxmarch
