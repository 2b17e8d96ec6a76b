#include "host/checkpoint/checkpoints.hpp"

#include <fmt/format.h>

#include "host/checkpoint/case_changes.hpp"
#include "host/checkpoint/checkpoint_file.hpp"
#include "host/checkpoint/checkpoint_header.hpp"
#include "host/files/whole_file.hpp"

namespace fluxmarch {

namespace fs = std::filesystem;

Checkpoints::Checkpoints(const fs::path& folder, const Simulation& simulation)
    : simulation_(simulation),
      communicator_(simulation.communicator),
      newest_(folder / "checkpoint.h5"),
      previous_(folder / "checkpoint-previous.h5") {}

bool Checkpoints::exists(const fs::path& path) const {
    std::error_code ignored;
    return communicator_.first_where(communicator_.is_root() && fs::exists(path, ignored)) == 0;
}

void Checkpoints::refuse_to_replace() const {
    const bool has_previous = exists(previous_);
    const bool has_newest = exists(newest_);
    const fs::path& latest = has_newest ? newest_ : previous_;
    for (const fs::path& path : {newest_, previous_}) {
        const bool is_sound = is_undamaged(path, communicator_);
        if (exists(path) && !is_sound) {
            throw InputError(
                fmt::format("{} is damaged or has been edited, or fluxmarch did not write it. Choose another folder "
                            "with --out, or let --overwrite replace it",
                            path.string()));
        }
    }
    communicator_.on_root([&] {
        if ((has_newest || has_previous) && !read_checkpoint_header(latest)->has_ended) {
            throw InputError(
                fmt::format("{} holds an unfinished run. Add --restart to go on with it, or --overwrite to discard it",
                            latest.string()));
        }
    });
}

void Checkpoints::remove() const {
    communicator_.on_root([&] {
        std::error_code ignored;
        for (const fs::path& path : {previous_, newest_}) {
            if (read_checkpoint_header(path)) {
                fs::remove(path, ignored);
            }
        }
        fs::remove(temporary_name(newest_), ignored);
    });
}

fs::path Checkpoints::choose_undamaged(Warnings& warnings) {
    const bool has_newest = exists(newest_);
    const bool has_previous = exists(previous_);
    if (!has_newest && !has_previous) {
        throw InputError(
            fmt::format("there is no {} to go on from. Name the folder of the earlier run with --out, or leave "
                        "--restart out to start anew",
                        newest_.string()));
    }
    is_newest_sound_ = has_newest && is_undamaged(newest_, communicator_);
    if (is_newest_sound_) {
        return newest_;
    }
    const std::string fault =
        newest_.string() + (has_newest ? " is damaged: its checksum does not fit" : " is missing");
    if (!has_previous || !is_undamaged(previous_, communicator_)) {
        throw InputError(fmt::format("{}, and {}. Bring a copy back, or start anew with --overwrite", fault,
                                     has_previous ? previous_.string() + " is damaged" : "there is none before it"));
    }
    warnings.add(fmt::format("{}. The run goes on from {}", fault, previous_.string()));
    return previous_;
}

Restart Checkpoints::load(Warnings& warnings) {
    const fs::path path = choose_undamaged(warnings);
    if (const int format = read_checkpoint_header(path).value().format; format > checkpoint_format) {
        throw InputError(
            fmt::format("{} has format {}, and this fluxmarch reads up to {}. Use the newer one that wrote it",
                        path.string(), format, checkpoint_format));
    }
    Restart restart{read_archive(path, communicator_), [this, path] { read_state(path, simulation_); }};
    review_changes(simulation_.description, path.string(), restart, warnings);
    return restart;
}

void Checkpoints::write(Archive archive, bool has_ended) {
    if (communicator_.is_root()) {
        add_case(simulation_.description, archive);
    }
    const TemporaryFile temporary(newest_);
    write_checkpoint(temporary.path(), newest_, archive, simulation_, has_ended);
    communicator_.on_root([&] {
        sync_file(temporary.path(), newest_);
        std::error_code problem;
        // A file of that name that is no checkpoint is the user's.
        if (is_newest_sound_ && (read_checkpoint_header(previous_) || !fs::exists(previous_, problem))) {
            fs::rename(newest_, previous_, problem);
        }
        temporary.put_in_place();
        sync_file(newest_.parent_path(), newest_);
    });
    is_newest_sound_ = true;
}

}  // namespace fluxmarch
