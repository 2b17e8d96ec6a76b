#include "host/input/overrides.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "host/input/typed_toml.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"

namespace fluxmarch {

namespace {

Value value_of_override(const std::string& text, const Origin& origin) {
    std::optional<Value> value = parse_value(text, origin);
    if (!value && with_plain_signs(trimmed(text)).find_first_of("[{\"'") == 0) {
        value = parse_value(mend_toml("=" + text, origin).substr(1), origin);
    }
    return value.value_or(Value{Value::Kind::text, "", origin, text, 0, 0, {}});
}

bool are_rivals(const std::string& key, const std::string& other) {
    using Pair = std::array<const char*, 2>;
    const std::array<Pair, 6> pairs{{{"time", "steady"},
                                     {"time.end", "time.steps"},
                                     {"time.cfl", "time.dt"},
                                     {"output.every", "output.every_steps"},
                                     {"equation.velocity", "equation.stream_function"},
                                     {"equation.diffusivity", "equation.diffusivity_tensor"}}};
    const auto has_both = [&](const Pair& pair) {
        return (key == pair[0] && other == pair[1]) || (key == pair[1] && other == pair[0]);
    };
    return (key == "initial.file") != (other == "initial.file") || (key == "exact.file") != (other == "exact.file") ||
           std::any_of(pairs.begin(), pairs.end(), has_both);
}

// An override takes the place of a key of the file that cannot stand beside it.
void remove_rivals(Value& table, const std::string& key) {
    const auto is_rival = [&](const Value& entry) {
        return entry.origin.line > 0 && are_rivals(entry.origin.key, key);
    };
    table.items.erase(std::remove_if(table.items.begin(), table.items.end(), is_rival), table.items.end());
}

Value& entry_in(Value& table, const std::string& name, const Origin& origin, bool takes_alike) {
    Names names;
    std::transform(table.items.begin(), table.items.end(), std::back_inserter(names), std::mem_fn(&Value::name));
    if (const std::optional<std::size_t> found = find_name(name, names);
        found && (takes_alike || names[*found] == name)) {
        return table.items[*found];
    }
    return table.items.emplace_back(Value{Value::Kind::table, name, origin, "", 0, 0, {}});
}

}  // namespace

void apply_override(Value& document, const std::string& setting) {
    Origin origin{"--set " + in_quotes(setting), 0, ""};
    const std::size_t equals = setting.find('=');
    const Names parts = equals != std::string::npos ? parts_of_key(setting.substr(0, equals), origin.source) : Names{};
    if (parts.empty()) {
        throw InputError(origin, "this is not KEY=VALUE. Write it as --set time.end=2");
    }
    Value* table = nullptr;
    Value* entry = &document;
    for (const std::string& part : parts) {
        table = entry;
        if (table->kind != Value::Kind::table) {
            throw InputError(origin,
                             fmt::format("this is {}, so it has no keys. Set it as a whole", table->describe()));
        }
        origin.key = key_below(origin.key, part);
        // Two constants may differ in letter case alone.
        entry = &entry_in(*table, part, origin, holds_named_tables(table->origin.key) && &part != &parts.back());
    }
    *entry = value_of_override(setting.substr(equals + 1), origin);
    entry->name = parts.back();
    remove_rivals(*table, origin.key);
    if (document.find(parts.front())->origin.line == 0) {
        remove_rivals(document, parts.front());
    }
}

}  // namespace fluxmarch
