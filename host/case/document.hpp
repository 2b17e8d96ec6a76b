// A case file as a tree of values that know where they were written.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "host/support/errors.hpp"

namespace fluxmarch {

struct Value {
    enum class Kind { table, list, text, integer, real, boolean, date };

    Kind kind = Kind::table;
    // Its key in the table that holds it.
    std::string name;
    Origin origin;
    std::string text;
    std::int64_t integer = 0;
    // Set for an integer too.
    double real = 0;
    // A list's items, or a table's entries in the order of the file.
    std::vector<Value> items;

    Value* find(const std::string& key);
    const Value* find(const std::string& key) const;
    // As "a list of 2", for messages.
    std::string describe() const;
    std::string to_toml() const;
};

// `source` names the text in messages. Both throw InputError.
Value parse_document(std::string_view text, const std::string& source);
// `setting` is KEY=VALUE, with a dotted key. VALUE is TOML, or else taken as a string.
void apply_override(Value& document, const std::string& setting);

std::string toml_string(const std::string& text);
// In quotation marks only if TOML needs them.
std::string toml_key(const std::string& name);

}  // namespace fluxmarch
