#include "host/studies/converge.hpp"

#include <fmt/format.h>

#include "host/convergence/levels.hpp"
#include "host/convergence/mesh_difference.hpp"
#include "host/convergence/richardson.hpp"
#include "host/input/variations.hpp"
#include "host/march/failure.hpp"

namespace fluxmarch {
namespace {

struct LevelRun {
    MarchResult result;
    // Where they are needed.
    std::vector<List<double>> fields;
};

double field_bytes(const Case& description) {
    return 8 * static_cast<double>(description.cell_count()) * static_cast<double>(description.fields.size());
}

std::string scheme_of(const Case& description) {
    const std::string diffusion = description.diffusion_name.empty() ? "central" : description.diffusion_name;
    return description.scheme_name.empty() ? diffusion : description.scheme_name;
}

class Refiner {
public:
    Refiner(const ConvergeRequest& request, Warnings& warnings) : request_(request), warnings_(warnings) {}

    void add(std::vector<Case>& levels) {
        settle_integrator(levels);
        const Case& first = levels.front();
        study.is_estimated = first.exact.empty();
        std::vector<Refinement> refinements;
        for (const std::string& field : first.fields) {
            refinements.push_back({scheme_of(first),
                                   field,
                                   first.is_solved_directly() ? "" : integrator_of(first.time.integrator).name,
                                   {},
                                   false,
                                   {}});
        }
        std::vector<std::vector<MeshDifference>> differences(refinements.size());
        LevelRun before;
        for (std::size_t level = 0; level < levels.size(); ++level) {
            const Case& description = levels[level];
            LevelRun now = run(at_the_same_end(levels[level]), study.is_estimated || level + 2 == levels.size());
            if (now.result.status != Status::done) {
                break;
            }
            for (std::size_t field = 0; field < refinements.size(); ++field) {
                refinements[field].levels.push_back(level_of(description, now.result, field));
                if (level > 0 && study.is_estimated) {
                    differences[field].push_back(difference_on_coarse_mesh(levels[level - 1], before.fields[field],
                                                                           description, now.fields[field]));
                }
            }

            if (level + 1 < levels.size()) {
                before = std::move(now);
            }
        }
        for (std::size_t field = 0; field < before.result.fields.size(); ++field) {
            const double round_off = 30 * study.engine.epsilon() * before.result.fields[field].magnitude;
            if (study.is_estimated) {
                estimate_errors(differences[field], round_off, refinements[field]);
            } else {
                find_orders(round_off, refinements[field]);
            }
            const std::vector<Level>& done = refinements[field].levels;
            if (done.size() > 1 && done.back().errors.l1 <= round_off && std::isnan(done.back().order.l1)) {
                refinements[field].notes.emplace_back("The error is down to round-off, so it shows no order.");
            }
        }
        if (refinements.front().levels.size() == levels.size()) {
            examine_integrator(levels.end()[-2], before, refinements.front());
        }
        study.refinements.insert(study.refinements.end(), refinements.begin(), refinements.end());
    }

    Convergence study;

private:
    // An order means nothing if coarse levels take ssprk2 for accuracy, and fine ones euler.
    void settle_integrator(std::vector<Case>& levels) {
        if (!levels.front().time.may_raise_order) {
            return;
        }
        Simulation trial = set_up(levels.front(), request_.backend, warnings_);
        const MarchObserver observer = reporting_to(request_.progress, "choosing the integrator", levels.front());
        const bool is_raised = march(trial, observer, warnings_).clock.raised_steps > 0;
        for (Case& level : levels) {
            level.time.may_raise_order = !is_raised;
            level.time.integrator = is_raised ? IntegratorKind::ssprk2 : level.time.integrator;
        }
    }

    // A count of steps ends at another time on each mesh, so the first run sets the end for all.
    const Case& at_the_same_end(Case& description) const {
        if (description.time.steps && end_) {
            description.time.steps.reset();
            description.time.end = end_;
        }
        return description;
    }

    LevelRun run(const Case& description, bool keeps_field) {
        Simulation simulation = set_up(description, request_.backend, warnings_, 2 * field_bytes(description));
        study.engine = simulation.engine;
        const std::string label = fmt::format("{} on {} cells", scheme_of(description), description.cells_text());
        LevelRun done{march(simulation, reporting_to(request_.progress, label, description), warnings_), {}};
        if (done.result.status != Status::done) {
            const bool is_first = study.status == Status::done || done.result.status == Status::interrupted;
            study.status = is_first ? done.result.status : study.status;
            study.failures.push_back(label + ": " + failure_text(description, done.result));
            return done;
        }
        end_ = end_.value_or(done.result.clock.time());
        for (int field = 0; field < static_cast<int>(description.fields.size()) && keeps_field; ++field) {
            done.fields.push_back(List<double>::filled(description.cell_count()));
            simulation.marcher->read(field, 0, description.cell_count(), done.fields.back().data());
        }
        return done;
    }

    static Level level_of(const Case& description, const MarchResult& result, std::size_t field) {
        Level level{description.cell_count(),
                    description.cells_text(),
                    mean_width(description),
                    result.clock.steps,
                    static_cast<double>(result.clock.cell_updates(description)),
                    result.march_seconds};
        level.errors = result.fields[field].errors.value_or(level.errors);
        return level;
    }

