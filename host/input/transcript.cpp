#include "host/input/transcript.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace fluxmarch {
namespace {

bool is_table(const Value& value) { return value.kind == Value::Kind::table; }

bool is_empty_table(const Value& value) {
    return is_table(value) && std::all_of(value.items.begin(), value.items.end(), is_empty_table);
}

void set_origin(Value& value, const Origin& origin) {
    value.origin = origin;
    for (Value& item : value.items) {
        set_origin(item, origin);
    }
}

struct Transcript {
    std::string text;
    int lines = 0;

    // Its plain values must come before its tables.
    void add_table(Value& table) {
        std::vector<Value>& entries = table.items;
        entries.erase(std::remove_if(entries.begin(), entries.end(), is_empty_table), entries.end());
        if (!table.origin.key.empty()) {
            table.origin.line = lines + 2;
            if (!is_table(entries.front())) {
                text += fmt::format("\n[{}]\n", table.origin.key);
                lines += 2;
            }
        }
        for (Value& entry : entries) {
            const std::string key = key_below(table.origin.key, entry.name);
            if (is_table(entry)) {
                entry.origin = {table.origin.source, 0, key};
                add_table(entry);
            } else {
                text += fmt::format("{} = {}\n", toml_key(entry.name), entry.to_toml());
                set_origin(entry, {table.origin.source, ++lines, key});
            }
        }
    }
};

}  // namespace

std::string transcribe(Value& settings, const std::string& source) {
    Transcript transcript;
    settings.origin = {source, 0, ""};
    transcript.add_table(settings);
    return std::move(transcript.text);
}

}  // namespace fluxmarch
