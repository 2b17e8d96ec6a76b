// Files that a test writes for a case to read.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "tests/support/solve.hpp"

namespace fluxmarch::test {

class ScratchFolder {
public:
    ScratchFolder() { REQUIRE(mkdtemp(path_.data()) != nullptr); }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    // Gives its path.
    std::string write(const std::string& name, const std::string& text) const {
        std::string path = path_ + "/" + name;
        std::ofstream(path, std::ios::binary) << text;
        return path;
    }

    // The setting that makes this text the data of that name.
    std::string data(const std::string& name, const std::string& text) const {
        return fmt::format("data.{}.file='{}'", name, write(name + ".csv", text));
    }

private:
    std::string path_ = (std::filesystem::temp_directory_path() / "fluxmarch-XXXXXX").string();
};

}  // namespace fluxmarch::test
