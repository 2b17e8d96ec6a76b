// The names of results, relative to their folder, and the first lines that mark them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "host/text/words.hpp"

namespace fluxmarch {

// It marks a folder as one of results, so it must never change.
constexpr std::string_view case_heading = "# The case as fluxmarch ran it, with overrides and defaults filled in.\n";

// Of a frame's file or one of its pieces.
std::optional<std::size_t> number_of_frame(const std::string& name);

// Where a command's report is when report.html is another's.
std::string page_name(const std::string& command);
std::string plot_name(const std::string& command, const std::string& figure, const char* extension = "svg");

inline std::string line_name(const std::string& line) { return "line-" + line + ".csv"; }

// What a subfolder holds, as "frames/a.vti", in order.
Names names_in(const std::filesystem::path& folder, const std::string& subfolder);

// At most so many bytes, and none unless it is a regular file.
std::string start_of_file(const std::filesystem::path& path, std::size_t bytes);
bool file_starts_with(const std::filesystem::path& path, std::string_view opening);

inline std::string json_name(const std::string& command) {
    return command == "run" ? "summary.json" : command + ".json";
}

}  // namespace fluxmarch
