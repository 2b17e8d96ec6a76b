#include "host/report/run_report.hpp"

#include <fmt/format.h>

#include "host/march/failure.hpp"

namespace fluxmarch {
namespace {

std::string balance_text(const FieldResult& field) {
    return fmt::format("total {:.6g}, balance error {:.2g}", field.statistics.total, field.balance_error);
}

void add_field(const std::string& name, const FieldResult& field, bool is_conserved, Summary& summary) {
    summary.fact(name, fmt::format("min {:.6g}, max {:.6g}{}", field.statistics.min, field.statistics.max,
                                   is_conserved ? ", " + balance_text(field) : ""));
    if (const std::optional<ErrorNorms>& errors = field.errors) {
        summary.fact("error", fmt::format("L1 {:.3e}, L2 {:.3e}, Linf {:.3e}", errors->l1, errors->l2, errors->linf));
    }
}

void add_progress(const Case& description, const MarchResult& result, Summary& summary) {
    const std::string steps = counted(static_cast<double>(result.clock.steps), "step");
    if (description.steady) {
        const double residual = result.history.back().residual;
        const bool is_done = result.status == Status::done || result.status == Status::mismatch;
        summary.fact(is_done ? "converged" : "stopped",
                     fmt::format("after {}, with the residual at {:.2g} of its first value{}", steps, residual,
                                 is_done && residual > description.steady->tolerance ? ", which is round-off" : ""));
        return;
    }
    const bool is_legendre = description.time.integrator == IntegratorKind::rkl2;
    summary.fact(
        result.status == Status::diverged || result.status == Status::bad_formula ? "last good" : "marched",
        fmt::format("{}{} to t = {:g}, with dt up to {:.4g} and cfl up to {:.4g}", steps,
                    is_legendre ? " (" + counted(static_cast<double>(result.clock.evaluations), "stage") + ")" : "",
                    result.clock.time(), result.clock.largest.dt, result.clock.largest.cfl));
    if (description.time.asks_for_local_steps && result.clock.steps > 0) {
        const auto finest = static_cast<double>(result.clock.evaluations);
        const double share = static_cast<double>(result.clock.cell_updates(description)) /
                             (finest * static_cast<double>(description.cell_count()));
        summary.fact("local", description.step_classes
                                  ? fmt::format("the finest cells took {}, and all cells on average {:.2g} of that",
                                                counted(finest, "step"), share)
                                  : "the cells' own steps differ too little to pay, so all took the same");
    }
    if (result.clock.raised_steps > 0) {
        summary.fact("accuracy", fmt::format("ssprk2 took {} in place of euler, to keep to time.tolerance",
                                             counted(static_cast<double>(result.clock.raised_steps), "step")));
    }
}

void add_boundary_table(const Case& description, const MarchResult& result, Summary& summary) {
    const std::vector<std::size_t> patches = description.open_boundaries();
    std::vector<Names> rows{{"out through", "of", "rate at the end", "total"}};
    const auto shown = [](double value) { return std::isnan(value) ? "" : fmt::format("{:.6g}", value); };
    for (std::size_t place = 0; place < patches.size(); ++place) {
        for (std::size_t field = 0; field < result.fields.size(); ++field) {
            const BoundaryFlow& flow = result.fields[field].boundaries[place];
            rows.push_back({description.boundaries[patches[place]].name, description.total_name(field),
                            shown(flow.rate), shown(description.steady ? NAN : flow.amount)});
        }
    }
    if (rows.size() > 1) {
        summary.table(rows, "<<>>");
    }
}

// A sentence more where the case itself may explain a small difference, or nothing.
std::string amplifier_of_round_off(const Case& description, const RunOutcome& run) {
    const std::string cure = " amplifies round-off, and may need a larger --tolerance";
    if (description.scheme.convection == ConvectionKind::weno5 && run.difference->relative < 1e-6) {
        return ". Beside a jump weno5" + cure;
    }
    const bool reacts = variables_of(description.equation.source_slopes).has(Op::q);
    return reacts && run.difference->relative < 1e-6 ? ". A source that is steep in q" + cure : "";
}

}  // namespace

Summary summary_of(const Case& description, const RunOutcome& run) {
    const MarchResult& result = run.result;
    Summary summary;
    if (run.restart_step) {
        summary.fact("restarted", fmt::format("from the checkpoint at step {}", *run.restart_step));
    }
    add_progress(description, result, summary);
    if (const std::optional<LimitingCell>& cell = run.limiting_cell) {
        const std::string place = point_text(cell->place, description.box.dimension);
        summary.fact("limit",
                     cell->share > 0.99
                         ? fmt::format("most cells need as short a step as that at {}", place)
                         : fmt::format("the cell at {} {} step, at {:.2g} of the median cell's", place,
                                       description.step_classes ? "has the shortest" : "sets the", cell->share));
    }
    for (std::size_t field = 0; field < result.fields.size(); ++field) {
        add_field(description.fields[field], result.fields[field], !description.equation.info.has_primitive_form,
                  summary);
    }
    for (std::size_t field = 0; field < result.fields.size() && description.equation.info.has_primitive_form; ++field) {
        summary.fact(description.total_name(field), balance_text(result.fields[field]));
    }
    summary.fact("speed",
                 fmt::format("{} cell updates/s; set-up {}, march {}, output {}",
                             rate_text(cell_updates_per_second(description, result)), seconds_text(run.setup_seconds),
                             seconds_text(result.march_seconds), seconds_text(result.output_seconds)));
    if (run.difference && run.difference->is_within_tolerance()) {
        summary.fact("verified", fmt::format("within {:.2g} of the reference solver (tolerance {:g})",
                                             run.difference->relative, run.difference->tolerance));
    }
    return summary;
}

Summary advice_of(const Names& faster_ways) {
    Summary summary;
    for (const std::string& way : faster_ways) {
        summary.fact("faster", way);
    }
    return summary;
}

std::string failure_of(const Case& description, const RunOutcome& run) {
    if (run.result.status == Status::mismatch) {
        return mismatch_text(run.engine, *run.difference, description.box.dimension) +
               amplifier_of_round_off(description, run);
    }
    const bool can_go_on = run.result.status == Status::interrupted && !description.is_solved_directly();
    return run.result.status == Status::done
               ? ""
               : failure_text(description, run.result) + (can_go_on ? ". Add --restart to go on" : "");
}

Report report_of(const Case& description, const RunOutcome& run, Report figures) {
    Report report = report_on("run", description);
    report.summary.append(summary_of(run.engine));
    report.summary.append(advice_of(run.faster_ways));
    report.summary.append(summary_of(description, run));
    report.summary.append(figures.summary);
    add_boundary_table(description, run.result, report.summary);
    if (run.result.status != Status::done) {
        report.failures.push_back(failure_of(description, run));
    }
    report.viewer = std::move(figures.viewer);
    report.has_page = description.output.report;
    report.figures = std::move(figures.figures);
    return report;
}

}  // namespace fluxmarch
