// Files that are built into the program, so that it finds them wherever it is moved.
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

// The files of host/report/page/.
const std::vector<EmbeddedFile>& page_scripts();
const std::vector<EmbeddedFile>& page_styles();

// A TrueType file.
std::string_view embedded_font();

}  // namespace fluxmarch
