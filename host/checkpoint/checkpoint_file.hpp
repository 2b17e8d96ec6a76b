#pragma once
// One checkpoint: an archive, and the state in the mesh's own order, whatever the ranks that wrote it.
#include <filesystem>

#include "host/simulation/simulation.hpp"
#include "host/support/archive.hpp"

namespace fluxmarch {

constexpr int checkpoint_format = 1;

// The archive is that of rank 0. The file has its header, and is not yet synced. Throws FileError about `shown`.
void write_checkpoint(const std::filesystem::path& path, const std::filesystem::path& shown, const Archive& archive,
                      const Simulation& simulation, bool has_ended);

// Both throw InputError.
Archive read_archive(const std::filesystem::path& path, Communicator& communicator);
void read_state(const std::filesystem::path& path, const Simulation& simulation);

}  // namespace fluxmarch
