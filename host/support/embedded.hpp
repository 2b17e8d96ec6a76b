// Case files that are built into the program, so that it finds them wherever it is moved.
#pragma once

#include <string_view>
#include <vector>

namespace fluxmarch {

struct EmbeddedFile {
    std::string_view name;
    std::string_view text;
};

// The files of configs/, configs/meshes/, configs/data/, bench/cases/ and bench/cases/more/.
const std::vector<EmbeddedFile>& shipped_cases();
const std::vector<EmbeddedFile>& shipped_meshes();
const std::vector<EmbeddedFile>& shipped_data();
const std::vector<EmbeddedFile>& benchmark_cases();
const std::vector<EmbeddedFile>& more_benchmark_cases();

}  // namespace fluxmarch
