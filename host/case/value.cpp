#include "host/case/value.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/text/spelling.hpp"

namespace fluxmarch {

Value Value::of_text(std::string text) { return {Kind::text, "", {}, std::move(text), 0, 0, {}}; }

Value Value::of_integer(std::int64_t integer) {
    return {Kind::integer, "", {}, "", integer, static_cast<double>(integer), {}};
}

Value Value::of_real(double real) { return {Kind::real, "", {}, "", 0, real, {}}; }

Value Value::of_table(const std::vector<std::pair<std::string, Value>>& entries) {
    Value table;
    for (const auto& [key, entry] : entries) {
        table.items.emplace_back(entry).name = key;
    }
    return table;
}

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
    if (kind == Kind::boolean) {
        return integer != 0 ? "true" : "false";
    }
    if (kind == Kind::real) {
        const std::string digits = fmt::format("{}", real);
        return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
    }
    return kind == Kind::integer ? std::to_string(integer) : toml_string(text);
}

std::string key_below(const std::string& parent, const std::string& name) {
    return parent.empty() ? toml_key(name) : parent + "." + toml_key(name);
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
    const auto is_bare = [](char letter) { return is_in_name(letter) || letter == '-'; };
    return !name.empty() && std::all_of(name.begin(), name.end(), is_bare) ? name : toml_string(name);
}

}  // namespace fluxmarch
