#include "host/output/recorder.hpp"

namespace fluxmarch {

Recorder::Recorder(const std::filesystem::path& path, const Simulation& simulation, Start start, Warnings& warnings)
    : folder(path, simulation, warnings),
      simulation_(simulation),
      output_(simulation.description.output),
      checkpoints_(path, simulation),
      spool_folder_(simulation.communicator.is_root() ? std::optional(path) : std::nullopt) {
    if (start == Start::restart) {
        restart = checkpoints_.load(warnings);
        folder.keep(restart->archive);
        if (output_.has_pictures() && restart->archive.has("film/stride")) {
            frame_store.emplace(simulation.description).keep(restart->archive);
        }
        restart->archive.columns.erase("film/values");
    } else if (start == Start::anew) {
        checkpoints_.refuse_to_replace();
    }
    folder.refuse_to_replace();
    if (!restart) {
        checkpoints_.remove();
    }
    folder.begin();
}

FrameStore& Recorder::opened_store() {
    return frame_store ? *frame_store : frame_store.emplace(simulation_.description);
}

void Recorder::record_own_steps(const LimitingCell& limit) {
    if (output_.has_pictures()) {
        simulation_.coordinator->gather_on_root([&] { opened_store().add_own_steps(*simulation_.marcher, limit); });
    }
}

void Recorder::listen_to(MarchObserver& observer) {
    observer.wants_boundary_rates = true;
    observer.reads_history = output_.writes_fields();
    observer.frame = [this](Marcher& /*marcher*/, double time) { add_frame(time); };
    observer.checkpoint = [this](Archive archive, std::optional<Status> status) {
        if (status == Status::done) {
            last_archive_ = std::move(archive);
        } else {
            write_checkpoint(std::move(archive), status && status != Status::interrupted);
        }
    };
}

void Recorder::add_frame(double time) {
    folder.write_frame(time);
    if (output_.has_pictures()) {
        simulation_.coordinator->gather_on_root([&] { opened_store().add_frame(*simulation_.marcher, time); });
    }
}

void Recorder::write_checkpoint(Archive archive, bool has_ended) {
    if (has_ended && !output_.writes_fields() && !output_.checkpoint_every && !restart) {
        checkpoints_.remove();
        return;
    }
    folder.sync_frames();
    folder.keep(archive);
    if (frame_store) {
        frame_store->keep(archive);
    }
    checkpoints_.write(std::move(archive), has_ended);
}

void Recorder::write_end(const MarchResult& result) {
    folder.write_end(result);
    if (last_archive_) {
        write_checkpoint(std::move(*last_archive_), true);
    } else if (simulation_.description.steady && result.status == Status::done) {
        checkpoints_.remove();
    }
}

}  // namespace fluxmarch
