#include "host/checkpoint/case_changes.hpp"

#include <cctype>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/checkpoint/data_changes.hpp"
#include "host/formula/parser.hpp"
#include "host/input/choose_diffusion.hpp"
#include "host/input/document.hpp"
#include "host/input/section.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {
namespace {

// Each setting of a case by its dotted key.
using Settings = std::map<std::string, Value>;

void add_settings(const Value& table, const std::string& prefix, Settings& settings) {
    for (const Value& entry : table.items) {
        if (entry.kind == Value::Kind::table) {
            add_settings(entry, prefix + entry.name + ".", settings);
        } else {
            // That of a region belongs to the start, and not to the equation.
            const bool is_initial = prefix.rfind("region.", 0) == 0 && entry.name == "initial";
            settings[is_initial ? "initial." + prefix.substr(0, prefix.size() - 1) : prefix + entry.name] = entry;
        }
    }
}

Settings settings_of(const std::string& text, const std::string& source) {
    Settings settings;
    add_settings(parse_document(as_utf8(text), source), "", settings);
    // A checkpoint from before this key had its default.
    if (settings.count("time.max_steps") > 0) {
        settings.emplace("time.tolerance", parse_value("1e-3", {}).value());
    }
    return settings;
}

// So that `auto` is no change from the scheme that it stands for. Before `auto`, a case without the key had `central`.
Settings with_diffusion_named(Settings settings, const Case& description) {
    Value& scheme = settings.emplace("scheme.diffusion", settings_of("a = 'central'", "").at("a")).first->second;
    if (scheme.text == "auto") {
        scheme.text = takes_bounded_diffusion_by_default(description) ? "bounded" : "central";
    }
    return settings;
}

// In 1-D a gas's `auto` is `hllc`.
Settings with_flux_named(Settings settings, const Case& description) {
    if (const auto flux = settings.find("scheme.riemann");
        flux != settings.end() && flux->second.text == "auto" && description.box.dimension == 1) {
        flux->second.text = "hllc";
    }
    return settings;
}

// The same for 1, 1.0, "1" and [1], and whatever the spaces in a formula.
std::string plain_text(const Value& value) {
    if (value.is_number()) {
        return fmt::format("{}", value.real);
    }
    std::string text = value.text;
    for (const Value& item : value.items) {
        text += (text.empty() ? "" : ",") + plain_text(item);
    }
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    return text;
}

std::string key_of_constant(const std::string& word, const Settings& settings) {
    const std::string prefix = "constants.";
    Scope scope = built_in_names();
    for (auto entry = settings.lower_bound(prefix);
         settings.count(prefix + word) == 0 && entry != settings.end() && entry->first.rfind(prefix, 0) == 0; ++entry) {
        scope[entry->first.substr(prefix.size())] = 0;
    }
    return prefix + name_meant(word, scope).value_or(word);
}

void add_with_constants(const std::string& key, const Settings& settings, std::set<std::string>& keys) {
    const auto found = settings.find(key);
    if (found == settings.end() || !keys.insert(key).second) {
        return;
    }
    std::string word;
    for (const char letter : plain_text(found->second) + " ") {
        if (is_in_name(letter)) {
            word += letter;
        } else if (!word.empty()) {
            add_with_constants(key_of_constant(std::exchange(word, ""), settings), settings, keys);
        }
    }
}

class CaseChanges {
public:
    CaseChanges(Settings before, Settings now) : before_(std::move(before)), now_(std::move(now)) {}

    // Of the keys that start in one of these ways, and the constants that they use.
    std::string among(const Names& starts) const {
        std::set<std::string> keys;
        for (const Settings* settings : {&before_, &now_}) {
            std::set<std::string> used;
            for (const auto& setting : *settings) {
                const auto begins = [&](const std::string& start) { return setting.first.rfind(start, 0) == 0; };
                // A mesh file may move, and is known by what it holds.
                if (std::any_of(starts.begin(), starts.end(), begins) && setting.first != "mesh.file") {
                    add_with_constants(setting.first, *settings, used);
                }
            }
            keys.insert(used.begin(), used.end());
        }
        Names changes;
        for (const std::string& key : keys) {
            if (before_.count(key) != now_.count(key) || plain_text(before_.at(key)) != plain_text(now_.at(key))) {
                changes.push_back(fmt::format("{} was {} and is now {}", key, shown(before_, key), shown(now_, key)));
            }
        }
        return fmt::format("{}", fmt::join(changes, "; "));
    }

private:
    static std::string shown(const Settings& settings, const std::string& key) {
        constexpr std::size_t longest = 60;
        const std::string text = settings.count(key) > 0 ? settings.at(key).to_toml() : "not given";
        return text.size() > longest ? text.substr(0, longest) + "..." : text;
    }

