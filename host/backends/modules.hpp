// Finds and loads the kernels' modules.
#pragma once

#include <filesystem>
#include <string>

#include "kernels/model/marcher.hpp"

namespace fluxmarch {

struct Module {
    bool is_built = false;
    // Null if it could not be loaded. A module stays loaded until the program ends.
    Backend* backend = nullptr;
    std::string reason;
    // As "avx2", where a package has several builds for the CPU.
    std::string instructions{};
};

bool has_nvidia_driver();

// FLUXMARCH_BACKEND_DIR if that is set. Else it is found from where the program or the library lies, built or
// installed.
std::filesystem::path module_folder();

// `device` is "cpu" or "cuda", and `precision` is "double" or "single".
Module load_module(const std::filesystem::path& folder, const std::string& device, const std::string& precision);

}  // namespace fluxmarch
