#include "host/cli/terminal.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <utility>

#include <fmt/format.h>

#include "host/parallel/signals.hpp"
#include "host/text/printable.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void outlive_closed_streams() {
    std::signal(SIGPIPE, SIG_IGN);
    // A file that is opened takes the lowest free number, and a file of results must not get the messages.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", O_RDWR);
        }
    }
}

Terminal::Terminal(bool wants_bar) : has_bar_(wants_bar && isatty(STDERR_FILENO) == 1) {}

Progress Terminal::progress(bool has_checkpoints) {
    return [this, has_checkpoints](const std::string& label, const Case& description, const Clock& clock,
                                   double share) {
        if ((clock.steps == 1 || first_updates_ == 0) && stop_signal() == 0) {
            first_updates_ = clock.cell_updates(description);
            first_share_ = clock.steps == 1 ? 0 : share;
            catch_stop_signals();
            since_first_step_ = {};
            next_drawing_ = 0.05;
        } else if (has_bar_ && since_first_step_.seconds() >= next_drawing_) {
            draw_bar(printable(label), static_cast<double>(clock.cell_updates(description) - first_updates_), share);
        }
        if (!has_checkpoints && take_checkpoint_signal()) {
            say("warning: a signal asked for a checkpoint, but only `run` writes them, and not with the direct method");
        }
        return stop_signal() == 0;
    };
}

void Terminal::draw_bar(const std::string& label, double updates, double share) {
    const double seconds = since_first_step_.seconds();
    const double left = seconds * (1 - share) / std::max(share - first_share_, 1e-9);
    const std::string figures =
        fmt::format("{:3.0f}%  {:>6} updates/s  {:>8} left", std::floor(100 * share), rate_text(updates / seconds),
                    left < 100 ? fmt::format("{:.0f} s", std::ceil(left)) : seconds_text(left));
    const std::size_t columns = terminal_width() - 1;
    const std::size_t length =
        std::min<std::size_t>(40, columns - std::min(columns, label.size() + figures.size() + 4));
    const auto filled = static_cast<std::size_t>(share * static_cast<double>(length));
    const std::string line = fmt::format("{} [{:<{}}] {}", label, std::string(filled, '='), length, figures);
    std::fputs(("\r" + line.substr(0, columns) + "\033[K").c_str(), stderr);
    is_drawn_ = true;
    next_drawing_ = seconds + 0.1;
}

void Terminal::clear_bar() {
    if (std::exchange(is_drawn_, false)) {
        std::fputs("\r\033[K", stderr);
    }
}

void Terminal::say(const std::string& message) {
    clear_bar();
    std::fputs((printable_message(message) + "\n").c_str(), stderr);
}

void Terminal::print(const std::string& text) {
    clear_bar();
    if ((std::fputs(printable_lines(text).c_str(), stdout) < 0 || std::fflush(stdout) != 0) && errno != EPIPE) {
        output_error_ = errno;
    }
}

void Terminal::check_output() const {
    if (output_error_ != 0) {
        throw FileError(fmt::format("cannot write to standard output ({})", std::strerror(output_error_)));
    }
}

}  // namespace fluxmarch
