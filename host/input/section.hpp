// Reads one table of a case: refuses unknown keys, warns of idle ones, and writes down what was used.
#pragma once

#include <set>
#include <string>

#include "host/input/document.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

class Section {
public:
    // Throws InputError unless `table` is a table with only these keys. What is read is copied to the table `record`.
    Section(const Value& table, const Names& keys, Value& record);

    const Origin& origin() const { return table_.origin; }
    // Of the key, or of the table if the key is not there.
    Origin origin(const std::string& key) const;

    bool has(const std::string& key) const { return table_.find(key) != nullptr; }
    // Null if the key is not there.
    const Value* take(const std::string& key);
    // Without taking it.
    const Value* peek(const std::string& key) const { return table_.find(key); }
    // Takes a text, and writes down another in its place.
    void take_as(const std::string& key, const std::string& text);
    const Value& require(const std::string& key, const std::string& example);
    // `fallback` is TOML.
    Value take_or(const std::string& key, const std::string& fallback);
    // The place among `names` of the key's value. The first is the default.
    int choose(const std::string& key, const Names& names);

    // The same for a key that must be there.
    int require_choice(const std::string& key, const Names& names, const std::string& example);
    // It is false by default, and then not written down, so that a checkpoint without the key has the same case.
    bool is_set(const std::string& key);

    void refuse_both(const std::string& key, const std::string& rival) const;
    // For the keys that were not taken. `reason` goes on from "has no effect".
    void warn_of_idle_keys(const std::string& reason, Warnings& warnings) const;

private:
    void write_down(const Value& entry);

    const Value& table_;
    Value& record_;
    std::set<std::string> taken_;
};

// The table of that name, made empty if it is not there. Throws InputError if the name holds something else.
Value& table_in(Value& parent, const std::string& name);

void expect_table(const Value& value);
const std::string& text_of(const Value& value);
int choice_of(const Value& value, const Names& names);

// A list of one may be written bare, and a lone value as a list of one.
std::vector<Value> items_of(const Value& value);
const Value& lone_item(const Value& value);
// A sentence more for a list that is too long, or nothing.
const char* hint_at_decimal_comma(const Value& list, std::size_t wanted);
// A list with an item for each axis.
std::vector<Value> items_for_axes(const Value& value, int dimension);

}  // namespace fluxmarch
