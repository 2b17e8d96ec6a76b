#pragma once

#include <istream>
#include <string>

namespace fluxmarch {

// Throws InputError if it cannot be read, or is larger than the limit for `kind`, which is as "a case".
std::string read_file(const std::string& path, std::size_t limit, const std::string& kind);
void refuse_large_file(const std::string& path, std::size_t size, std::size_t limit, const std::string& kind,
                       bool is_whole = true);
// If the last read failed, other than at the file's end.
void refuse_unreadable(const std::istream& file, const std::string& path);

}  // namespace fluxmarch
