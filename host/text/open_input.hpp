#pragma once

#include <istream>
#include <memory>
#include <string>

namespace fluxmarch {

// The bytes of a file, unpacked if it is gzip or xz, whatever its name. This and any read may throw InputError.
std::unique_ptr<std::istream> open_input(const std::string& path);

// "a.csv" for "a.csv.gz".
std::string without_packing(const std::string& path);

}  // namespace fluxmarch