    static void estimate_errors(const std::vector<MeshDifference>& differences, double round_off,
                                Refinement& refinement) {
        if (differences.size() < 2) {
            return;
        }
        std::vector<double> widths;
        for (const Level& level : refinement.levels) {
            widths.push_back(level.width);
        }
        for (const auto norm : all_norms) {
            std::vector<double> gaps;
            for (const MeshDifference& difference : differences) {
                gaps.push_back(difference.norms.*norm);
            }
            auto level = refinement.levels.begin();
            for (const double error : richardson_errors(widths, gaps)) {
                level++->errors.*norm = error;
            }
            // The estimates assume the last order, so orders between them would only repeat it.
            for (std::size_t number = 2; number < widths.size(); ++number) {
                if (std::min(gaps[number - 2], gaps[number - 1]) > round_off) {
                    refinement.levels[number].order.*norm = measured_order(widths, gaps, number);
                }
            }
        }
        if (std::isnan(refinement.levels.back().errors.l1)) {
            refinement.notes.push_back(
                fmt::format("The last two differences between levels are {:.3g} and {:.3g} in L1. They do not fall, so "
                            "they give no estimate.",
                            differences.end()[-2].norms.l1, differences.back().norms.l1));
        }
        if (!differences.back().is_nested) {
            refinement.notes.emplace_back(
                "The meshes do not nest, so carrying a field between them adds an error of second order.");
        }
    }

    static void find_orders(double round_off, Refinement& refinement) {
        std::vector<Level>& levels = refinement.levels;
        for (std::size_t number = 1; number < levels.size(); ++number) {
            const Level& coarse = levels[number - 1];
            Level& fine = levels[number];
            for (const auto norm : all_norms) {
                if (std::min(coarse.errors.*norm, fine.errors.*norm) > round_off) {
                    fine.order.*norm = order_between(coarse.width, coarse.errors.*norm, fine.width, fine.errors.*norm);
                }
            }
        }
    }

    // Where its order is the lower one, a run with half the step tells how much of the error is the integrator's.
    void examine_integrator(const Case& description, const LevelRun& whole_steps, Refinement& refinement) {
        const Level& coarse = refinement.levels.end()[-2];
        const Level& fine = refinement.levels.back();
        if (description.steady || std::isnan(fine.order.l1) || std::isnan(fine.errors.l1) || coarse.steps == 0) {
            return;
        }
        const Integrator& integrator = integrator_of(description.time.integrator);
        const double in_time = integrator.order * order_between(coarse.width, static_cast<double>(fine.steps),
                                                                fine.width, static_cast<double>(coarse.steps));
        if (description.time.integrator == IntegratorKind::hancock && in_time > 2.4 && fine.order.l1 < 1.8) {
            refinement.notes.emplace_back(
                "Diffusion shortens the finer steps, and a one-step scheme errs more at a lower Courant number. That "
                "lowers the order until the Courant number is small.");
        }
        const int in_space = order_in_space(face_weights(description.scheme), description.equation.convects(),
                                            description.equation.diffuses());
        if (in_time > in_space - 0.5) {
            return;
        }
        Case halved = description;
        const StepSizes& largest = whole_steps.result.clock.largest;
        (halved.time.dt ? halved.time.dt : halved.time.cfl) = (halved.time.dt ? largest.dt : largest.cfl) / 2;
        halved.time.max_steps *= 2;
        halved.time.steps.reset();
        halved.time.end = end_;
        const LevelRun half_steps = run(halved, true);
        double gap = 0;
        double measure = 0;
        for (Index cell = 0; cell < description.cell_count() && !half_steps.fields.empty(); ++cell) {
            gap += description.volume(cell) * std::abs(whole_steps.fields[0][cell] - half_steps.fields[0][cell]);
            measure += description.volume(cell);
        }
        const double error_in_time =
            gap / measure / (1 - std::ldexp(1, -integrator.order)) * std::pow(fine.width / coarse.width, in_time);
        refinement.is_limited_by_integrator = error_in_time > 0.3 * fine.errors.l1;
        if (refinement.is_limited_by_integrator) {
            refinement.notes.push_back(fmt::format(
                "The integrator limits the order: {} gives {:.0f} here, and the scheme could give {}. On "
                "the finest mesh the error in time is about {:.2g}, of {:.2g} in all. Use {}a smaller step.",
                integrator.name, in_time, in_space, error_in_time, fine.errors.l1,
                description.time.integrator == IntegratorKind::rk4 ? "" : "rk4 or "));
        }
    }

    const ConvergeRequest& request_;
    Warnings& warnings_;
    std::optional<double> end_;
};

}  // namespace

Convergence study_convergence(const Case& description, const ConvergeRequest& request, Warnings& warnings) {
    refuse_other_meshes(description, "converge");
    const std::size_t count = request.meshes.empty() ? static_cast<std::size_t>(request.levels) : request.meshes.size();
    if (count < (description.exact.empty() ? 3U : 2U)) {
        throw InputError(
            description.exact.empty()
                ? "without an exact solution, an order takes three meshes or more. Give more, or add [exact]"
                : "an order takes two meshes or more. Give more");
    }
    std::vector<Names> schemes(request.schemes.empty() ? 1 : 0);
    for (const std::string& name : request.schemes) {
        schemes.push_back(overrides_for_scheme(description, name));
    }
    const Sorter sort = sorter_for(request.backend);
    // No long run starts before it is known that the mesh carries every scheme.
    for (std::size_t later = 1; later < schemes.size(); ++later) {
        varied(request.meshes.empty() ? description
                                      : make_levels(description, {}, 1, {request.meshes.front()}, sort).front(),
               schemes[later], sort);
    }
    Refiner refiner(request, warnings);
    for (auto scheme = schemes.begin(); scheme != schemes.end() && refiner.study.status != Status::interrupted;
         ++scheme) {
        std::vector<Case> levels = make_levels(description, *scheme, request.levels, request.meshes, sort);
        refuse_infeasible(levels.back(), request.backend, 2 * field_bytes(levels.back()));
        refiner.add(levels);
    }
    return refiner.study;
}

}  // namespace fluxmarch
