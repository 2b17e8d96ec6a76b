#include "host/case/load.hpp"

#include <array>
#include <filesystem>

#include <fmt/core.h>

#include "host/case/table_readers.hpp"
#include "host/support/read_file.hpp"
#include "host/support/stopwatch.hpp"

namespace fluxmarch {
namespace {

bool has_gradient_wall(const Case& description) {
    return std::any_of(description.boundaries.begin(), description.boundaries.end(), [](const BoundaryCondition& wall) {
        return wall.kind == BoundaryKind::outflow || wall.kind == BoundaryKind::neumann;
    });
}

namespace fs = std::filesystem;

constexpr std::size_t largest_case = 16 << 20;

// It also names the default folder of results, so it must not lead out of out/.
std::string name_of_file(const fs::path& path) {
    const std::string stem = path.stem().string();
    return stem.find_first_not_of('.') == std::string::npos ? "case" : stem;
}

}  // namespace

Names names_of(const std::vector<EmbeddedCase>& cases) {
    Names names;
    for (const EmbeddedCase& entry : cases) {
        names.emplace_back(entry.name);
    }
    return names;
}

CaseFile find_embedded(const std::string& name, const std::vector<EmbeddedCase>& cases, const std::string& noun) {
    for (const EmbeddedCase& entry : cases) {
        if (entry.name == name) {
            return {name, name + ".toml", std::string(entry.text)};
        }
    }
    throw InputError(fmt::format("there is no {} {}. {}", noun, in_quotes(name), suggest(name, names_of(cases))));
}

CaseFile find_case(const std::string& path_or_name) {
    std::error_code unreadable;
    const fs::file_status status = fs::status(path_or_name, unreadable);
    if (fs::exists(status) && !fs::is_directory(status)) {
        return {name_of_file(path_or_name), path_or_name, read_file(path_or_name, largest_case, "a case")};
    }
    if (path_or_name.find_first_of("/.") == std::string::npos) {
        return find_embedded(path_or_name, shipped_cases(), "file or shipped case");
    }
    const std::optional<std::string> shipped = near_miss(name_of_file(path_or_name), names_of(shipped_cases()));
    throw InputError(
        {path_or_name, 0, ""},
        fmt::format("{}. Give the path of a case file, or the name of a shipped case{}",
                    fs::is_directory(status) ? "this is a folder" : "cannot open it (" + unreadable.message() + ")",
                    shipped ? fmt::format(". Did you mean \"{}\"?", *shipped) : " from `fluxmarch cases`"));
}

Case load_case(const CaseFile& file, const Names& overrides, Warnings& warnings, const Sorter& sort) {
    const Stopwatch stopwatch;
    Value document = parse_document(file.text, file.source);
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
    result.title = top.has("title") ? text_of(*top.take("title")) : file.name;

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
    result.scheme.anchors_inlets = is_symmetric(result.scheme) && has_gradient_wall(result);
    if (result.equation.is_system()) {
        refuse_unfit_mesh({result, formulas, warnings, plan, sort});
    }
    if (is_steady) {
        refuse_unsteady_case(result);
    }
    formulas.warn_of_unused_constants();
    result.loading_seconds = stopwatch.seconds();
    return result;
}

}  // namespace fluxmarch
