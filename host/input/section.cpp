#include "host/input/section.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "host/text/spelling.hpp"

namespace fluxmarch {

Section::Section(const Value& table, const Names& keys, Value& record) : table_(table), record_(record) {
    expect_table(table);
    for (const Value& entry : table.items) {
        if (std::count(keys.begin(), keys.end(), entry.name) == 0) {
            throw InputError(entry.origin, "unknown key. " + suggest(entry.name, keys));
        }
    }
}

Origin Section::origin(const std::string& key) const {
    const Value* const entry = table_.find(key);
    const Origin& table = table_.origin;
    return entry != nullptr ? entry->origin : Origin{table.source, table.line, table.key + "." + key};
}

const Value* Section::take(const std::string& key) {
    const Value* const entry = table_.find(key);
    if (entry != nullptr) {
        write_down(*entry);
    }
    return entry;
}

void Section::take_as(const std::string& key, const std::string& text) {
    Value entry = *peek(key);
    entry.text = text;
    write_down(entry);
}

const Value& Section::require(const std::string& key, const std::string& example) {
    const Value* const entry = take(key);
    if (entry == nullptr) {
        throw InputError(origin(key), fmt::format("this key is missing. Under [{}], add a line such as {} = {}",
                                                  origin().key, key, example));
    }
    return *entry;
}

Value Section::take_or(const std::string& key, const std::string& fallback) {
    if (const Value* const entry = take(key)) {
        return *entry;
    }
    Value entry = parse_document(key + " = " + fallback, "").items.front();
    entry.origin = origin(key);
    write_down(entry);
    return entry;
}

int Section::choose(const std::string& key, const Names& names) {
    if (!has(key)) {
        take_or(key, toml_string(names.front()));
        return 0;
    }
    const int choice = choice_of(*peek(key), names);
    take_as(key, names.data()[choice]);
    return choice;
}

int Section::require_choice(const std::string& key, const Names& names, const std::string& example) {
    return has(key) ? choose(key, names) : choice_of(require(key, toml_string(example)), names);
}

bool Section::is_set(const std::string& key) {
    const Value* const entry = peek(key);
    if (entry == nullptr) {
        return false;
    }
    const bool is_true =
        entry->kind == Value::Kind::boolean ? entry->integer != 0 : choice_of(*entry, {"false", "true"}) == 1;
    if (is_true) {
        write_down({Value::Kind::boolean, key, entry->origin, "", 1, 0, {}});
    }
    taken_.insert(key);
    return is_true;
}

void Section::refuse_both(const std::string& key, const std::string& rival) const {
    if (has(key) && has(rival)) {
        throw InputError(origin(rival), fmt::format("{} and {} are both given. Keep one of them", key, rival));
    }
}

void Section::warn_of_idle_keys(const std::string& reason, Warnings& warnings) const {
    for (const Value& entry : table_.items) {
        if (taken_.count(entry.name) == 0) {
            warnings.add(entry.origin, "this key has no effect " + reason);
        }
    }
}

void Section::write_down(const Value& entry) {
    if (taken_.insert(entry.name).second) {
        record_.items.push_back(entry);
    }
}

Value& table_in(Value& parent, const std::string& name) {
    Value* table = parent.find(name);
    if (table == nullptr) {
        table = &parent.items.emplace_back();
        table->name = name;
        table->origin = {parent.origin.source, 0, name};
    }
    expect_table(*table);
    return *table;
}

void expect_table(const Value& value) {
    if (value.kind != Value::Kind::table) {
        throw InputError(value.origin,
                         fmt::format("this is {}, but should be a table. Write [{}] on a line of its own, "
                                     "with its keys below",
                                     value.describe(), value.origin.key));
    }
}

const std::string& text_of(const Value& value) {
    if (value.kind != Value::Kind::text) {
        throw InputError(value.origin, fmt::format("this is {}. Write a text in quotation marks", value.describe()));
    }
    return value.text;
}

int choice_of(const Value& value, const Names& names) {
    const std::optional<std::size_t> found = find_name(value.text, names);
    if (value.kind != Value::Kind::text || !found) {
        const std::string cause =
            value.kind == Value::Kind::text ? "unknown value " + in_quotes(value.text) : "this is " + value.describe();
        throw InputError(value.origin, cause + ". " + suggest(value.text, names));
    }
    return static_cast<int>(*found);
}

std::vector<Value> items_of(const Value& value) {
    return value.kind == Value::Kind::list ? value.items : std::vector<Value>{value};
}

const Value& lone_item(const Value& value) {
    return value.kind == Value::Kind::list && value.items.size() == 1 ? value.items.front() : value;
}

const char* hint_at_decimal_comma(const Value& list, std::size_t wanted) {
    const auto are_whole = [](const Value& one, const Value& next) {
        return one.kind == Value::Kind::integer && next.kind == Value::Kind::integer;
    };
    const bool may_be = list.items.size() > wanted &&
                        std::adjacent_find(list.items.begin(), list.items.end(), are_whole) != list.items.end();
    return may_be ? ". In a list a decimal comma splits a number in two, so write 0.5 for 0,5" : "";
}

std::vector<Value> items_for_axes(const Value& value, int dimension) {
    std::vector<Value> items = items_of(value);
    if (items.size() != static_cast<std::size_t>(dimension)) {
        throw InputError(value.origin,
                         fmt::format("this is {0}, but the mesh is {1}-D. Give a list of {1}, one for each axis{2}",
                                     value.describe(), dimension,
                                     hint_at_decimal_comma(value, static_cast<std::size_t>(dimension))));
    }
    return items;
}

}  // namespace fluxmarch
