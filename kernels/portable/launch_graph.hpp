// On a small mesh a GPU's kernel ends sooner than the next can be launched. So the launches of a march wait, and go to
// the device many at a time as a graph. They keep their order among all else that is asked of the device.
#pragma once

#include <memory>

#include "kernels/portable/target.hpp"

namespace fluxmarch {

class LaunchGraph {
public:
    // On a CPU it does nothing.
    LaunchGraph(const Executor& executor, Index cells);

    // Launches that are made while it lives may wait.
    class Scope {
    public:
        explicit Scope(const LaunchGraph& graph);
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;
        ~Scope();  // NOLINT(performance-trivially-destructible): not on a GPU
    };

    class Recorder;

private:
    std::shared_ptr<Recorder> recorder_;
};

// It must come before all work for the device that is not a launch.
void start_waiting_launches();

}  // namespace fluxmarch
