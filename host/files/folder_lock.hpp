#pragma once
// Keeps other runs out of a folder. The system lets go of it when the process ends, however that happens.
#include <filesystem>

namespace fluxmarch {

class FolderLock {
public:
    // Throws FileError if another run holds it.
    explicit FolderLock(const std::filesystem::path& folder);
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock();

private:
    std::filesystem::path path_;
    int descriptor_ = -1;
};

}  // namespace fluxmarch
