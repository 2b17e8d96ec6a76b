#include "host/run/open_run.hpp"

#include <fmt/format.h>

#include "host/case/bad_value.hpp"
#include "host/input/load.hpp"
#include "host/input/overrides.hpp"
#include "host/output/json.hpp"
#include "host/problem/field_blocks.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

void remove_key(Value* table, const std::string& key) {
    if (table != nullptr) {
        table->items.erase(std::remove_if(table->items.begin(), table->items.end(),
                                          [&](const Value& entry) { return entry.name == key; }),
                           table->items.end());
    }
}

// They are those of case.toml, and not of the file that they name.
void forget_lines(Value& value) {
    value.origin.line = 0;
    std::for_each(value.items.begin(), value.items.end(), forget_lines);
}

}  // namespace

OpenRun::OpenRun(std::shared_ptr<const Case> description, BackendRequest backend, Warnings warnings,
                 std::filesystem::path folder)
    : backend_(std::move(backend)), warnings_(std::move(warnings)), folder_(std::move(folder)) {
    if (description->steady) {
        throw InputError(
            description->steady->origin,
            "a steady case has no time to advance in. Run it whole, or give it [time] in place of [steady]");
    }
    observer_.wants_boundary_rates = true;
    observer_.reads_history = description->output.writes_fields();
    stage_ = set_stage(std::move(description));
    if (!folder_.empty()) {
        // It refuses a folder with the user's files or an unfinished run, and clears one of old results.
        const Recorder recorder(folder_, stage_->simulation, Start::anew, warnings_);
    }
    stage_->loop.emplace(stage_->simulation, observer_, warnings_, nullptr);
}

std::unique_ptr<OpenRun::Stage> OpenRun::set_stage(std::shared_ptr<const Case> description) {
    const Case& own = *description;
    // NOLINTNEXTLINE(modernize-make-unique): that cannot make an aggregate.
    std::unique_ptr<Stage> stage(new Stage{std::move(description), set_up(own, backend_, warnings_)});
    stage->outcome = outcome_before_march(stage->simulation);
    return stage;
}

std::shared_ptr<const Case> OpenRun::case_from(Value settings) const {
    Warnings repeated;
    forget_lines(settings);
    try {
        Case changed = read_case(description()->name, std::move(settings), {}, repeated, sorter_for(backend_));
        changed.time.step_origin = description()->time.step_origin;
        return std::make_shared<const Case>(std::move(changed));
    } catch (const InputError& error) {
        // Its place would be one in a text that the user never wrote.
        throw InputError(error.cause());
    }
}

void OpenRun::advance_to(double time, const Progress& progress) {
    if (!std::isfinite(time) || time < clock().time() * (1 - 1e-9)) {
        throw InputError(
            fmt::format("the run is at t = {:g}, and cannot advance to {:g}. Give a later time", clock().time(), time));
    }
    if (time > clock().time()) {
        advance({time}, progress);
    }
}

void OpenRun::advance_by(Index steps, const Progress& progress) {
    if (steps < 0 || steps > description()->time.max_steps) {
        throw InputError(fmt::format("the run cannot advance by {} steps. Give 0 to time.max_steps, which is {}", steps,
                                     description()->time.max_steps));
    }
    advance({HUGE_VAL, clock().steps + steps}, progress);
}

void OpenRun::advance(Pause pause, const Progress& progress) {
    if (!frames_) {
        write_results();
    }
    const Index first_step = clock().steps;
    bool goes_on = true;
    if (progress) {
        pause.goes_on = [&, first = clock(), goal = pause](const Clock& now) {
            const double share = std::isfinite(goal.time) ? (now.time() - first.time()) / (goal.time - first.time())
                                                          : static_cast<double>(now.steps - first.steps) /
                                                                static_cast<double>(goal.step - first.steps);
            return goes_on = progress(name_of(stage_->simulation.engine.kind), *description(), now, share);
        };
    }
    const auto is_there = [&] {
        return stage_->loop->has_come_to(pause) || clock().time() * (1 + 1e-14) >= pause.time;
    };
    while (goes_on && stage_->loop->status() == Status::done && !is_there()) {
        // No step is cut short at an end that the run is to pass.
        const TimeSettings& time = description()->time;
        const bool passes_end = time.end && (std::isfinite(pause.time) ? pause.time > *time.end * (1 + 1e-14)
                                                                       : stage_->loop->is_finished());
        if (passes_end || (time.steps && (std::isfinite(pause.time) || pause.step > *time.steps))) {
            lengthen(pause);
        }
        stage_->loop->advance_to(pause);
    }
    if (clock().steps != first_step) {
        write_results();
    }
    if (stage_->loop->status() != Status::done) {
        stage_->outcome.result = stage_->loop->conclude();
        refuse_failure(*description(), stage_->outcome);
    }
}

