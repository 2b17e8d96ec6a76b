#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

#include "host/files/file_stamp.hpp"

namespace fluxmarch {

std::filesystem::path temporary_name(const std::filesystem::path& path);

// The name under which a file is written. What is left there is removed.
class TemporaryFile {
public:
    explicit TemporaryFile(std::filesystem::path target) : target_(std::move(target)) {}
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile();

    const std::filesystem::path& target() const { return target_; }
    std::filesystem::path path() const { return temporary_name(target_); }
    void put_in_place() const;

private:
    std::filesystem::path target_;
};

// Writes under a temporary name and renames at the end, so that a reader never finds half a file.
// Every function throws FileError.
class WholeFile {
public:
    explicit WholeFile(std::filesystem::path path);

    void write(std::string_view text) { write(text.data(), text.size()); }
    void write(const void* bytes, std::size_t count);
    // The two halves of finish().
    FileStamp close();
    void put_in_place() const { temporary_.put_in_place(); }
    void finish();

private:
    TemporaryFile temporary_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::int64_t checksum_ = 0;
};

// With the cause that errno gives.
[[noreturn]] void fail_to_write(const std::filesystem::path& path);

// Waits until a file or a folder is on the disk. Messages name it as `shown`.
void sync_file(const std::filesystem::path& path, const std::filesystem::path& shown);
// Takes the disk's room for the holes in a file.
void claim_room(const std::filesystem::path& path, const std::filesystem::path& shown);

}  // namespace fluxmarch
