#include "host/text/read_file.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include <fmt/format.h>

#include "host/support/errors.hpp"
#include "host/text/open_input.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

void refuse_large_file(const std::string& path, std::size_t size, std::size_t limit, const std::string& kind,
                       bool is_whole) {
    if (size > limit) {
        throw InputError(
            {path, 0, ""},
            fmt::format("the file has {}{}, and the limit for {} is {} MB ({}). Check that it is the right file",
                        is_whole ? "" : "over ", counted(static_cast<double>(is_whole ? size : limit), "byte"), kind,
                        limit >> 20, counted(static_cast<double>(limit), "byte")));
    }
}

void refuse_unreadable(const std::istream& file, const std::string& path) {
    if (!file && !file.eof()) {
        throw InputError({path, 0, ""}, fmt::format("the file cannot be read ({}). Check its path and permissions",
                                                    std::strerror(errno)));
    }
}

std::string read_file(const std::string& path, std::size_t limit, const std::string& kind) {
    std::string text;
    // A pipe's size is not known ahead.
    std::error_code unknown;
    if (const std::uintmax_t size = std::filesystem::file_size(path, unknown); !unknown) {
        refuse_large_file(path, size, limit, kind);
        text.reserve(size);
    }
    const std::unique_ptr<std::istream> opened = open_input(path);
    std::istream& file = *opened;
    for (std::array<char, 1 << 16> block{}; file;) {
        file.read(block.data(), block.size());
        refuse_large_file(path, text.size() + static_cast<std::size_t>(file.gcount()), limit, kind, false);
        text.append(block.data(), static_cast<std::size_t>(file.gcount()));
    }
    return text;
}

}  // namespace fluxmarch
