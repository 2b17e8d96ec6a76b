#pragma once
// A checkpoint starts with a few lines of text, in the block that HDF5 leaves to its users. They hold a checksum of
// the whole file, so damage is found before HDF5 reads a byte. Their form is the same in every format.
#include <filesystem>
#include <optional>

#include "host/parallel/communicator.hpp"

namespace fluxmarch {

constexpr std::size_t checkpoint_header_bytes = 512;

struct CheckpointHeader {
    int format = 0;
    // Whether the run came to an end by itself.
    bool has_ended = false;
};

// Nothing if the file does not start like a checkpoint. It does not check the rest.
std::optional<CheckpointHeader> read_checkpoint_header(const std::filesystem::path& path);

// Verifies the checksum. Each rank reads a part of the file.
bool is_undamaged(const std::filesystem::path& path, Communicator& communicator);
// Throws FileError about `shown`.
void write_checkpoint_header(const std::filesystem::path& path, const std::filesystem::path& shown,
                             const CheckpointHeader& header, Communicator& communicator);

}  // namespace fluxmarch
