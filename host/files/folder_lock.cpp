#include "host/files/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include <fmt/format.h>

#include "host/files/whole_file.hpp"
#include "host/support/errors.hpp"

namespace fluxmarch {
namespace {

bool is_open_on(int descriptor, const std::filesystem::path& path) {
    struct stat opened {};
    struct stat named {};
    return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

// A network file system locks a file for all machines, but a folder only for one. One without locks is not refused.
FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / ".fluxmarch.lock") {
    for (;;) {
        descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor_ < 0) {
            fail_to_write(path_);
        }
        const bool is_taken = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        // A run that has just ended may have removed the file that was opened.
        if (!is_taken && is_open_on(descriptor_, path_)) {
            return;
        }
        close(descriptor_);
        if (is_taken) {
            throw FileError(
                fmt::format("another run is writing to {}. Wait for it to end, or choose another folder with --out",
                            folder.string()));
        }
    }
}

FolderLock::~FolderLock() {
    unlink(path_.c_str());
    close(descriptor_);
}

}  // namespace fluxmarch
