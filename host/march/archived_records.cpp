#include "host/march/archived_records.hpp"

namespace fluxmarch {
namespace {

void keep_rates(Archive& archive, const std::string& name, Rates& rates) {
    archive(name + "/total", rates.total);
    archive(name + "/convective", rates.convective);
    archive(name + "/diffusive", rates.diffusive);
    archive(name + "/cell_peclet", rates.cell_peclet);
}

}  // namespace

void keep(Archive& archive, const std::string& name, std::vector<FieldStatistics>& fields) {
    archive.list(name, fields, [&](FieldStatistics& field) {
        archive(name + "/min", field.min);
        archive(name + "/max", field.max);
        archive(name + "/total", field.total);
        archive(name + "/absolute_total", field.absolute_total);
    });
}

void keep(Archive& archive, Clock& clock) {
    archive("clock/steps", clock.steps);
    archive("clock/time", clock.elapsed);
    archive("clock/last_dt", clock.last_dt);
    archive("clock/largest_dt", clock.largest.dt);
    archive("clock/largest_cfl", clock.largest.cfl);
    archive("clock/largest_courant", clock.largest.courant);
    archive("clock/largest_diffusion_number", clock.largest.diffusion_number);
    archive("clock/evaluations", clock.evaluations);
    archive.optional("clock/held_rates", clock.held_rates,
                     [&](Rates& rates) { keep_rates(archive, "clock/held_rates", rates); });
}

void keep(Archive& archive, Recollection& recollection) {
    keep_rates(archive, "rates", recollection.rates);
    archive("rates/forward", recollection.forward_rate);
    archive("rates/backward", recollection.backward_rate);
    archive("march/flushes_subnormals", recollection.flushes_subnormals);
}

}  // namespace fluxmarch
