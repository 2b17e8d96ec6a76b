// What a sweep has found.
#pragma once

#include "host/march/march.hpp"
#include "host/report/frame_store.hpp"
#include "host/report/report.hpp"
#include "host/studies/sweep_plan.hpp"

namespace fluxmarch {

struct SweptRun {
    // As in combinations_of.
    std::vector<std::size_t> choices;
    // Why it was refused at set-up, or did not reach its end.
    std::string failure{};
    // Empty if it was refused. The result then means nothing.
    std::string json{};
    // Without its history.
    MarchResult result{};
    Index cell_updates = 0;
    // Whether its steps were above the stability limit.
    bool is_unstable = false;
    Names fields{};
    // What the total of each is called.
    Names totals{};
    // In 1-D, each field at the end.
    std::vector<SampledField> profiles{};

    bool is_refused() const { return json.empty(); }
    bool is_done() const { return !is_refused() && result.status == Status::done; }
    bool has_diverged() const { return !is_refused() && result.status == Status::diverged; }
    // Its place among the fields.
    std::optional<std::size_t> find(const std::string& field) const {
        const auto found = std::find(fields.begin(), fields.end(), field);
        return found != fields.end() ? std::optional<std::size_t>(found - fields.begin()) : std::nullopt;
    }

    // As in the table.
    std::string verdict() const;
};

struct Sweep {
    std::vector<Variation> variations;
    // It has the case of the first run.
    Report heading{};
    Engine engine{};
    std::vector<SweptRun> runs{};
    // A run that diverges or does not converge is a result. Bad input and a signal are not.
    Status status = Status::done;

    // As "upwind, 0.5", or with their keys. One variation may be left out.
    std::string label_of(const SweptRun& run, bool has_keys, std::optional<std::size_t> left_out = std::nullopt) const;
    // Of all runs, each once.
    Names fields() const;
};

Report report_of(const Sweep& sweep);
void add_sweep_figures(const Sweep& sweep, Report& report);

}  // namespace fluxmarch
