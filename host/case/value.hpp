// A case file as a tree of values that know where they were written.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "host/support/errors.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {

// Numbers that a program hands over in place of a data file.
struct GivenArray {
    // The last axis is the fastest.
    std::vector<std::int64_t> shape;
    std::vector<double> values;
    // For each value. Each is empty if it is not given, and then all are for the cells of the mesh.
    std::vector<double> times{};
    std::array<std::vector<double>, 3> coordinates{};
};

struct Value {
    enum class Kind { table, list, text, integer, real, boolean, date };

    Kind kind = Kind::table;
    // Its key in the table that holds it.
    std::string name;
    Origin origin;
    std::string text;
    // 1 for true.
    std::int64_t integer = 0;
    // Set for an integer too.
    double real = 0;
    // A list's items, or a table's entries in the order of the file.
    std::vector<Value> items;
    // A whole number that is written as 10.000.
    bool has_three_decimals = false;
    // Of the text that names a data file, if it has none but this.
    std::shared_ptr<const GivenArray> array{};

    static Value of_text(std::string text);
    static Value of_integer(std::int64_t integer);
    static Value of_real(double real);
    static Value of_table(const std::vector<std::pair<std::string, Value>>& entries);

    bool is_number() const { return kind == Kind::integer || kind == Kind::real; }
    Value* find(const std::string& key);
    const Value* find(const std::string& key) const;
    // As "a list of 2", for messages.
    std::string describe() const;
    std::string to_toml() const;
};

std::string key_below(const std::string& parent, const std::string& name);

std::string toml_string(const std::string& text);
// In quotation marks only if TOML needs them.
std::string toml_key(const std::string& name);

}  // namespace fluxmarch
