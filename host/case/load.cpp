#include "host/case/load.hpp"

#include <array>

#include <fmt/format.h>

#include "host/case/initial_file.hpp"
#include "host/case/narrow_data.hpp"
#include "host/case/overrides.hpp"
#include "host/case/table_readers.hpp"
#include "host/case/variations.hpp"
#include "host/support/read_file.hpp"
#include "host/support/stopwatch.hpp"
#include "host/text/encoding.hpp"

namespace fluxmarch {
namespace {

bool has_gradient_wall(const Case& description) {
    return std::any_of(description.boundaries.begin(), description.boundaries.end(), [](const BoundaryCondition& wall) {
        return wall.kind == BoundaryKind::outflow || wall.kind == BoundaryKind::neumann;
    });
}

}  // namespace

Case load_case(const CaseFile& file, const Names& overrides, Warnings& warnings, const Sorter& sort, int ranks) {
    const Stopwatch stopwatch;
    refuse_large_file(file.source, file.text.size(), largest_case, "a case");
    Value document = parse_document(decode_text(file.text), file.source);
    for (const std::string& setting : overrides) {
        apply_override(document, setting);
    }
    Case result;
    result.name = file.name;
    result.source = file.source;
    // Formula 0 stands for every default.
    result.formula_origins.push_back(document.origin);

    using Reader = void (*)(const Value&, const Reading&);
    const std::array<std::pair<const char*, Reader>, 9> tables{{{"mesh", read_mesh},
                                                                {"equation", read_equation},
                                                                {"scheme", read_scheme},
                                                                {"time", read_time},
                                                                {"steady", read_steady},
                                                                {"initial", read_initial},
                                                                {"exact", read_exact},
                                                                {"boundary", read_boundaries},
                                                                {"output", read_output}}};
    Names keys{"title", "constants"};
    for (const auto& table : tables) {
        keys.emplace_back(table.first);
    }
    Section top(document, keys, result.text);
    top.refuse_both("time", "steady");
    const bool is_steady = top.has("steady");
    const Value* const title = top.take("title");
    result.title = title == nullptr ? file.name : (title->is_number() ? title->to_toml() : text_of(*title));

    const Value constants = table_in(document, "constants");
    FormulaReader formulas(constants, result, warnings);
    result.text += constants.items.empty() ? "" : "\n[constants]\n";
    for (const Value& constant : constants.items) {
        result.text += fmt::format("{} = {}\n", constant.name, constant.to_toml());
    }
    MeshPlan plan;
    for (const auto& [name, read] : tables) {
        if (read != (is_steady ? read_time : read_steady)) {
            read(table_in(document, name), {result, formulas, warnings, plan, sort});
        }
    }
    // The boundary conditions may change the control volumes, so the rows come after them.
    if (!result.initial_file.empty()) {
        result.initial_data =
            ranks > 1 && !result.mesh ? read_initial_file_later(result) : read_initial_file(result, result.box);
    }
    result.scheme.anchors_inlets = is_symmetric(result.scheme) && has_gradient_wall(result);
    if (result.equation.is_system()) {
        refuse_unfit_mesh({result, formulas, warnings, plan, sort});
    }
    if (is_steady) {
        refuse_unsteady_case(result);
    }
    TimeSettings& time = result.time;
    time.may_raise_order = time.may_raise_order && time.controls_error() && !time.dt &&
                           (data_depends_on_time(result) || result.equation.source.expression.variables().has(Op::q));
    subdivide_narrow_sources(result, warnings);
    review_initial_values(result, warnings);
    formulas.warn_of_unused_constants();
    result.loading_seconds = stopwatch.seconds();
    return result;
}

}  // namespace fluxmarch
