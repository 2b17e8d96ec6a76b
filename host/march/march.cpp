#include "host/march/march.hpp"

#include "host/march/steady_solve.hpp"
#include "host/march/time_loop.hpp"

namespace fluxmarch {

MarchResult march(Simulation& simulation, const MarchObserver& observer, Warnings& warnings, Restart* restart) {
    if (!simulation.description.steady) {
        TimeLoop loop(simulation, observer, warnings, restart);
        loop.advance_to();
        return loop.conclude();
    }
    FluxWatch fluxes(simulation.description, *simulation.marcher);
    MarchResult result = solve_steady(simulation, observer, warnings, restart);
    if (result.status != Status::interrupted && result.status != Status::bad_formula) {
        if (const FluxWatch::Complaint complaint = result.status == Status::done
                                                       ? fluxes.review(*simulation.marcher, {}, 0, 0, true)
                                                       : fluxes.blame_values(*simulation.marcher, 0)) {
            result.obstacle = *complaint;
            result.status = Status::bad_formula;
            result.divergence.reset();
        }
    }
    if (result.status == Status::done) {
        std::vector<FieldStatistics> fields;
        std::transform(result.fields.begin(), result.fields.end(), std::back_inserter(fields),
                       std::mem_fn(&FieldResult::statistics));
        CoefficientWatch(simulation.description).review(*simulation.marcher, fields, 0, 0, true, warnings);
    }
    return result;
}

double cell_updates_per_second(const Case& description, const MarchResult& result) {
    const auto updates = static_cast<double>(result.clock.cell_updates(description));
    return updates > 0 ? updates / result.march_seconds : 0;
}

}  // namespace fluxmarch
