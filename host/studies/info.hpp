// What was built, and what works on this machine.
#pragma once

#include "host/backends/engine.hpp"

namespace fluxmarch {

struct BackendInfo {
    BackendKind kind;
    bool is_built;
    // Empty if it is available.
    std::string reason;
    // Its threads, or its GPU.
    std::string details;
};

struct Info {
    std::string version;
    // Empty if no module loads.
    std::string kokkos;
    // Empty in a build without it.
    std::string mpi;
    std::vector<BackendInfo> backends;
};

Info gather_info(const BackendRequest& request);

}  // namespace fluxmarch