    Settings before_;
    Settings now_;
};

// The count of cells, then sums of their centres and sizes with weights that follow their order. Another machine
// may round the geometry otherwise, so a hash would not do.
std::vector<double> mesh_signature(const Case& description) {
    std::vector<double> sums{static_cast<double>(description.cell_count()), 0, 0, 0, 0, 0};
    const double span = length(description.box.upper - description.box.lower);
    for (Index cell = 0; description.mesh && cell < description.cell_count(); ++cell) {
        const double weight = std::fmod(static_cast<double>(cell + 1) * 0.6180339887498949, 1) - 0.5;
        for (int axis = 0; axis < 3; ++axis) {
            sums.data()[1 + axis] += weight * (description.centre(cell)[axis] - description.box.lower[axis]) / span;
        }
        sums[4] += weight * std::log(description.volume(cell));
        sums[5] += std::log(description.volume(cell));
    }
    return sums;
}

std::string change_of_geometry(const Case& description, const std::vector<double>& before) {
    const std::vector<double> now = mesh_signature(description);
    if (now.front() != before.at(0)) {
        return fmt::format("the mesh had {} and now has {}", counted(before.front(), "cell"),
                           counted(now.front(), "cell"));
    }
    const auto agree = [&](double one, double other) { return std::abs(one - other) <= 1e-11 * now.front(); };
    return std::equal(now.begin(), now.end(), before.begin(), before.end(), agree)
               ? ""
               : "the cells of the mesh have other places or another order";
}

void refuse_earlier_end(const Case& description, const std::string& source, const Archive& archive) {
    const double steps = archive.columns.at("clock/steps").at(0);
    const double time = archive.columns.at("clock/time").at(0) + archive.columns.at("clock/time_remainder").at(0);
    const TimeSettings& wanted = description.time;
    if (wanted.end.value_or(time) < time || (wanted.steps && static_cast<double>(*wanted.steps) < steps)) {
        throw InputError(
            wanted.length_origin,
            fmt::format("{} is already at step {}, t = {}. Give a later end, or start anew with --overwrite", source,
                        steps, time));
    }
}

}  // namespace

void add_case(const Case& description, Archive& archive) {
    archive.texts["case"] = description.text;
    archive.columns["mesh/signature"] = mesh_signature(description);
    add_data_checksums(description, archive);
}

void review_changes(const Case& description, const std::string& source, Restart& restart, Warnings& warnings) {
    const Archive& archive = restart.archive;
    const auto named = [&](const std::string& text, const std::string& its_source) {
        return with_flux_named(with_diffusion_named(settings_of(text, its_source), description), description);
    };
    const CaseChanges changes(named(archive.texts.at("case"), source), named(description.text, description.source));
    std::string obstacle = changes.among({"equation.type"});
    obstacle =
        obstacle.empty() ? changes.among({"mesh.", "equation.", "region.", "source.", "steady.method"}) : obstacle;
    obstacle = obstacle.empty() ? change_of_geometry(description, archive.columns.at("mesh/signature")) : obstacle;
    const DataChanges of_data = changes_of_data(description, archive);
    obstacle = obstacle.empty() ? of_data.obstacle : obstacle;
    if (!obstacle.empty()) {
        throw InputError(
            fmt::format("cannot go on from {}, since the mesh or the equation has changed: {}. Undo that, or start "
                        "anew with --overwrite or another --out",
                        source, obstacle));
    }
    refuse_earlier_end(description, source, archive);
    const std::string of_march = changes.among(
        {"scheme.", "boundary.", "time.cfl", "time.dt", "time.integrator", "time.tolerance", "time.local_steps"});
    if (!of_march.empty()) {
        warnings.add("the march goes on with other settings: " + of_march);
    }
    if (const std::string of_start = changes.among({"initial."}); !of_start.empty()) {
        warnings.add("a restart takes its fields from the checkpoint, though " + of_start);
    }
    if (!of_data.others.empty()) {
        warnings.add("the march goes on with other data: " + of_data.others);
    }
    restart.has_same_rates = of_march.empty() && of_data.others.empty();
    restart.has_same_probes = changes.among({"output.probes", "output.interpolate_probes"}).empty();
}

}  // namespace fluxmarch
