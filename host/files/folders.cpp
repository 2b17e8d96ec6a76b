#include "host/files/folders.hpp"

#include <unistd.h>

#include <fmt/format.h>

#include "host/support/errors.hpp"

namespace fluxmarch {

namespace fs = std::filesystem;

namespace {

void refuse_unwritable(const fs::path& folder, const fs::path& existing, std::error_code problem,
                       const std::string& option) {
    if (!problem && access((existing / ".").c_str(), W_OK | X_OK) != 0) {
        problem = {errno, std::generic_category()};
    }
    if (problem) {
        throw FileError(fmt::format("cannot write to the folder {} ({}). Choose another with {}", folder.string(),
                                    problem.message(), option));
    }
}

}  // namespace

void check_folder(const fs::path& folder) {
    std::error_code ignored;
    fs::path existing = fs::absolute(folder, ignored);
    while (!fs::exists(existing, ignored) && existing.has_relative_path()) {
        existing = existing.parent_path();
    }
    refuse_unwritable(folder, existing, {}, "--out");
}

void prepare_folder(const fs::path& folder, const std::string& option) {
    std::error_code problem;
    fs::create_directories(folder, problem);
    refuse_unwritable(folder, folder, problem, option);
}

void remove_folder_if_empty(const fs::path& folder) {
    std::error_code ignored;
    if (fs::is_directory(fs::symlink_status(folder, ignored))) {
        fs::remove(folder, ignored);
    }
}

}  // namespace fluxmarch
