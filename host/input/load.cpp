#include "host/input/load.hpp"

#include <array>

#include <fmt/format.h>

#include "host/case/coefficients.hpp"
#include "host/domain/narrow_data.hpp"
#include "host/flow/corrected_flow.hpp"
#include "host/flow/divergence_review.hpp"
#include "host/input/initial_file.hpp"
#include "host/input/overrides.hpp"
#include "host/input/table_readers.hpp"
#include "host/input/transcript.hpp"
#include "host/support/stopwatch.hpp"
#include "host/text/encoding.hpp"
#include "host/text/read_file.hpp"

namespace fluxmarch {

namespace {

using TableReader = void (*)(const Value&, const Reading&);
// In the order in which they are read.
const std::array<std::pair<const char*, TableReader>, 11> case_tables{{{"mesh", read_mesh},
                                                                       {"region", read_regions},
                                                                       {"source", read_point_tables},
                                                                       {"equation", read_equation},
                                                                       {"scheme", read_scheme},
                                                                       {"time", read_time},
                                                                       {"steady", read_steady},
                                                                       {"initial", read_initial},
                                                                       {"exact", read_exact},
                                                                       {"boundary", read_boundaries},
                                                                       {"output", read_output}}};

bool has_tensor(const Value& document) {
    const auto gives_one = [](const Value& table) { return table.find("diffusivity_tensor") != nullptr; };
    const Value* const equation = document.find("equation");
    const Value* const regions = document.find("region");
    return (equation != nullptr && gives_one(*equation)) ||
           (regions != nullptr && std::any_of(regions->items.begin(), regions->items.end(), gives_one));
}

// All that had to wait for the finished mesh.
void place_on_mesh(const Reading& reading, int ranks) {
    Case& result = reading.result;
    place_data(reading);
    place_regions(reading);
    place_finer_run(reading);
    if (!result.initial_file.empty()) {
        result.initial_data =
            ranks > 1 && !result.mesh ? read_initial_file_later(result) : read_initial_file(result, result.box);
    }
    if (const std::optional<Origin>& origin = reading.data.divergence_free) {
        make_divergence_free(result, *origin, reading.warnings);
    } else {
        review_divergence(result, reading.warnings);
    }
    subdivide_narrow_sources(result, reading.warnings);
    place_point_sources(reading);
}

}  // namespace

Case load_case(const CaseFile& file, const Names& overrides, Warnings& warnings, const Sorter& sort, int ranks) {
    const Stopwatch stopwatch;
    refuse_large_file(file.source, file.text.size(), largest_case, "a case");
    Value document = parse_document(decode_text(file.text), file.source);
    for (const std::string& setting : overrides) {
        apply_override(document, setting);
    }
    add_arrays(document, file.arrays);
    Case result = read_case(file.name, std::move(document), {}, warnings, sort, ranks);
    result.loading_seconds = stopwatch.seconds();
    return result;
}

Case read_case(const std::string& name, Value document, const Names& overrides, Warnings& warnings, const Sorter& sort,
               int ranks) {
    const Stopwatch stopwatch;
    for (const std::string& setting : overrides) {
        apply_override(document, setting);
    }
    Case result;
    result.name = name;
    result.source = document.origin.source;
    // Formula 0 stands for every default.
    result.formula_origins.push_back(document.origin);

    Names keys{"title", "constants", "data"};
    for (const auto& table : case_tables) {
        keys.emplace_back(table.first);
    }
    Value settings;
    Section top(document, keys, settings);
    top.refuse_both("time", "steady");
    const bool is_steady = top.has("steady");
    const Value* const title = top.take("title");
    result.title = title == nullptr ? name : (title->is_number() ? title->to_toml() : text_of(*title));

    const Value constants = table_in(document, "constants");
    if (const Value* const equation = document.find("equation")) {
        result.fields = read_field_names(*equation);
    }
    settings.items.push_back(constants);
    DataPlan data(result);
    const Scope names_of_data =
        read_data(table_in(document, "data"), constants, result, data, table_in(settings, "data"), warnings);
    FormulaReader formulas(constants, names_of_data, result, warnings);
    MeshPlan plan;
    plan.has_tensor = has_tensor(document);
    const auto reading_of = [&](const char* key) {
        return Reading{result, formulas, warnings, plan, data, sort, table_in(settings, key)};
    };
    for (const auto& [key, read] : case_tables) {
        if (read != (is_steady ? read_time : read_steady)) {
            read(table_in(document, key), reading_of(key));
        }
    }
    place_on_mesh(reading_of("data"), ranks);
    if (result.equation.info.is_formula) {
        finish_fluxes(table_in(document, "scheme"), reading_of("scheme"));
    }
    result.scheme.anchors_inlets = is_symmetric(result.scheme) && result.has_gradient_boundary();
    TimeSettings& time = result.time;
    const bool reacts = !result.equation.has_velocity() && variables_of(result.equation.sources).has(Op::q);
    time.may_raise_order =
        time.may_raise_order && time.controls_error() && !time.dt && (data_depends_on_time(result) || reacts);
    if (is_steady) {
        refuse_unsteady_case(result);
    }
    review_initial_values(result, warnings);
    if (time.asks_for_local_steps) {
        settle_local_steps(reading_of("time"));
    }
    formulas.warn_of_unused_constants();
    result.text = transcribe(settings, result.source);
    result.settings = std::make_shared<const Value>(std::move(settings));
    result.loading_seconds = stopwatch.seconds();
    return result;
}

}  // namespace fluxmarch
