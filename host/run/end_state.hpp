// What a run leaves to a program that has called it.
#pragma once

#include "host/run/run.hpp"

namespace fluxmarch {

// A march that did not reach its end, with the program's message.
class MarchError : public std::runtime_error {
public:
    MarchError(Status its_status, const std::string& message) : std::runtime_error(message), status(its_status) {}

    Status status;
};

struct EndState {
    std::shared_ptr<const Case> description;
    RunOutcome outcome{};
    // In the order of final.csv.
    std::vector<std::vector<double>> fields{};
};

// With an empty folder it writes nothing. Throws InputError, FileError and MarchError.
EndState run_to_end(std::shared_ptr<const Case> description, RunRequest request, Warnings& warnings);

// The fields in the checkpoint of a folder of results.
EndState stored_state(std::shared_ptr<const Case> description, const std::filesystem::path& folder,
                      const BackendRequest& backend, Warnings& warnings);

std::vector<std::vector<double>> fields_of(const Simulation& simulation);
// Throws InputError or MarchError unless the march is done.
void refuse_failure(const Case& description, const RunOutcome& outcome);

}  // namespace fluxmarch
