#include "host/report/report.hpp"

#include <fmt/format.h>

namespace fluxmarch {

Summary heading_of(const Case& description) {
    const Equation& equation = description.equation;
    std::string law = equation.info.name;
    if (equation.info.convects) {
        law += (equation.diffuses() ? " with diffusion, " : ", ") + description.scheme_name;
    }
    std::string method = integrator_of(description.time.integrator).name;
    if (description.steady) {
        method = description.is_solved_directly() ? "steady by direct solves" : "steady by a march with " + method;
    }
    law += description.diffusion_name.empty() ? "" : ", " + description.diffusion_name + " diffusion";
    law += is_one_step(description.scheme.convection) ? "" : ", " + method;
    Summary summary{description.title};
    summary.fact("case", fmt::format("{}, {} cells", law, description.cells_text()));
    return summary;
}

Summary summary_of(const Engine& engine) {
    const std::string hardware = engine.gpu_name.empty() ? counted(engine.threads, "thread") : engine.gpu_name;
    Summary summary;
    summary.fact("back end", fmt::format("{}, {}{}, {} precision", name_of(engine.kind), hardware,
                                         engine.ranks > 1 ? fmt::format(" on each of {} ranks", engine.ranks) : "",
                                         name_of(engine.precision)));
    if (!engine.fallback_reason.empty()) {
        summary.fact("no GPU", engine.fallback_reason);
    }
    return summary;
}

Report report_on(const std::string& command, const Case& description) {
    Report report{command, heading_of(description)};
    report.case_text = description.text;
    report.has_png = description.output.png;
    return report;
}

std::string exact_text(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

}  // namespace fluxmarch
