#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/report/sweep.hpp"

namespace fluxmarch {
namespace {

// One number that each run gives. It is NaN where a run has none.
struct SweepColumn {
    std::string name;
    std::function<double(const SweptRun&)> value;
    // Null if only the sheet has it.
    const char* format;
};

std::vector<SweepColumn> columns_of(const Sweep& sweep) {
    std::vector<SweepColumn> columns{
        {"steps", [](const SweptRun& run) { return static_cast<double>(run.result.clock.steps); }, "{}"},
        {"time", [](const SweptRun& run) { return run.result.clock.time(); }, "{:.4g}"},
        {"dt", [](const SweptRun& run) { return run.result.clock.largest.dt; }, nullptr},
        {"cfl", [](const SweptRun& run) { return run.result.clock.largest.cfl; }, "{:.4g}"},
        {"cell_updates", [](const SweptRun& run) { return static_cast<double>(run.cell_updates); }, nullptr},
        {"seconds", [](const SweptRun& run) { return run.result.march_seconds; }, nullptr}};
    const Names fields = sweep.fields();
    for (const std::string& name : fields) {
        const auto add = [&](const char* suffix, const char* format,
                             const std::function<double(const FieldResult&)>& value) {
            // More would make the table wider than a terminal.
            const bool is_shown = fields.size() <= 2 || name == fields.front();
            columns.push_back({name + suffix,
                               [=](const SweptRun& run) {
                                   const std::optional<std::size_t> place = run.find(name);
                                   return place ? value(run.result.fields[*place]) : NAN;
                               },
                               is_shown ? format : nullptr});
        };
        const auto error = [](double ErrorNorms::*norm) {
            return [=](const FieldResult& field) { return field.errors ? *field.errors.*norm : NAN; };
        };
        add("_min", "{:.5g}", [](const FieldResult& field) { return field.statistics.min; });
        add("_max", "{:.5g}", [](const FieldResult& field) { return field.statistics.max; });
        add("_total", nullptr, [](const FieldResult& field) { return field.statistics.total; });
        add("_l1", "{:.3e}", error(&ErrorNorms::l1));
        add("_l2", nullptr, error(&ErrorNorms::l2));
        add("_linf", nullptr, error(&ErrorNorms::linf));
    }
    const auto is_empty = [&](const SweepColumn& column) {
        return std::all_of(sweep.runs.begin(), sweep.runs.end(),
                           [&](const SweptRun& run) { return run.is_refused() || std::isnan(column.value(run)); });
    };
    columns.erase(std::remove_if(columns.begin(), columns.end(), is_empty), columns.end());
    return columns;
}

void add_runs(const Sweep& sweep, Report& report) {
    const std::vector<SweepColumn> columns = columns_of(sweep);
    Names header;
    for (const Variation& variation : sweep.variations) {
        header.push_back(variation.key);
    }
    header.emplace_back("status");
    std::vector<Names> rows{header};
    Sheet sheet{"sweep", {header}};
    sheet.rows.front().emplace_back("unstable");
    for (const SweepColumn& column : columns) {
        rows.front().insert(rows.front().end(), column.format != nullptr ? 1 : 0, column.name);
        sheet.rows.front().push_back(column.name);
    }
    for (const SweptRun& run : sweep.runs) {
        Names& row = rows.emplace_back();
        for (std::size_t key = 0; key < run.choices.size(); ++key) {
            row.push_back(sweep.variations[key].values[run.choices[key]]);
        }
        Names& line = sheet.rows.emplace_back(row);
        row.push_back(run.verdict());
        line.insert(line.end(),
                    {run.is_refused() ? "refused" : name_of(run.result.status), run.is_unstable ? "true" : "false"});
        for (const SweepColumn& column : columns) {
            const double value = run.is_refused() ? NAN : column.value(run);
            line.push_back(exact_text(value));
            if (column.format != nullptr) {
                row.push_back(std::isnan(value) ? "" : fmt::format(fmt::runtime(column.format), value));
            }
        }
    }
    report.summary.table(rows, std::string(header.size(), '<') + std::string(rows.front().size() - header.size(), '>'));
    report.sheets.push_back(sheet);
}

void add_verdict(const Sweep& sweep, const std::string& label, const std::function<bool(const SweptRun&)>& holds,
                 const std::string& meaning, Report& report) {
    constexpr std::size_t most_named = 8;
    Names labels;
    for (const SweptRun& run : sweep.runs) {
        labels.insert(labels.end(), holds(run) ? 1 : 0, sweep.label_of(run, labels.empty()));
    }
    if (const std::size_t count = labels.size(); count > 0) {
        labels.resize(std::min(count, most_named));
        report.summary.fact(label, fmt::format("{} {}: {}{}", counted(static_cast<double>(count), "run"), meaning,
                                               fmt::join(labels, sweep.variations.size() > 1 ? "; " : ", "),
                                               count > most_named ? " and more" : ""));
        report.leading_labels.push_back(label);
    }
}

}  // namespace

std::string SweptRun::verdict() const {
    return is_refused() ? "refused" : (is_done() && is_unstable ? "unstable" : name_of(result.status));
}

std::string Sweep::label_of(const SweptRun& run, bool has_keys, std::optional<std::size_t> left_out) const {
    Names parts;
    for (std::size_t key = 0; key < variations.size(); ++key) {
        if (key != left_out) {
            parts.push_back((has_keys ? variations[key].key + " = " : "") + variations[key].values[run.choices[key]]);
        }
    }
    return fmt::to_string(fmt::join(parts, ", "));
}

Names Sweep::fields() const {
    Names names;
    for (const SweptRun& run : runs) {
        std::copy_if(run.fields.begin(), run.fields.end(), std::back_inserter(names),
                     [&](const std::string& name) { return std::count(names.begin(), names.end(), name) == 0; });
    }
    return names;
}

Report report_of(const Sweep& sweep) {
    Report report = sweep.heading;
    report.summary.append(summary_of(sweep.engine));
    add_verdict(sweep, "unstable", std::mem_fn(&SweptRun::is_unstable), "above the stability limit", report);
    add_verdict(sweep, "diverged", std::mem_fn(&SweptRun::has_diverged), "blew up before the end", report);
    add_runs(sweep, report);
    for (const SweptRun& run : sweep.runs) {
        if (!run.failure.empty() && !run.has_diverged() && run.result.status != Status::not_converged) {
            report.failures.push_back(sweep.label_of(run, true) + ": " + run.failure);
        }
    }
    add_sweep_figures(sweep, report);
    return report;
}

}  // namespace fluxmarch