// As a restart with a later end does, so that the case is checked for all of its new length.
void OpenRun::lengthen(const Pause& pause) {
    const Case& old = *description();
    const auto case_with = [&](const std::string& length) {
        Value settings = *old.settings;
        remove_key(settings.find("time"), "end");
        remove_key(settings.find("time"), "steps");
        // Another run tells only of the end that it had.
        remove_key(settings.find("exact"), "file");
        apply_override(settings, length);
        return case_from(std::move(settings));
    };
    const bool is_timed = std::isfinite(pause.time);
    const std::string least =
        is_timed ? fmt::format("time.end={}", pause.time) : fmt::format("time.steps={}", pause.step);
    std::unique_ptr<Stage> stage;
    try {
        // Doubling keeps a loop of short advances from setting the case up at each. Data may not reach so far.
        stage = set_stage(case_with(is_timed ? fmt::format("time.end={}", std::max(pause.time, 2 * clock().time()))
                                             : fmt::format("time.steps={}", std::max(pause.step, 2 * clock().steps))));
    } catch (const InputError&) {
        stage = set_stage(case_with(least));
    }
    Restart restart{stage_->loop->archive(), {}, true, true};
    restart.archive.is_loading = true;
    restart.load_state = [&] {
        for_each_block(old.cell_count(), [&](Index first, Index count) {
            List<double> values = List<double>::filled(count);
            for (int field = 0; field < static_cast<int>(old.fields.size()); ++field) {
                stage_->simulation.marcher->read_state(field, first, count, values.data());
                stage->simulation.marcher->write_state(field, first, count, values.data());
            }
        });
    };
    stage->loop.emplace(stage->simulation, observer_, warnings_, &restart);
    stage_ = std::move(stage);
}

void OpenRun::write_results() {
    if (folder_.empty()) {
        return;
    }
    ResultFolder folder(folder_, stage_->simulation, warnings_);
    if (std::optional<Archive> earlier = frames_) {
        earlier->is_loading = true;
        folder.keep(*earlier);
    }
    folder.refuse_to_replace();
    folder.begin();
    folder.write_frame(clock().time());
    folder.keep(frames_.emplace());
    stage_->outcome.result = stage_->loop->conclude();
    folder.write_end(stage_->outcome.result);
    folder.write_summary(summary_json(*description(), stage_->outcome, warnings_));
}

std::size_t OpenRun::field_named(const std::string& name) const {
    return choice_named<std::size_t>("the field asked for", name, description()->fields);
}

std::vector<double> OpenRun::field(std::size_t number) const {
    return read_cells(*stage_->simulation.marcher, number, 0, description()->cell_count());
}

void OpenRun::replace_field(std::size_t number, GivenArray values) {
    const Case& own = *description();
    const Origin origin{"the array for " + own.fields[number], 0, ""};
    refuse_other_shape(values, own, origin);
    refuse_bad_numbers(values, origin);
    const Sign sign = own.equation.info.fields[number].sign;
    const bool is_single = stage_->simulation.engine.precision == Precision::single_precision;
    for (const double value : values.values) {
        if (!has_sign(value, sign)) {
            throw InputError(origin, "it " + complaint_about(true, sign));
        }
        if (is_single && std::abs(value) > std::numeric_limits<float>::max()) {
            throw InputError(origin, fmt::format("{:g} is beyond single precision. Use double, or other units", value));
        }
    }
    if (clock().steps == 0) {
        std::vector<std::vector<double>> fields = fields_of(stage_->simulation);
        fields[number] = std::move(values.values);
        start_from(std::move(fields));
        return;
    }

    stage_->loop->replace_fields(
        [&] { stage_->simulation.marcher->write(static_cast<int>(number), values.values.data()); });
}

// Much of the set-up depends on the initial values, such as the range over which a custom flux is examined.
void OpenRun::start_from(std::vector<std::vector<double>> fields) {
    const Case& old = *description();
    Value settings = *old.settings;
    remove_key(&settings, "initial");
    if (Value* const regions = settings.find("region")) {
        for (Value& region : regions->items) {
            remove_key(&region, "initial");
        }
    }
    GivenArrays arrays;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        const std::string name = "initial_" + old.fields[field];
        arrays[name] = std::make_shared<const GivenArray>(GivenArray{old.array_shape(), std::move(fields[field])});
        apply_override(settings, fmt::format("initial.{}={}", old.fields[field], name));
    }
    add_arrays(settings, arrays);
    std::unique_ptr<Stage> stage = set_stage(case_from(std::move(settings)));
    stage->loop.emplace(stage->simulation, observer_, warnings_, nullptr);
    stage_ = std::move(stage);
}

EndState OpenRun::state() {
    EndState end{description(), stage_->outcome, fields_of(stage_->simulation)};
    end.outcome.result = stage_->loop->conclude();
    end.outcome.json = summary_json(*end.description, end.outcome, warnings_);
    return end;
}

}  // namespace fluxmarch
