#pragma once
// The checkpoints of a folder: the newest, and the one before it. All ranks make each call.
#include <filesystem>

#include "host/march/march.hpp"

namespace fluxmarch {

class Checkpoints {
public:
    Checkpoints(const std::filesystem::path& folder, const Simulation& simulation);

    // Throws InputError if a new run would destroy an unfinished one, or a file that is not a checkpoint as it was
    // written.
    void refuse_to_replace() const;
    // Only those that fluxmarch wrote.
    void remove() const;

    // From the newest that is undamaged. Throws InputError if there is none, or if it does not fit the case.
    Restart load(Warnings& warnings);
    // Throws FileError, and then leaves the earlier ones as they were.
    void write(Archive archive, bool has_ended);

private:
    // Of rank 0, so that all ranks take the same way.
    bool exists(const std::filesystem::path& path) const;
    std::filesystem::path choose_undamaged(Warnings& warnings);

    const Simulation& simulation_;
    Communicator& communicator_;
    std::filesystem::path newest_;
    std::filesystem::path previous_;
    bool is_newest_sound_ = false;
};

}  // namespace fluxmarch
