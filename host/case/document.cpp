#include "host/case/document.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <sstream>

#include <fmt/format.h>
#include <toml++/toml.h>

#include "host/support/words.hpp"

namespace fluxmarch {
namespace {

constexpr int deepest_table = 8;

std::string key_below(const std::string& parent, const std::string& name) {
    return parent.empty() ? toml_key(name) : parent + "." + toml_key(name);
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

// `has_lines` is false for an override, which is no line of a file.
Value convert(const toml::node& node, Origin origin, bool has_lines, int depth) {
    origin.line = has_lines && depth > 0 ? static_cast<int>(node.source().begin.line) : 0;
    if (depth > deepest_table) {
        throw InputError(origin, "tables and lists are nested too deep here. Remove some brackets or dots");
    }
    Value value;
    if (const auto* table = node.as_table()) {
        for (const auto& [key, entry] : *table) {
            const std::string name(key.str());
            value.items.push_back(
                convert(entry, {origin.source, 0, key_below(origin.key, name)}, has_lines, depth + 1));
            value.items.back().name = name;
        }
        std::stable_sort(value.items.begin(), value.items.end(),
                         [](const Value& a, const Value& b) { return a.origin.line < b.origin.line; });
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
    } else {
        value.kind = node.is_boolean() ? Value::Kind::boolean : Value::Kind::date;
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
    return line.substr(0, line.find('\r'));
}

std::optional<toml::table> try_parse(const std::string& text) {
    try {
        return toml::parse(text);
    } catch (const toml::parse_error&) {
        return std::nullopt;
    }
}

// The parts of a dotted key, or none if it is not one.
Names parts_of_key(const std::string& key) {
    Names parts;
    const std::optional<toml::table> parsed = try_parse(key + " = 0");
    for (const toml::table* table = parsed ? &*parsed : nullptr; table != nullptr && table->size() == 1;) {
        const auto entry = *table->begin();
        parts.emplace_back(entry.first.str());
        table = entry.second.as_table();
    }
    return parts;
}

Value value_of_override(const std::string& text, const Origin& origin) {
    if (const std::optional<toml::table> parsed = try_parse("value = " + text); parsed && parsed->size() == 1) {
        return convert(*parsed->get("value"), origin, false, 1);
    }
    Value value;
    value.origin = origin;
    value.kind = Value::Kind::text;
    value.text = text;
    return value;
}

// An override of one key of such a pair takes the place of the other, if the file has that.
void remove_rival(Value& table, const Value& winner) {
    using Rivals = std::array<const char*, 2>;
    for (const Rivals& pair :
         {Rivals{"time", "steady"}, Rivals{"time.end", "time.steps"}, Rivals{"time.cfl", "time.dt"},
          Rivals{"equation.velocity", "equation.stream_function"}}) {
        const auto is_rival = [&](const Value& entry) {
            return entry.origin.line > 0 && std::count(pair.begin(), pair.end(), entry.origin.key) > 0 &&
                   std::count(pair.begin(), pair.end(), winner.origin.key) > 0;
        };
        table.items.erase(std::remove_if(table.items.begin(), table.items.end(), is_rival), table.items.end());
    }
}

}  // namespace

const Value* Value::find(const std::string& key) const {
    const auto found = std::find_if(items.begin(), items.end(), [&](const Value& item) { return item.name == key; });
    return found != items.end() ? &*found : nullptr;
}

Value* Value::find(const std::string& key) { return const_cast<Value*>(std::as_const(*this).find(key)); }

std::string Value::describe() const {
    switch (kind) {
    case Kind::table:
        return "a table";
    case Kind::list:
        return items.empty() ? "an empty list" : fmt::format("a list of {}", items.size());
    case Kind::text:
        return "the text " + in_quotes(text);
    case Kind::boolean:
        return "true or false";
    case Kind::date:
        return "a date or time";
    default:
        return "the number " + to_toml();
    }
}

std::string Value::to_toml() const {
    if (kind == Kind::list) {
        Names texts;
        std::transform(items.begin(), items.end(), std::back_inserter(texts), std::mem_fn(&Value::to_toml));
        return fmt::format("[{}]", fmt::join(texts, ", "));
    }
    if (kind == Kind::real) {
        const std::string digits = fmt::format("{}", real);
        return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
    }
    return kind == Kind::integer ? std::to_string(integer) : toml_string(text);
}

Value parse_document(std::string_view text, const std::string& source) {
    refuse_endless_keys(text, source);
    try {
        return convert(toml::parse(text), {source, 0, ""}, true, 0);
    } catch (const toml::parse_error& error) {
        const auto line = static_cast<int>(error.source().begin.line);
        throw InputError({source, line, ""},
                         fmt::format("this is not valid TOML ({}). Write each line as key = value, each key once, and "
                                     "names and formulas in \"quotation marks\"\n    {:.200}",
                                     error.description(), line_of(text, line)));
    }
}

void apply_override(Value& document, const std::string& setting) {
    Origin origin{"--set " + in_quotes(setting), 0, ""};
    refuse_endless_keys(setting, origin.source);
    const std::size_t equals = setting.find('=');
    const Names parts = equals != std::string::npos ? parts_of_key(setting.substr(0, equals)) : Names{};
    if (parts.empty() || parts.size() > deepest_table) {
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
        entry = table->find(part);
        if (entry == nullptr) {
            entry = &table->items.emplace_back();
            entry->name = part;
            entry->origin = origin;
        }
    }
    *entry = value_of_override(setting.substr(equals + 1), origin);
    entry->name = parts.back();
    const Value winner = *entry;
    if (table != &document) {
        remove_rival(*table, winner);
    }
    const Value top = *document.find(parts.front());
    if (top.origin.line == 0) {
        remove_rival(document, top);
    }
}

std::string toml_string(const std::string& text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        const auto code = static_cast<unsigned char>(letter);
        if (code < 0x20 || code == 0x7F) {
            quoted += letter == '\n' ? "\\n" : fmt::format("\\u{:04X}", code);
        } else {
            quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
        }
    }
    return quoted + "\"";
}

std::string toml_key(const std::string& name) {
    const auto is_bare = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
    };
    return !name.empty() && std::all_of(name.begin(), name.end(), is_bare) ? name : toml_string(name);
}

}  // namespace fluxmarch
