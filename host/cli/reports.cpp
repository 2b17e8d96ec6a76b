#include "host/cli/reports.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace fluxmarch {
namespace {

// Each column is as wide as its widest cell. `alignments` has a < or a > for each.
std::string table_text(const std::vector<Names>& rows, const std::string& alignments) {
    std::vector<std::size_t> widths(alignments.size());
    for (const Names& row : rows) {
        std::transform(row.begin(), row.end(), widths.begin(), widths.begin(),
                       [](const std::string& cell, std::size_t width) { return std::max(cell.size(), width); });
    }
    std::string text;
    for (const Names& row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += "  " + (alignments[column] == '<' ? row[column] + padding : padding + row[column]);
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string labelled(const std::string& label, const std::string& text) {
    return fmt::format("  {:<10}{}\n", label, text);
}

std::string field_text(const std::string& name, const FieldResult& field) {
    const FieldStatistics& statistics = field.statistics;
    std::string text =
        labelled(name, fmt::format("min {:.6g}, max {:.6g}, total {:.6g}, balance error {:.2g}", statistics.min,
                                   statistics.max, statistics.total, field.balance_error));
    if (const std::optional<ErrorNorms>& errors = field.errors) {
        text +=
            labelled("error", fmt::format("L1 {:.3e}, L2 {:.3e}, Linf {:.3e}", errors->l1, errors->l2, errors->linf));
    }
    return text;
}

bool may_have_blind_inlet(const Case& description) {
    const auto gives_no_value = [](const BoundaryCondition& condition) {
        return condition.kind == BoundaryKind::outflow || condition.kind == BoundaryKind::neumann;
    };
    return description.equation.convects() &&
           std::any_of(description.boundaries.begin(), description.boundaries.end(), gives_no_value);
}

std::string progress_text(const Case& description, const MarchResult& result) {
    const std::string steps = counted(static_cast<double>(result.clock.steps), "step");
    if (description.steady) {
        const double residual = result.history.back().residual;
        const bool is_done = result.status == Status::done || result.status == Status::mismatch;
        return labelled(is_done ? "converged" : "stopped",
                        fmt::format("after {}, with the residual at {:.2g} of its first value{}", steps, residual,
                                    is_done && residual > description.steady->tolerance ? ", which is round-off" : ""));
    }
    const bool is_legendre = description.time.integrator == IntegratorKind::rkl2;
    return labelled(
        result.status == Status::diverged ? "last good" : "marched",
        fmt::format("{}{} to t = {:g}, with dt up to {:.4g} and cfl up to {:.4g}", steps,
                    is_legendre ? " (" + counted(static_cast<double>(result.clock.evaluations), "stage") + ")" : "",
                    result.clock.time(), result.clock.largest.dt, result.clock.largest.cfl));
}

std::string steady_failure_text(const Case& description, const MarchResult& result) {
    const std::vector<Sample>& history = result.history;
    const std::size_t shown = std::min<std::size_t>(history.size(), 8);
    std::vector<Names> rows{{"step", "residual"}};
    for (std::size_t row = 0; row < shown; ++row) {
        const Sample& sample = history[row * (history.size() - 1) / std::max<std::size_t>(shown - 1, 1)];
        rows.push_back({std::to_string(sample.step), fmt::format("{:.3g}", sample.residual)});
    }
    std::string cure = "Check that the case has a steady state, or try another scheme or steady.method";
    if (result.clock.steps == description.time.max_steps) {
        cure = "Raise that, or steady.tolerance";
    } else if (description.is_solved_directly() && description.equation.convects()) {
        cure = "Deferred corrections may not settle where little diffuses: try steady.method = \"march\"";
    } else if (uses_slopes(description.scheme) || description.scheme.convection == ConvectionKind::weno5) {
        cure =
            "A limiter can keep a field flickering: try a smoother one or a linear scheme, or raise steady.tolerance";
    }
    std::string table = table_text(rows, ">>");
    table.pop_back();
    return fmt::format("the case did not converge: {}. {}\n{}", result.obstacle, cure, table);
}

std::string overtaking_text(const Comparison& comparison) {
    const auto& runs = comparison.runs;
    const auto is_gpu = [](const ComparedRun& run) { return run.engine.kind == BackendKind::cuda; };
    if (std::none_of(runs.begin(), runs.end(), is_gpu) || runs.front().cells == runs.back().cells) {
        return "";
    }
    const std::optional<Index> cells = gpu_overtakes_at(comparison);
    return cells ? fmt::format("  The GPU is the fastest from {} on.\n", counted(static_cast<double>(*cells), "cell"))
                 : "  The GPU does not overtake the CPU at these sizes.\n";
}

}  // namespace

std::string heading_text(const Case& description) {
    const Equation& equation = description.equation;
    std::string law = equation_names[static_cast<std::size_t>(equation.kind)];
    if (equation.kind != EquationKind::diffusion) {
        law += (equation.diffuses() ? " with diffusion, " : ", ") + description.scheme_name;
    }
    std::string method = integrator_of(description.time.integrator).name;
    if (description.steady) {
        method = description.is_solved_directly() ? "steady by direct solves" : "steady by a march with " + method;
    }
    law += description.diffusion_name.empty() ? "" : ", " + description.diffusion_name + " diffusion";
    return description.title + "\n" +
           labelled("case", fmt::format("{}, {}, {} cells", law, method, description.cells_text()));
}

std::string engine_text(const Engine& engine) {
    const std::string hardware = engine.gpu_name.empty() ? counted(engine.threads, "thread") : engine.gpu_name;
    return labelled("back end",
                    fmt::format("{}, {}, {} precision", name_of(engine.kind), hardware, name_of(engine.precision))) +
           (engine.fallback_reason.empty() ? "" : labelled("no GPU", engine.fallback_reason));
}

std::string run_text(const Case& description, const RunReport& report, const std::filesystem::path& folder) {
    const MarchResult& result = report.result;
    std::string text = progress_text(description, result);
    for (std::size_t field = 0; field < result.fields.size(); ++field) {
        text += field_text(description.fields[field], result.fields[field]);
    }
    text += labelled("speed", fmt::format("{} cell updates/s; set-up {}, march {}, output {}",
                                          rate_text(cell_updates_per_second(description, result)),
                                          seconds_text(report.setup_seconds), seconds_text(result.march_seconds),
                                          seconds_text(result.output_seconds)));
    if (report.difference && report.difference->is_within_tolerance()) {
        text += labelled("verified", fmt::format("within {:.2g} of the reference solver (tolerance {:g})",
                                                 report.difference->relative, report.difference->tolerance));
    }
    return text +
           labelled("results", folder.string() + (description.output.vtk ? " (open solution.pvd in ParaView)" : ""));
}

std::string comparison_text(const Comparison& comparison) {
    std::vector<Names> rows{{"cells", "back end", "threads", "precision", "updates/s", "speed-up", "set-up", "transfer",
                             "difference", "at"}};
    for (const ComparedRun& run : comparison.runs) {
        const bool is_reference = run.engine.kind == BackendKind::reference;
        const Difference& difference = run.difference;
        rows.push_back({is_reference ? run.cells_text : "", name_of(run.engine.kind),
                        run.engine.kind == BackendKind::cuda ? "GPU" : std::to_string(run.engine.threads),
                        name_of(run.engine.precision), rate_text(run.rate), fmt::format("{:.1f}", run.speed_up),
                        seconds_text(run.setup_seconds), seconds_text(run.transfer_seconds),
                        is_reference ? "" : fmt::format("{:.2g}", difference.relative),
                        difference.relative > 0 ? point_text(difference.place, run.dimension) : ""});
    }
    std::string text = "\n" + table_text(rows, "<<><>>>>><") + "\n";
    for (const SkippedBackend& skipped : comparison.skipped) {
        text += fmt::format("  Skipped {}: {}.\n", name_of(skipped.kind), skipped.reason);
    }
    text += overtaking_text(comparison);
    if (comparison.status == Status::done) {
        text += fmt::format("  All agree with the reference solver to {:g}.\n",
                            comparison.runs.back().difference.tolerance);
    }
    return text;
}

std::string bench_text(const BenchReport& report) {
    std::vector<Names> rows{{"benchmark", "cells", "steps", "updates/s", "of the roof"}};
    for (const Benchmark& benchmark : report.benchmarks) {
        rows.push_back({benchmark.name, benchmark.cells_text, std::to_string(benchmark.steps),
                        rate_text(benchmark.rate), fmt::format("{:.3f}", benchmark.rate / report.roof)});
    }
    return "Benchmarks\n" + engine_text(report.engine) +
           labelled("roof", rate_text(report.roof) + " cells/s in a scaled copy, b = c * a") + "\n" +
           table_text(rows, "<<>>>");
}

std::string mesh_text(const MeshReport& report) {
    const Box& bounds = report.bounds;
    const auto number = [](Index count) { return static_cast<double>(count); };
    Names shapes;
    for (const auto& [name, count] : report.shapes) {
        const bool ends_in_on = name.substr(name.size() - 2) == "on";
        shapes.push_back(fmt::format(
            "{} {}", count, count == 1 ? name : (ends_in_on ? name.substr(0, name.size() - 2) + "a" : name + "s")));
    }
    std::string text =
        report.source + "\n" +
        labelled("cells", fmt::format("{} in {}-D, with {} faces and {} vertices", list_of(shapes, "and"),
                                      bounds.dimension, report.faces, report.vertices)) +
        labelled("extent", fmt::format("from {} to {}", point_text(bounds.lower, bounds.dimension),
                                       point_text(bounds.upper, bounds.dimension))) +
        labelled("measure", fmt::format("{:.12g}, in cells from {:.3g} to {:.3g}", report.measure, report.smallest_cell,
                                        report.largest_cell)) +
        labelled("quality", fmt::format("non-orthogonality {:.1f} degrees on average, and {:.1f} at most{}",
                                        report.mean_non_orthogonality, report.max_non_orthogonality,
                                        report.max_non_orthogonality > 0.05
                                            ? ", at " + point_text(report.worst_face, bounds.dimension)
                                            : ""));
    for (const auto& [name, faces] : report.boundaries) {
        text += labelled("boundary", fmt::format("{}: {}", name, counted(number(faces), "face")));
    }
    if (report.unnamed_faces > 0) {
        text += labelled("boundary", counted(number(report.unnamed_faces), "face") +
                                         " in no group, for [boundary.default] or where");
    }
    for (const std::string& name : report.inner_groups) {
        text += labelled("inside", name + ": not on the boundary, so it takes no condition");
    }
    return text + (report.has_periodic_links
                       ? labelled("periodic", "the file links sides, which are joined where a case says periodic")
                       : "");
}

std::string info_text(const Info& info) {
    std::vector<Names> rows;
    for (const BackendInfo& backend : info.backends) {
        const bool works = backend.reason.empty();
        rows.push_back(
            {name_of(backend.kind), works ? "available" : "not available", works ? backend.details : backend.reason});
    }
    return fmt::format("fluxmarch {}{}\n", info.version, info.kokkos.empty() ? "" : ", on Kokkos " + info.kokkos) +
           table_text(rows, "<<<");
}

std::string cases_text(const std::vector<Case>& cases) {
    std::vector<Names> rows;
    rows.reserve(cases.size());
    for (const Case& description : cases) {
        rows.push_back({description.name, description.cells_text(), description.title});
    }
    return table_text(rows, "<<<") +
           "\n`fluxmarch run NAME` runs one. `fluxmarch cases NAME > my-case.toml` copies one to start from.\n";
}

std::string failure_text(const Case& description, const MarchResult& result) {
    if (!result.obstacle.empty()) {
        return steady_failure_text(description, result);
    }
    if (const std::optional<Divergence>& divergence = result.divergence) {
        return fmt::format(
            "the run diverged at step {}, t = {:g}: {} at {}. Try a smaller time.cfl or time.dt, or a scheme "
            "with a limiter{}",
            divergence->step, divergence->time, divergence->cause,
            point_text(divergence->place, description.box.dimension),
            may_have_blind_inlet(description)
                ? ". If the flow enters through an outflow or neumann boundary, give it a value of q there"
                : "");
    }
    const std::string moment = fmt::format("step {}, t = {:g}", result.clock.steps, result.clock.time());
    return result.status == Status::interrupted
               ? "the run was stopped at " + moment
               : fmt::format("the run reached max_steps at {}, before its end. Raise time.max_steps", moment);
}

std::string mismatch_text(const Engine& engine, const Difference& difference, int dimension) {
    if (std::isinf(difference.relative)) {
        return fmt::format("only one of {} and the reference solver reached the end", name_of(engine.kind));
    }
    return fmt::format("{} differs from the reference solver by {:.3g} in {} at {}, and the tolerance is {:g}",
                       name_of(engine.kind), difference.relative, difference.field,
                       point_text(difference.place, dimension), difference.tolerance);
}

}  // namespace fluxmarch
