// What tells a file as it was written from one that has been changed since.
#pragma once

#include <cstdint>
#include <filesystem>

namespace fluxmarch {

struct FileStamp {
    static constexpr std::int64_t no_checksum = -1;

    std::int64_t bytes = -1;
    // CRC-32.
    std::int64_t checksum = no_checksum;
    // Of the last change, in microseconds.
    std::int64_t time = 0;
};

// It reads none of the file, and so has no checksum. Only a regular file has bytes.
FileStamp stamp_of(const std::filesystem::path& path);

std::int64_t checksum_of(const std::filesystem::path& path);
std::int64_t extended_checksum(std::int64_t checksum, const void* bytes, std::size_t count);

// A large file is read only if its time has changed, as it does in a copy.
bool fits_stamp(const std::filesystem::path& path, const FileStamp& stamp);

}  // namespace fluxmarch
