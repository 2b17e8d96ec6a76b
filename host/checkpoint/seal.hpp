#pragma once
// A checkpoint starts with a few lines of text, in the block that HDF5 leaves to its users. They hold a checksum of
// the whole file, so damage is found before HDF5 reads a byte. Their form is the same in every format.
#include <filesystem>
#include <optional>

#include "host/parallel/team.hpp"

namespace fluxmarch {

constexpr std::size_t seal_bytes = 512;

struct Seal {
    int format = 0;
    // Whether the run came to an end by itself.
    bool has_ended = false;
};

// Nothing if the file does not start like a checkpoint. It does not check the rest.
std::optional<Seal> read_seal(const std::filesystem::path& path);

// Each rank reads a stretch of the file.
bool is_undamaged(const std::filesystem::path& path, Team& team);
// Throws FileError about `shown`.
void write_seal(const std::filesystem::path& path, const std::filesystem::path& shown, const Seal& seal, Team& team);

}  // namespace fluxmarch
