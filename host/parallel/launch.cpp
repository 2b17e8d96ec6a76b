#include "host/parallel/launch.hpp"

#include <chrono>
#include <cstdlib>
#include <thread>

#include <fmt/format.h>

#include "host/parallel/mpi_and_metis.hpp"

namespace fluxmarch {
namespace {

struct Launch {
    int tasks = 1;
    int task = 0;
    // The variable that counts the tasks, or null if the launcher gives no count.
    const char* counter = nullptr;
    const char* launcher = nullptr;
    LaunchProtocol protocol = LaunchProtocol::none;
};

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

int number_in_environment(const char* name) {
    const char* const text = std::getenv(name);
    return text != nullptr ? std::atoi(text) : 0;
}

// The MPIs come first: their launchers start helpers with srun, whose variables the ranks inherit.
Launch find_launch() {
    const auto counted_by = [](const char* counter, const char* task, const char* launcher, LaunchProtocol protocol) {
        return Launch{std::max(1, number_in_environment(counter)), number_in_environment(task), counter, launcher,
                      protocol};
    };
    if (is_set("OMPI_COMM_WORLD_SIZE")) {
        return counted_by("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "Open MPI's launcher", LaunchProtocol::pmix);
    }
    if (is_set("PMI_SIZE")) {
        return is_set("MPI_LOCALNRANKS") ? counted_by("PMI_SIZE", "PMI_RANK", "MPICH's launcher", LaunchProtocol::hydra)
                                         : counted_by("PMI_SIZE", "PMI_RANK", "a PMI launcher", LaunchProtocol::pmi);
    }
    const bool has_pmix = is_set("PMIX_RANK");
    // A batch script has SLURM_NTASKS and SLURM_PROCID too, but is no step. The shell of srun --pty is the only task
    // of its step that a person types into.
    if (is_set("SLURM_STEP_NUM_TASKS") && (has_pmix || !is_set("SLURM_PTY_PORT"))) {
        return counted_by("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "srun",
                          has_pmix ? LaunchProtocol::pmix : LaunchProtocol::none);
    }
    return has_pmix ? Launch{2, number_in_environment("PMIX_RANK"), nullptr, "a PMIx launcher", LaunchProtocol::pmix}
                    : Launch{};
}

std::string error_of(const Launch& launch) {
    const std::string mpi = mpi_version();
    const std::string tasks =
        launch.counter != nullptr ? fmt::format("{} tasks ({})", launch.tasks, launch.counter) : "several tasks";
    const std::string start = fmt::format("{} started {}", launch.launcher, tasks);
    if (mpi.empty()) {
        return start +
               ", and this build has no MPI, so it cannot run on several ranks. Start it without a launcher, or build "
               "it with scripts/setup";
    }
    return fmt::format(
        "{} that this build's MPI ({}) cannot join, so each would run the whole case. Start it with the mpiexec of "
        "that "
        "MPI, with an srun --mpi=TYPE that it supports, or as one task",
        start, mpi);
}

// One of a launcher's tasks that know nothing of each other.
class LoneTask final : public Communicator {
public:
    LoneTask(const Launch& launch, int speaker) : speaks_(launch.task == speaker) { launch_error = error_of(launch); }

    int conclude(int code, const std::string& error) override {
        if (speaks_ || error.empty()) {
            return Communicator::conclude(code, error);
        }
        // A launcher may kill all tasks once one has failed, and the one that speaks must get there first.
        std::this_thread::sleep_for(std::chrono::seconds(1));
        return code;
    }

private:
    bool speaks_;
};

}  // namespace

int launched_ranks() { return find_launch().tasks; }

bool has_launcher() { return find_launch().launcher != nullptr; }

std::unique_ptr<Communicator> join_launched_ranks() {
    const Launch launch = find_launch();
    if (launch.tasks == 1) {
        return nullptr;
    }
    if (!mpi_may_speak(launch.protocol)) {
        return std::make_unique<LoneTask>(launch, 0);
    }
    // Under a launcher that it does not know, an MPI may make each task a world of its own. Without a count, the first
    // task cannot tell that from a launch of one, so the second reports it.
    std::unique_ptr<Communicator> communicator = start_mpi();
    const int speaker = launch.counter != nullptr ? 0 : 1;
    if (communicator->size > 1 || launch.task < speaker) {
        return communicator;
    }
    communicator->conclude(0, "");
    return std::make_unique<LoneTask>(launch, speaker);
}

}  // namespace fluxmarch
