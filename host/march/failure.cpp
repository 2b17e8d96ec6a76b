#include "host/march/failure.hpp"

#include <fmt/format.h>

#include "host/text/summary.hpp"

namespace fluxmarch {
namespace {

std::string cure_of_divergence(const Case& description) {
    const Equation& equation = description.equation;
    std::string cure = "Try a smaller time.cfl or time.dt, or " + equation.info.cure_of_divergence;
    if (!equation.info.has_primitive_form && equation.convects() && description.has_gradient_boundary()) {
        cure += ". If the flow enters through an outflow or neumann boundary, give it a value of " +
                list_of(description.fields, "and") + " there";
    }
    return cure;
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
    if (result.obstacle.find("from the answer") != std::string::npos) {
        cure = "A march cannot get there at this precision or contrast: try steady.method = \"direct\"";
    } else if (result.clock.steps >= description.time.max_steps) {
        cure = "Raise that, or steady.tolerance";
        cure += description.is_solved_directly() ? "" : ". With --restart it goes on from here";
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

}  // namespace

std::string failure_text(const Case& description, const MarchResult& result) {
    if (result.status == Status::bad_formula) {
        return result.obstacle;
    }
    if (!result.obstacle.empty()) {
        return steady_failure_text(description, result);
    }
    if (const std::optional<Divergence>& divergence = result.divergence) {
        return fmt::format("the run diverged at step {}, t = {:g}: {} at {}. {}", divergence->step, divergence->time,
                           divergence->cause, point_text(divergence->place, description.box.dimension),
                           cure_of_divergence(description));
    }
    const std::string moment = fmt::format("step {}, t = {:g}", result.clock.steps, result.clock.time());
    return result.status == Status::interrupted
               ? "the run was stopped at " + moment
               : fmt::format("the run reached max_steps at {}, before its end. Raise time.max_steps", moment);
}

}  // namespace fluxmarch
