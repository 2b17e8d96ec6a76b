// Whether it pays to take several stages in a launch, or launches in a graph, depends on the GPU and on the case. Both
// ways give the same bits, so the first runs of stages are timed in turn, and the faster way is kept.
#pragma once

#include <chrono>

#include "kernels/portable/loop.hpp"

namespace fluxmarch {

class FusionTrial {
public:
    explicit FusionTrial(Fusion fusion) : fusion_(fusion) {}

    // Calls take(whether to fuse), which takes so many stages.
    template <class Take>
    void run(int stages, const Take& take) {
        // Runs grow as statistics become sparse, and short ones say little of long ones.
        if (stages >= 4 * tried_stages_) {
            tried_stages_ = stages;
            turns_ = 0;
            fastest_ = {{HUGE_VAL, HUGE_VAL}};
        }
        if (fusion_ != Fusion::automatic || stages < 2) {
            take(fusion_ == Fusion::always);
        } else if (turns_ == all_turns) {
            take(fastest_[1] < fastest_[0]);
        } else {
            const int way = turns_++ % 2;
            wait_for_device();
            const auto start = std::chrono::steady_clock::now();
            take(way == 1);
            wait_for_device();
            const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
            fastest_[way] = min(seconds.count() / stages, fastest_[way]);
        }
    }

    bool has_refused() const { return turns_ == all_turns && !(fastest_[1] < fastest_[0]); }

private:
    // The first also loads the kernel.
    static constexpr int all_turns = 4;

    Fusion fusion_;
    int tried_stages_ = 0;
    int turns_ = 0;
    // The seconds of a stage, unfused and fused.
    Array<double, 2> fastest_{};
};

}  // namespace fluxmarch
