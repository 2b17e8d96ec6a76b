#include "host/files/whole_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include <fmt/format.h>

#include "host/support/errors.hpp"

namespace fluxmarch {

namespace fs = std::filesystem;

namespace {

// act(descriptor) gives an error number. A file system need not offer what it asks for.
template <class Act>
void act_on_file(const fs::path& path, int access, const fs::path& shown, const Act& act) {
    const int descriptor = open(path.c_str(), access);
    if (descriptor < 0) {
        fail_to_write(shown);
    }
    const int problem = act(descriptor);
    close(descriptor);
    errno = problem;
    if (problem != 0 && problem != EINVAL && problem != EOPNOTSUPP) {
        fail_to_write(shown);
    }
}

}  // namespace

fs::path temporary_name(const fs::path& path) { return path.string() + ".part"; }

TemporaryFile::~TemporaryFile() {
    std::error_code already_renamed;
    fs::remove(path(), already_renamed);
}

void TemporaryFile::put_in_place() const {
    if (std::rename(path().c_str(), target_.c_str()) != 0) {
        fail_to_write(target_);
    }
}

WholeFile::WholeFile(fs::path path)
    : temporary_(std::move(path)), file_(std::fopen(temporary_.path().c_str(), "wb"), std::fclose) {
    if (!file_) {
        fail_to_write(temporary_.target());
    }
}

void WholeFile::write(const void* bytes, std::size_t count) {
    if (std::fwrite(bytes, 1, count, file_.get()) != count) {
        fail_to_write(temporary_.target());
    }
    checksum_ = extended_checksum(checksum_, bytes, count);
}

FileStamp WholeFile::close() {
    if (std::fclose(file_.release()) != 0) {
        fail_to_write(temporary_.target());
    }
    FileStamp stamp = stamp_of(temporary_.path());
    stamp.checksum = checksum_;
    return stamp;
}

void WholeFile::finish() {
    close();
    put_in_place();
}

void fail_to_write(const fs::path& path) {
    throw FileError(fmt::format("cannot write {} ({}). Make room for it, or choose another folder", path.string(),
                                std::strerror(errno)));
}

void sync_file(const fs::path& path, const fs::path& shown) {
    act_on_file(path, O_RDONLY, shown, [](int descriptor) { return fsync(descriptor) == 0 ? 0 : errno; });
}

void claim_room(const fs::path& path, const fs::path& shown) {
    act_on_file(path, O_WRONLY, shown, [](int descriptor) {
        return fallocate(descriptor, 0, 0, lseek(descriptor, 0, SEEK_END)) == 0 ? 0 : errno;
    });
}

}  // namespace fluxmarch
