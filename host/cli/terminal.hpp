// Standard error: the progress bar, with warnings and errors above it. And the signals that stop a march.
#pragma once

#include "host/studies/run.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

class Terminal {
public:
    // There is a bar only if it is wanted and standard error is a terminal.
    explicit Terminal(bool wants_bar);
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;
    ~Terminal() { clear_bar(); }

    // From its first call on, SIGINT and SIGTERM stop the march after the step in hand. A second one kills.
    Progress progress();
    void say(const std::string& line);
    void clear_bar();

private:
    void draw_bar(const std::string& label, double updates, double share);

    bool has_bar_;
    bool is_drawn_ = false;
    Stopwatch since_first_step_;
    double next_drawing_ = 0;
    // Where the march in hand began, which after a restart is not its start.
    Index first_step_ = 0;
    double first_share_ = 0;
};

// The signal that stopped the march, or 0.
int stop_signal();

}  // namespace fluxmarch
