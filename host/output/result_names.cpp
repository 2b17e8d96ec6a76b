#include "host/output/result_names.hpp"

#include <algorithm>
#include <fstream>
#include <regex>

#include <fmt/format.h>

#include "host/files/file_stamp.hpp"

namespace fluxmarch {

std::optional<std::size_t> number_of_frame(const std::string& name) {
    static const std::regex pattern(R"(frames/frame_(\d{6,9})(_\d{4,})?\.p?vt[iu])");
    std::smatch parts;
    return std::regex_match(name, parts, pattern) ? std::optional(std::stoul(parts[1])) : std::nullopt;
}

std::string page_name(const std::string& command) { return fmt::format("report-{}.html", command); }

std::string plot_name(const std::string& command, const std::string& figure, const char* extension) {
    return fmt::format("plots/{}-{}.{}", command, figure, extension);
}

Names names_in(const std::filesystem::path& folder, const std::string& subfolder) {
    Names names;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder / subfolder, ignored)) {
        names.push_back(subfolder + "/" + entry.path().filename().string());
    }
    std::sort(names.begin(), names.end());
    return names;
}

std::string start_of_file(const std::filesystem::path& path, std::size_t bytes) {
    std::string text(std::min(bytes, static_cast<std::size_t>(std::max<std::int64_t>(stamp_of(path).bytes, 0))), '\0');
    if (!text.empty()) {
        std::ifstream(path, std::ios::binary).read(text.data(), static_cast<std::streamsize>(text.size()));
    }
    return text;
}

bool file_starts_with(const std::filesystem::path& path, std::string_view opening) {
    return start_of_file(path, opening.size()) == opening;
}

}  // namespace fluxmarch
