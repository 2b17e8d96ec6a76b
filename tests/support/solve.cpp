#include "tests/support/solve.hpp"

#include <algorithm>

#include "host/march/field_blocks.hpp"

namespace fluxmarch::test {
namespace {

BackendRequest& chosen() {
    static BackendRequest request;
    return request;
}

}  // namespace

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
            name == "strict" ? FLUXMARCH_STRICT_DIR : module_folder(),
            true,
            32 << 10};
}

std::string choose_target(const std::string& name) {
    chosen() = request_for(name);
    return examine_backend(chosen()).module.reason;
}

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
    Simulation simulation = set_up(description, request, warnings);
    const auto fields = [&] {
        Values all;
        for (std::size_t field = 0; field < description.fields.size(); ++field) {
            const Values values = read_cells(*simulation.marcher, field, 0, description.cell_count());
            all.insert(all.end(), values.begin(), values.end());
        }
        return all;
    };
    Solution solution;
    solution.initial = fields();
    const auto note_frame = [&](Marcher& /*marcher*/, double time) { solution.frame_times.push_back(time); };
    solution.result = march(simulation, {note_frame, {}}, warnings);
    solution.q = fields();
    solution.warnings = warnings.all();
    return solution;
}

std::string refusal(const std::string& text, const Names& overrides) {
    try {
        solve(text, overrides);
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
        const double gap = distance(a.values_of(field), b.values_of(field));
        largest = max(
            largest, gap == 0 ? 0 : gap / std::max(a.result.fields[field].magnitude, b.result.fields[field].magnitude));
    }
    return largest;
}

}  // namespace fluxmarch::test
