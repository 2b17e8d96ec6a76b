#include "host/studies/compare.hpp"

#include <map>

#include <fmt/format.h>

#include "host/input/variations.hpp"
#include "host/problem/field_blocks.hpp"
#include "host/reference/reference.hpp"
#include "host/support/stopwatch.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

// The other axes keep their proportions, and a given dt its margin of stability.
Case resized(const Case& original, Index size, const Sorter& sort) {
    refuse_other_meshes(original, "--sizes");
    if (original.has_fixed_cells) {
        throw InputError(
            "--sizes needs a mesh that is made from mesh.cells, and this one comes from a file or a list of faces. "
            "Leave the option out");
    }
    const Box& box = original.box;
    const double factor =
        static_cast<double>(size) / static_cast<double>(*std::max_element(box.cells.items, box.cells.items + 3));
    Case copy = varied(original, {scaled_cells(original.box, factor)}, sort);
    copy.cells_origin = {"--sizes", 0, ""};
    scale_given_step(copy, factor);
    return copy;
}

// Steps that are taken back wake the threads, load the GPU's kernels and raise its clock.
void warm_up(Marcher& marcher) {
    constexpr double seconds = 0.02;
    for (const Stopwatch stopwatch; stopwatch.seconds() < seconds;) {
        marcher.step({});
        marcher.rates();
        marcher.undo_step();
        marcher.wait();
    }
}

double time_transfer(const Case& description, Marcher& marcher) {
    const Stopwatch stopwatch;
    for (std::size_t field = 0; field < description.fields.size(); ++field) {
        for_each_block(description.cell_count(),
                       [&](Index first, Index count) { read_cells(marcher, field, first, count); });
    }
    return stopwatch.seconds();
}

void relate_to_cpu(std::vector<ComparedRun>& runs) {
    std::map<Index, double> fastest;
    for (const ComparedRun& run : runs) {
        const bool is_tuned_cpu = run.engine.kind == BackendKind::openmp || run.engine.kind == BackendKind::serial;
        fastest[run.cells] = std::max(fastest[run.cells], is_tuned_cpu ? run.rate : 0);
    }
    for (ComparedRun& run : runs) {
        run.speed_up_over_cpu = fastest[run.cells] > 0 ? run.rate / fastest[run.cells] : 0;
    }
}

class Comparer {
public:
    Comparer(const CompareRequest& request, Warnings& warnings) : request_(request), warnings_(warnings) {}

    void add_mesh(const Case& description) {
        const std::vector<BackendKind> kinds = usable_backends(description);
        const FinishedRun reference = measure(description, BackendKind::reference);
        const double reference_rate = cell_updates_per_second(description, reference.result);
        const double tolerance = request_.tolerance.value_or(default_tolerance(request_.backend.precision));
        const auto add_row = [&](const FinishedRun& run) {
            const double rate = cell_updates_per_second(description, run.result);
            comparison.runs.push_back(
                {run.simulation.engine, description.box.dimension, description.cell_count(), description.cells_text(),
                 run.result, rate, reference_rate > 0 ? rate / reference_rate : 0, run.simulation.setup_seconds,
                 time_transfer(description, *run.simulation.marcher), difference_between(run, reference, tolerance)});
        };
        add_row(reference);
        if (reference.result.status != Status::done) {
            comparison.status = reference.result.status;
        }
        for (auto kind = kinds.begin(); kind != kinds.end() && !has_stopped(); ++kind) {
            const FinishedRun run = measure(description, *kind);
            if (run.result.status == Status::interrupted) {
                comparison.status = Status::interrupted;
                return;
            }
            add_row(run);
            if (!comparison.runs.back().difference.is_within_tolerance()) {
                comparison.status = Status::mismatch;
            }
        }
    }

    bool has_stopped() const { return comparison.status != Status::done && comparison.status != Status::mismatch; }

    Comparison comparison;

private:
    std::vector<BackendKind> usable_backends(const Case& description) {
        const BackendRequest& backend = request_.backend;
        const Problem problem = plan_problem(description);
        if (backend.kind != BackendKind::automatic) {
            choose_engine(backend, &problem, warnings_);
            return {backend.kind};
        }
        std::vector<BackendKind> kinds;
        for (const BackendKind kind : {BackendKind::serial, BackendKind::openmp, BackendKind::cuda}) {
            const std::string reason = examine_backend(backend.on(kind), &problem).module.reason;
            const auto is_same = [&](const SkippedBackend& other) {
                return other.kind == kind && other.reason == reason;
            };
            if (reason.empty()) {
                kinds.push_back(kind);
            } else if (std::none_of(comparison.skipped.begin(), comparison.skipped.end(), is_same)) {
                comparison.skipped.push_back({kind, reason});
            }
        }
        if (kinds.empty()) {
            throw InputError("no back end can be compared with the reference solver. openmp is " +
                             comparison.skipped.front().reason);
        }
        return kinds;
    }

    FinishedRun measure(const Case& description, BackendKind kind) {
        FinishedRun run{set_up(description, request_.backend.on(kind), warnings_), {}};
        if (kind != BackendKind::reference) {
            warm_up(*run.simulation.marcher);
        }
        run.result = march(run.simulation, reporting_to(request_.progress, name_of(kind), description), warnings_);
        return run;
    }

    const CompareRequest& request_;
    Warnings& warnings_;
};

}  // namespace

Comparison compare(const Case& description, const CompareRequest& request, Warnings& warnings) {
    if (request.backend.kind == BackendKind::reference) {
        throw InputError("compare always runs the reference solver. Name another back end to hold against it, or none");
    }
    Case plain = description;
    plain.output = {description.output.every};
    plain.output.times = description.output.times;
    plain.output.frames_origin = description.output.frames_origin;
    std::vector<Case> meshes(request.sizes.empty() ? 1 : 0, plain);
    for (const Index size : request.sizes) {
        meshes.push_back(resized(plain, size, sorter_for(request.backend)));
    }
    for (const Case& mesh : meshes) {
        refuse_too_large(mesh, reference_bytes(mesh));
    }
    Comparer comparer(request, warnings);
    for (auto mesh = meshes.begin(); mesh != meshes.end() && !comparer.has_stopped(); ++mesh) {
        comparer.add_mesh(*mesh);
    }
    relate_to_cpu(comparer.comparison.runs);
    return comparer.comparison;
}

std::optional<Index> gpu_overtakes_at(const Comparison& comparison) {
    std::map<Index, const ComparedRun*> fastest;
    for (const ComparedRun& run : comparison.runs) {
        const ComparedRun*& best = fastest[run.cells];
        best = best == nullptr || run.rate > best->rate ? &run : best;
    }
    std::optional<Index> cells;
    for (auto mesh = fastest.rbegin(); mesh != fastest.rend() && mesh->second->engine.kind == BackendKind::cuda;
         ++mesh) {
        cells = mesh->first;
    }
    return cells;
}

}  // namespace fluxmarch
