#include "host/support/read_file.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>

#include "host/support/errors.hpp"
#include "host/support/words.hpp"

namespace fluxmarch {

std::string read_file(const std::string& path, std::size_t limit, const std::string& kind) {
    // A pipe's size is not known ahead.
    std::error_code unknown;
    const std::uintmax_t size = std::filesystem::file_size(path, unknown);
    const bool is_too_large = !unknown && size > limit;
    std::ifstream file(path, std::ios::binary);
    std::string text;
    text.reserve(unknown || is_too_large ? 0 : size);
    std::array<char, 1 << 16> block{};
    while (file && !is_too_large && text.size() <= limit) {
        file.read(block.data(), block.size());
        text.append(block.data(), static_cast<std::size_t>(file.gcount()));
    }
    if (is_too_large || text.size() > limit) {
        throw InputError(
            {path, 0, ""},
            fmt::format("the file has {}{}, and the limit for {} is {} MB ({}). Check that it is the right file",
                        unknown ? "over " : "", counted(static_cast<double>(unknown ? limit : size), "byte"), kind,
                        limit >> 20, counted(static_cast<double>(limit), "byte")));
    }
    if (!file.eof()) {
        throw InputError({path, 0, ""}, fmt::format("the file cannot be read ({}). Check its path and permissions",
                                                    std::strerror(errno)));
    }
    return text;
}

}  // namespace fluxmarch
