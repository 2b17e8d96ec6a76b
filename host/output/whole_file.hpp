#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace fluxmarch {

// Writes under a temporary name and renames at the end, so that a reader never finds half a file.
// Every function throws FileError.
class WholeFile {
public:
    explicit WholeFile(std::filesystem::path path);
    WholeFile(const WholeFile&) = delete;
    WholeFile& operator=(const WholeFile&) = delete;
    ~WholeFile();

    void write(std::string_view text) { write(text.data(), text.size()); }
    void write(const void* bytes, std::size_t count);
    void finish();

private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    std::filesystem::path temporary_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

void write_whole_file(const std::filesystem::path& path, std::string_view text);

// Checks that the folder can be written or made, and changes nothing.
void check_folder(const std::filesystem::path& folder);

// Makes the folder if need be, and checks that it can be written.
void prepare_folder(const std::filesystem::path& folder, const std::string& option = "--out");

void remove_folder_if_empty(const std::filesystem::path& folder);

}  // namespace fluxmarch
