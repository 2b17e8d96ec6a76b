#include "host/input/document.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <sstream>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "host/input/typed_toml.hpp"
#include "host/support/free_memory.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr int deepest_table = 8;

std::string spelling_below(const std::string& parent, std::string_view name) {
    if (parent == "constants" || holds_named_tables(parent)) {
        return std::string(name);
    }
    std::string key = lower_case(trimmed(name));
    std::replace_if(
        key.begin(), key.end(), [](char letter) { return letter == '-' || letter == ' '; }, '_');
    return key;
}

// Tables whose names differed only in their spelling become one.
void join_namesakes(Value& table) {
    std::map<std::string, std::size_t> places;
    for (Value& entry : std::exchange(table.items, {})) {
        const auto [place, is_new] = places.emplace(entry.name, table.items.size());
        if (is_new) {
            table.items.push_back(std::move(entry));
            continue;
        }
        Value& first = table.items[place->second];
        if (first.kind != Value::Kind::table || entry.kind != Value::Kind::table) {
            throw InputError(entry.origin, "this key stands twice, in two spellings. Keep one");
        }
        std::move(entry.items.begin(), entry.items.end(), std::back_inserter(first.items));
        join_namesakes(first);
    }
}

// toml++ recurses once for each part of a dotted key, so an endless one would overflow the stack.
void refuse_endless_keys(std::string_view text, const std::string& source) {
    constexpr int most_dots = 5'000;
    int line = 1;
    int dots = 0;
    for (const char letter : text) {
        line += letter == '\n' ? 1 : 0;
        dots = letter == '\n' || letter == ',' || letter == '=' ? 0 : dots + (letter == '.' ? 1 : 0);
        if (dots > most_dots) {
            throw InputError({source, line, ""},
                             fmt::format("over {} dots stand in one key or value. Shorten it", most_dots));
        }
    }
}

void refuse_beyond_memory(std::string_view text, const Origin& origin) {
    constexpr double bytes_of_a_value = 600;
    const auto values = static_cast<double>(std::count_if(text.begin(), text.end(), [](char letter) {
        return letter == ',' || letter == ';' || letter == '=' || letter == '[';
    }));
    if (values > 10'000 && values * bytes_of_a_value > free_memory()) {
        throw InputError(
            origin,
            fmt::format("its {} need {} of memory, and {} is free. Give a formula in place of a long list",
                        counted(values, "value"), bytes_text(values * bytes_of_a_value), bytes_text(free_memory())));
    }
}

// `has_lines` is false for an override, which is no line of a file.
Value convert(const toml::node& node, Origin origin, bool has_lines, int depth) {
    origin.line = has_lines && depth > 0 ? static_cast<int>(node.source().begin.line) : 0;
    if (depth > deepest_table) {
        throw InputError(origin, "tables and lists are nested too deep here. Remove some brackets or dots");
    }
    Value value;
    if (const auto* table = node.as_table()) {
        for (const auto& [key, entry] : *table) {
            const std::string name = spelling_below(origin.key, key.str());
            value.items.push_back(
                convert(entry, {origin.source, 0, key_below(origin.key, name)}, has_lines, depth + 1));
            value.items.back().name = name;
        }
        std::stable_sort(value.items.begin(), value.items.end(),
                         [](const Value& a, const Value& b) { return a.origin.line < b.origin.line; });
        join_namesakes(value);
    } else if (const auto* list = node.as_array()) {
        value.kind = Value::Kind::list;
        value.items.reserve(list->size());
        for (const toml::node& item : *list) {
            value.items.push_back(convert(item, origin, has_lines, depth + 1));
        }
    } else if (const auto* text = node.as_string()) {
        value.kind = Value::Kind::text;
        value.text = text->get();
    } else if (const auto* integer = node.as_integer()) {
        value.kind = Value::Kind::integer;
        value.integer = integer->get();
        value.real = static_cast<double>(value.integer);
    } else if (const auto* real = node.as_floating_point()) {
        value.kind = Value::Kind::real;
        value.real = real->get();
        const std::size_t length = node.source().end.column - node.source().begin.column;
        value.has_three_decimals =
            value.real >= 1 && value.real < 1000 && length == fmt::format("{:.3f}", value.real).size();
    } else {
        value.kind = node.is_boolean() ? Value::Kind::boolean : Value::Kind::date;
        value.integer = node.is_boolean() && node.as_boolean()->get() ? 1 : 0;
    }
    value.origin = std::move(origin);
    return value;
}

std::string line_of(std::string_view text, int number) {
    std::istringstream lines{std::string(text)};
    std::string line;
    for (int count = 0; count < number; ++count) {
        std::getline(lines, line);
    }
    return line;
}

std::optional<toml::table> try_parse(std::string_view text, const std::string& source) {
    refuse_endless_keys(text, source);
    try {
        return toml::parse(text);
    } catch (const toml::parse_error&) {
        return std::nullopt;
    }
}

}  // namespace

bool holds_named_tables(const std::string& key) {
    return key == "boundary" || key == "data" || key == "region" || key == "source" || key == "output.lines";
}

Names parts_of_key(const std::string& key, const std::string& source) {
    Names parts;
    std::string parent;
    const std::optional<toml::table> parsed = try_parse(key + " = 0", source);
    for (const toml::table* table = parsed ? &*parsed : nullptr; table != nullptr && table->size() == 1;) {
        const auto entry = *table->begin();
        parent = key_below(parent, parts.emplace_back(spelling_below(parent, entry.first.str())));
        table = entry.second.as_table();
    }
    return parts.size() <= deepest_table ? parts : Names{};
}

std::optional<Value> parse_value(const std::string& text, const Origin& origin) {
    const std::optional<toml::table> parsed = try_parse("value = " + text, origin.source);
    return parsed && parsed->size() == 1 ? std::optional(convert(*parsed->get("value"), origin, false, 1))
                                         : std::nullopt;
}

Value parse_document(std::string_view text, const std::string& source) {
    const Origin origin{source, 0, ""};
    refuse_beyond_memory(text, origin);
    if (const std::optional<toml::table> valid = try_parse(text, source)) {
        return convert(*valid, origin, true, 0);
    }
    try {
        const std::string mended = mend_toml(text, origin);
        refuse_endless_keys(mended, source);
        return convert(toml::parse(mended), origin, true, 0);
    } catch (const toml::parse_error& error) {
        const auto number = static_cast<int>(error.source().begin.line);
        const std::string line = line_of(text, number);
        throw InputError({source, number, ""}, fmt::format("this is not valid TOML ({}). {}\n    {:.200}",
                                                           error.description(), cure_for_toml(line), line));
    }
}

}  // namespace fluxmarch
