// Case files that are built into the program, so that it finds them wherever it is moved.
#pragma once

#include <string_view>
#include <vector>

namespace fluxmarch {

struct EmbeddedCase {
    std::string_view name;
    std::string_view text;
};

// The files of configs/, configs/meshes/ and bench/cases/.
const std::vector<EmbeddedCase>& shipped_cases();
const std::vector<EmbeddedCase>& shipped_meshes();
const std::vector<EmbeddedCase>& benchmark_cases();

}  // namespace fluxmarch
