#include "host/report/converge_report.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include <fmt/format.h>

#include "host/plot/chart.hpp"

namespace fluxmarch {
namespace {

std::string name_of(const Refinement& refinement) {
    return (refinement.field == "q" ? "" : refinement.field + " by ") + refinement.scheme;
}

std::string pairing_of(const Refinement& refinement) {
    return name_of(refinement) + (refinement.integrator.empty() ? "" : " with " + refinement.integrator);
}

void add_table(const Refinement& refinement, Summary& summary, Sheet& sheet) {
    std::vector<Names> rows{{pairing_of(refinement), "steps", "L1", "order", "L2", "order", "Linf", "order", "time"}};
    for (const Level& level : refinement.levels) {
        Names& row = rows.emplace_back(Names{level.cells_text + " cells", std::to_string(level.steps)});
        Names& line =
            sheet.rows.emplace_back(Names{refinement.scheme, refinement.integrator, std::to_string(level.cells),
                                          exact_text(level.width), row.back(), exact_text(level.seconds)});
        for (const auto norm : all_norms) {
            row.push_back(std::isnan(level.errors.*norm) ? "" : fmt::format("{:.3e}", level.errors.*norm));
            row.push_back(std::isnan(level.order.*norm) ? "" : fmt::format("{:.2f}", level.order.*norm));
            line.insert(line.end(), {exact_text(level.errors.*norm), exact_text(level.order.*norm)});
        }
        line.insert(line.end(), {refinement.field, exact_text(level.cell_updates)});
        row.push_back(seconds_text(level.seconds));
    }
    summary.table(rows, "<>>>>>>>>");
    for (const std::string& note : refinement.notes) {
        summary.say(note);
    }
}

std::vector<Pair> curve_of(const Refinement& refinement, double Level::*against, double ErrorNorms::*norm) {
    std::vector<Pair> points;
    for (const Level& level : refinement.levels) {
        points.push_back({level.*against, level.errors.*norm});
    }
    return points;
}

// For each whole order that was seen, a line just under the first curve that shows it.
void add_reference_slopes(const std::vector<Refinement>& refinements, Chart& chart) {
    std::set<long> drawn;
    int colour = 0;
    for (const Refinement& refinement : refinements) {
        const std::vector<Level>& levels = refinement.levels;
        const int own_colour = refinements.size() > 1 ? colour++ : guide_colour;
        if (levels.empty() || std::isnan(levels.back().order.l1) || std::isnan(levels.back().errors.l1)) {
            continue;
        }
        const long order = std::max(std::lround(levels.back().order.l1), 1L);
        if (drawn.insert(order).second) {
            const Pair fine{levels.back().width, 0.5 * levels.back().errors.l1};
            const double coarse = levels.front().width;
            chart.add(fmt::format("slope {}", order), Mark::dashes, own_colour).points = {
                fine, {coarse, fine.y * std::pow(coarse / fine.x, order)}};
        }
    }
}

void add_charts(const std::vector<Refinement>& refinements, const std::string& quantity, const std::string& suffix,
                Report& report) {
    const bool is_alone = refinements.size() == 1;
    Chart by_width{"Error against cell width", {"cell width", true}, {(is_alone ? "" : "L1 ") + quantity, true}};
    Chart by_time{"Error against run time", {"seconds of the march", true}, {"L1 " + quantity, true}};
    Chart by_updates{"Error against cell updates", {"cell updates", true}, {"L1 " + quantity, true}};
    // Shorter times are mostly noise.
    constexpr double least_seconds = 0.1;
    bool has_long_runs = true;
    for (const Refinement& refinement : refinements) {
        const auto colour = static_cast<int>(by_time.series.size());
        by_width.add(is_alone ? "L1" : name_of(refinement), Mark::line_with_dots, colour).points =
            curve_of(refinement, &Level::width, &ErrorNorms::l1);
        by_time.add(pairing_of(refinement), Mark::line_with_dots, colour).points =
            curve_of(refinement, &Level::seconds, &ErrorNorms::l1);
        by_updates.add(pairing_of(refinement), Mark::line_with_dots, colour).points =
            curve_of(refinement, &Level::cell_updates, &ErrorNorms::l1);
        has_long_runs =
            has_long_runs && !refinement.levels.empty() && refinement.levels.back().seconds >= least_seconds;
        if (is_alone) {
            by_width.add("L2", Mark::line_with_dots, 1).points = curve_of(refinement, &Level::width, &ErrorNorms::l2);
            by_width.add("Linf", Mark::line_with_dots, 2).points =
                curve_of(refinement, &Level::width, &ErrorNorms::linf);
        }
    }
    add_reference_slopes(refinements, by_width);
    report.add_figure("width" + suffix, picture_of(by_width));
    report.add_figure("updates" + suffix, picture_of(by_updates));
    if (has_long_runs) {
        report.add_figure("time" + suffix, picture_of(by_time));
    }
}

void add_figures(const Case& description, const Convergence& study, Report& report) {
    const std::string quantity = study.is_estimated ? "estimated error" : "error";
    if (study.refinements.size() < distinct_colours) {
        add_charts(study.refinements, quantity, "", report);
        return;
    }
    // The colours would repeat, so each field gets charts of its own.
    for (const std::string& field : description.fields) {
        std::vector<Refinement> own;
        std::copy_if(study.refinements.begin(), study.refinements.end(), std::back_inserter(own),
                     [&](const Refinement& refinement) { return refinement.field == field; });
        if (!own.empty()) {
            add_charts(own, quantity, report.figures.empty() ? "" : "-" + field, report);
        }
    }
}

}  // namespace

Report report_of(const Case& description, const Convergence& study) {
    Report report = report_on("converge", description);
    report.summary.append(summary_of(study.engine));
    report.summary.fact(
        "errors", study.is_estimated ? "Richardson's estimate from successive levels, as the case has no exact solution"
                                     : "against the exact solution");
    Sheet sheet{"converge",
                {{"scheme", "integrator", "cells", "width", "steps", "seconds", "l1", "order_l1", "l2", "order_l2",
                  "linf", "order_linf", "field", "cell_updates"}}};
    for (const Refinement& refinement : study.refinements) {
        add_table(refinement, report.summary, sheet);
    }
    report.sheets.push_back(sheet);
    report.failures = study.failures;
    add_figures(description, study, report);
    return report;
}

}  // namespace fluxmarch
