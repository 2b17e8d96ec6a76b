#include "host/parallel/signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

#include "host/parallel/launch.hpp"

namespace fluxmarch {
namespace {

// Any thread may run a handler, and two may at once.
std::atomic<int> first_stop{0};
std::atomic<std::int64_t> first_stop_milliseconds{0};
std::atomic<pid_t> first_sender{-1};
std::atomic<bool> expects_relay{false};
std::atomic<bool> wants_checkpoint{false};

// Sooner than a person repeats a command.
constexpr std::int64_t copy_milliseconds = 250;

std::int64_t milliseconds_now() {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return std::int64_t{1000} * now.tv_sec + now.tv_nsec / 1'000'000;
}

// A scheduler signals every process of a job, so a rank gets the signal again from its launcher, which may wait for
// many seconds first. A script's trap, or `timeout`, repeats a SIGTERM at once.
void note_stop(int number, siginfo_t* facts, void* /*context*/) {
    const std::int64_t now = milliseconds_now();
    if (std::int64_t none = 0; first_stop_milliseconds.compare_exchange_strong(none, now)) {
        first_sender = facts->si_pid;
        first_stop = number;
        return;
    }
    const bool is_relayed = facts->si_pid != first_sender && expects_relay.exchange(false);
    const bool is_repeated = number == SIGTERM && now - first_stop_milliseconds < copy_milliseconds;
    if (!is_relayed && !is_repeated) {
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
}

void note_checkpoint(int /*number*/, siginfo_t* /*facts*/, void* /*context*/) { wants_checkpoint = true; }

void catch_signals(std::initializer_list<int> numbers, void (*handler)(int, siginfo_t*, void*)) {
    struct sigaction action {};
    action.sa_sigaction = handler;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    for (const int number : numbers) {
        sigaction(number, &action, nullptr);
    }
}

}  // namespace

void catch_stop_signals() {
    expects_relay = has_launcher();
    catch_signals({SIGINT, SIGTERM}, note_stop);
}

int stop_signal() { return first_stop; }

void catch_checkpoint_signals() { catch_signals({SIGUSR1, SIGUSR2}, note_checkpoint); }

bool take_checkpoint_signal() { return wants_checkpoint.exchange(false); }

}  // namespace fluxmarch
