#include "host/files/file_stamp.hpp"

#include <sys/stat.h>
#include <zlib.h>

#include <array>
#include <fstream>

namespace fluxmarch {

FileStamp stamp_of(const std::filesystem::path& path) {
    struct stat facts {};
    if (lstat(path.c_str(), &facts) != 0 || !S_ISREG(facts.st_mode)) {
        return {};
    }
    return {facts.st_size, FileStamp::no_checksum, facts.st_mtim.tv_sec * 1'000'000 + facts.st_mtim.tv_nsec / 1000};
}

std::int64_t checksum_of(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::int64_t checksum = 0;
    for (std::array<char, 1 << 14> block{}; file;) {
        file.read(block.data(), block.size());
        checksum = extended_checksum(checksum, block.data(), static_cast<std::size_t>(file.gcount()));
    }
    return checksum;
}

// zlib takes a null pointer, which an empty list may give, as a call to start anew.
std::int64_t extended_checksum(std::int64_t checksum, const void* bytes, std::size_t count) {
    return count == 0 ? checksum
                      : static_cast<std::int64_t>(
                            crc32_z(static_cast<uLong>(checksum), static_cast<const Bytef*>(bytes), count));
}

bool fits_stamp(const std::filesystem::path& path, const FileStamp& stamp) {
    // A script may edit a small file within one tick of a file system's clock.
    constexpr std::int64_t most_bytes_always_read = 1 << 16;
    const FileStamp found = stamp_of(path);
    if (found.bytes < 0 || found.bytes != stamp.bytes) {
        return false;
    }
    return stamp.checksum == FileStamp::no_checksum ||
           (found.bytes > most_bytes_always_read && found.time == stamp.time) || checksum_of(path) == stamp.checksum;
}

}  // namespace fluxmarch
