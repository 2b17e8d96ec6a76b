// What the thread that waits for a run learns of it, and its way to stop it. No Python is called from a run.
#pragma once

#include <atomic>
#include <mutex>
#include <utility>

#include "host/march/progress.hpp"
#include "host/text/printable.hpp"

namespace fluxmarch::python {

// It must outlive what it gives.
class Watch {
public:
    Progress progress() {
        return [this](const std::string& label, const Case&, const Clock&, double share) {
            const std::lock_guard lock(mutex_);
            label_ = label;
            share_ = share;
            return !is_stopped_;
        };
    }

    Warnings warnings() {
        return Warnings([this](const std::string& message) {
            const std::lock_guard lock(mutex_);
            unread_.push_back(printable_message(message));
        });
    }

    void begin() {
        const std::lock_guard lock(mutex_);
        is_stopped_ = false;
        label_.clear();
        share_ = 0;
    }

    void stop() { is_stopped_ = true; }

    // The name of the march in hand, which is empty during set-up, and the share of it that is done.
    std::pair<std::string, double> state() {
        const std::lock_guard lock(mutex_);
        return {printable(label_), share_};
    }

    Names take_warnings() {
        const std::lock_guard lock(mutex_);
        return std::exchange(unread_, {});
    }

private:
    std::atomic<bool> is_stopped_ = false;
    std::mutex mutex_;
    std::string label_;
    double share_ = 0;
    Names unread_;
};

}  // namespace fluxmarch::python
