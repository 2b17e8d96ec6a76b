#include "host/output/whole_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>

#include <fmt/core.h>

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

WholeFile::WholeFile(fs::path path)
    : path_(std::move(path)),
      temporary_(path_.string() + ".part"),
      file_(std::fopen(temporary_.c_str(), "wb"), std::fclose) {
    if (!file_) {
        fail();
    }
}

WholeFile::~WholeFile() {
    std::error_code already_renamed;
    fs::remove(temporary_, already_renamed);
}

void WholeFile::write(const void* bytes, std::size_t count) {
    if (std::fwrite(bytes, 1, count, file_.get()) != count) {
        fail();
    }
}

void WholeFile::finish() {
    if (std::fclose(file_.release()) != 0 || std::rename(temporary_.c_str(), path_.c_str()) != 0) {
        fail();
    }
}

void WholeFile::fail() const {
    throw FileError(fmt::format("cannot write {} ({}). Make room for it, or choose another folder", path_.string(),
                                std::strerror(errno)));
}

void write_whole_file(const fs::path& path, std::string_view text) {
    WholeFile file(path);
    file.write(text);
    file.finish();
}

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
