#include "host/stepping/archived_records.hpp"

namespace fluxmarch {
namespace {

void keep_rates(Archive& archive, const std::string& name, Rates& rates) {
    archive(name + "/total", rates.total);
    archive(name + "/convective", rates.convective);
    archive(name + "/diffusive", rates.diffusive);
    archive(name + "/cell_peclet", rates.cell_peclet);
    // Checkpoints that were written before there was hancock lack it.
    if (!archive.is_loading || archive.has(name + "/directional")) {
        archive(name + "/directional", rates.directional);
    }
}

void keep_step_control(Archive& archive, StepControlState& step_control) {
    const auto keep_ranges = [&](const std::string& name, std::vector<Interval>& ranges) {
        archive.list(name, ranges, [&](Interval& range) {
            archive(name + "/min", range.low);
            archive(name + "/max", range.high);
        });
    };
    keep_ranges("course/present", step_control.present);
    keep_ranges("course/seen", step_control.seen);
    archive("course/first_order_dt", step_control.first_order_dt);
    archive("course/higher_order_dt", step_control.higher_order_dt);
    archive("course/chord_stiffness", step_control.chord_stiffness);
    archive("course/activity", step_control.activity);
    archive("course/rough_steps", step_control.rough_steps);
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
    // The first checkpoints of format 1 lack these.
    if (!archive.is_loading || archive.has("clock/raised_steps")) {
        archive("clock/raised_steps", clock.raised_steps);
        keep_step_control(archive, clock.step_control);
    }
    if (!archive.is_loading || archive.has("clock/extra_updates")) {
        archive("clock/extra_updates", clock.extra_updates);
    }
}

void keep(Archive& archive, RestartState& restart) {
    keep_rates(archive, "rates", restart.rates);
    archive("rates/forward", restart.forward_rate);
    archive("rates/backward", restart.backward_rate);
    archive("march/flushes_subnormals", restart.flushes_subnormals);
}

}  // namespace fluxmarch
