#include "host/run/end_state.hpp"

#include "host/checkpoint/checkpoints.hpp"
#include "host/march/failure.hpp"
#include "host/problem/field_blocks.hpp"

namespace fluxmarch {
namespace {

double bytes_of_fields(const Case& description) {
    return sizeof(double) * static_cast<double>(description.cell_count()) *
           static_cast<double>(description.fields.size());
}

}  // namespace

std::vector<std::vector<double>> fields_of(const Simulation& simulation) {
    std::vector<std::vector<double>> fields;
    for (std::size_t field = 0; field < simulation.description.fields.size(); ++field) {
        fields.push_back(read_cells(*simulation.marcher, field, 0, simulation.description.cell_count()));
    }
    return fields;
}

void refuse_failure(const Case& description, const RunOutcome& outcome) {
    const MarchResult& result = outcome.result;
    if (result.status == Status::bad_formula) {
        throw InputError(result.obstacle);
    }
    if (result.status == Status::mismatch) {
        throw MarchError(result.status, mismatch_text(outcome.engine, *outcome.difference, description.box.dimension));
    }
    if (result.status != Status::done) {
        throw MarchError(result.status, failure_text(description, result));
    }
}

EndState run_to_end(std::shared_ptr<const Case> description, RunRequest request, Warnings& warnings) {
    EndState end{std::move(description)};
    request.bytes_of_end = bytes_of_fields(*end.description);
    request.take_end = [&](const Simulation& simulation, const MarchResult& /*result*/) {
        end.fields = fields_of(simulation);
    };
    end.outcome = (request.folder.empty() ? run_in_memory : run_case)(*end.description, request, warnings);
    refuse_failure(*end.description, end.outcome);
    return end;
}

EndState stored_state(std::shared_ptr<const Case> description, const std::filesystem::path& folder,
                      const BackendRequest& backend, Warnings& warnings) {
    const Simulation simulation = set_up(*description, backend, warnings, bytes_of_fields(*description));
    Checkpoints checkpoints(folder, simulation);
    Restart restart = checkpoints.load(warnings);
    restart.load_state();
    simulation.marcher->resume(restart.archive.columns.at("clock/time").at(0), std::nullopt);
    return {description, {}, fields_of(simulation)};
}

}  // namespace fluxmarch
