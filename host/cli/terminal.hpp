// Standard output, and on standard error the progress bar with warnings and errors above it.
#pragma once

#include "host/run/run.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {

class Terminal {
public:
    // There is a bar only if it is wanted and standard error is a terminal.
    explicit Terminal(bool wants_bar);
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;
    ~Terminal() { clear_bar(); }

    // From its first call on, SIGINT and SIGTERM stop the march after the step in hand. If the march has no
    // checkpoints, a signal that asks for one gets a warning.
    Progress progress(bool has_checkpoints = false);
    // To standard error.
    void say(const std::string& message);
    // To standard output. A failure waits for check_output, so that it costs no results.
    void print(const std::string& text);
    // Throws FileError if printing has failed, other than for want of a reader.
    void check_output() const;

private:
    void clear_bar();
    void draw_bar(const std::string& label, double updates, double share);

    bool has_bar_;
    bool is_drawn_ = false;
    int output_error_ = 0;
    Stopwatch since_first_step_;
    double next_drawing_ = 0;
    // Where the march in hand began, which after a restart is not its start.
    Index first_updates_ = 0;
    double first_share_ = 0;
};

// From now on, what goes to a closed pipe or a closed standard stream is dropped.
void outlive_closed_streams();

}  // namespace fluxmarch
