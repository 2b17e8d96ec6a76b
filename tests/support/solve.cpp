#include "tests/support/solve.hpp"

#include <algorithm>

#include "host/parallel/mpi_and_metis.hpp"
#include "host/problem/field_blocks.hpp"
#include "host/simulation/placement.hpp"

namespace fluxmarch::test {
namespace {

BackendRequest& chosen() {
    static BackendRequest request;
    return request;
}

Values all_fields(const Simulation& simulation, void (Marcher::*read)(int, Index, Index, double*)) {
    const Index cells = simulation.description.cell_count();
    Values all(simulation.description.fields.size() * static_cast<std::size_t>(cells));
    for (int field = 0; field < static_cast<int>(simulation.description.fields.size()); ++field) {
        (*simulation.marcher.*read)(field, 0, cells, all.data() + field * cells);
    }
    return all;
}

Solution solution_of(const Case& description, const BackendRequest& request, Warnings& warnings,
                     Restart* restart = nullptr, const Values& state = {}) {
    Simulation simulation = set_up(description, request, warnings);
    Solution solution;
    solution.has_depth = description.equation.fades_with_first_field(1, description.box.dimension);
    solution.initial = all_fields(simulation, &Marcher::read);
    if (restart != nullptr) {
        restart->load_state = [&, cells = description.cell_count()] {
            for (int field = 0; field < static_cast<int>(description.fields.size()); ++field) {
                simulation.marcher->write_state(field, 0, cells, state.data() + field * cells);
            }
        };
    }
    const auto note_frame = [&](Marcher& /*marcher*/, double time) { solution.frame_times.push_back(time); };
    solution.result = march(simulation, {note_frame, {}}, warnings, restart);
    solution.q = all_fields(simulation, &Marcher::read);
    solution.warnings = warnings.all();
    return solution;
}

}  // namespace

Communicator& communicator() {
    static const std::unique_ptr<Communicator> ranks = launched_ranks() > 1 ? start_mpi() : nullptr;
    return ranks ? *ranks : Communicator::single();
}

const std::string line_case = R"toml(
mesh.cells = 32
equation = {type = "advection", velocity = 1}
initial.q = "sin(2*pi*x)"
boundary.default.type = "periodic"
)toml";

BackendRequest request_for(const std::string& name) {
    const BackendKind other = name == "reference" ? BackendKind::reference : BackendKind::openmp;
    // A small cache gives small grids several threads and tiles.
    return {name == "cuda" ? BackendKind::cuda : other,
            Precision::double_precision,
            2,
            0,
            module_folder(),
            Fusion::always,
            32 << 10};
}

Availability choose_target(const std::string& name) {
    chosen() = request_for(name);
    return examine_backend(chosen());
}

bool is_simulated() { return std::getenv("PTXSIM_STRICT") != nullptr; }

BackendRequest target() { return chosen(); }

Values Solution::values_of(std::size_t field) const {
    const std::size_t cells = q.size() / result.fields.size();
    return {q.data() + field * cells, q.data() + (field + 1) * cells};
}

double Solution::balance_error() const {
    double largest = 0;
    for (const FieldResult& one : result.fields) {
        largest = std::isnan(largest) ? largest : max(largest, one.balance_error);
    }
    return largest;
}

bool Solution::warns_of(const std::string& words) const {
    return std::any_of(warnings.begin(), warnings.end(),
                       [&](const std::string& warning) { return warning.find(words) != std::string::npos; });
}

Case load(const std::string& text, const Names& overrides) {
    Warnings warnings;
    return load_case({"case", "case.toml", text}, overrides, warnings);
}

Solution solve(const std::string& text, const Names& overrides, const BackendRequest& request) {
    Warnings warnings;
    const Case description = load_case({"case", "case.toml", text}, overrides, warnings, sorter_for(request));
    return solution_of(description, request, warnings);
}

Solution solve_with_restart(const std::string& text, const Names& overrides, Index step, const BackendRequest& first,
                            const BackendRequest& second) {
    Warnings warnings;
    const Case description = load(text, overrides);
    Simulation simulation = set_up(description, first, warnings);
    Restart restart{{}, {}, true, true};
    march(simulation,
          {{},
           [&](const Clock& clock, double /*share*/) { return clock.steps < step; },
           [&](Archive archive, std::optional<Status> /*status*/) { restart.archive = std::move(archive); }},
          warnings);
    restart.archive.is_loading = true;
    return solution_of(description, second, warnings, &restart, all_fields(simulation, &Marcher::read_state));
}

std::string refusal(const std::string& text, const Names& overrides) {
    try {
        if (const MarchResult result = solve(text, overrides).result; result.status == Status::bad_formula) {
            return result.obstacle;
        }
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

void check_contains(const std::string& text, const Names& parts) {
    for (const std::string& part : parts) {
        CHECK_MESSAGE(text.find(part) != std::string::npos, "\"", part, "\" is not in: ", text);
    }
}

std::string shipped(const std::string& name) { return find_embedded(name, shipped_cases(), "case").text; }

std::string fault_case(const std::string& name) {
    return find_case(std::string(FLUXMARCH_FAULTS_DIR) + "/" + name + ".toml").text;
}

Names operator+(Names first, const Names& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

double distance(const Values& a, const Values& b) {
    REQUIRE(a.size() == b.size());
    double largest = 0;
    for (std::size_t cell = 0; cell < a.size() && !std::isnan(largest); ++cell) {
        largest = max(largest, std::abs(a[cell] - b[cell]));
    }
    return largest;
}

double relative_distance(const Solution& a, const Solution& b) {
    double largest = 0;
    for (std::size_t field = 0; field < a.result.fields.size() && !std::isnan(largest); ++field) {
        const auto weighted = [&](const Solution& solution) {
            Values values = solution.values_of(field);
            for (std::size_t cell = 0; cell < values.size() && solution.has_depth && field > 0; ++cell) {
                values[cell] *= solution.q[cell] / b.field().magnitude;
            }
            return values;
        };
        const double gap = distance(weighted(a), weighted(b));
        largest = max(
            largest, gap == 0 ? 0 : gap / std::max(a.result.fields[field].magnitude, b.result.fields[field].magnitude));
    }
    return largest;
}

}  // namespace fluxmarch::test
