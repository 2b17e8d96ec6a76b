// Turns a case's values into numbers and formulas, with the case's constants in scope.
#pragma once

#include <set>

#include "host/case/bad_value.hpp"
#include "host/case/case.hpp"
#include "host/formula/parser.hpp"
#include "host/input/document.hpp"

namespace fluxmarch {

// What a key's formula may depend on.
enum class Depends { on_nothing, on_place, on_place_and_time, on_all };

// Every function throws InputError.
class FormulaReader {
public:
    // Formulas are entered in `target.formula_origins`, and see the dimension of `target.box`.
    // Constants may use the fields that `target` already names.
    FormulaReader(const Value& constants, const Scope& data, Case& target, Warnings& warnings);

    // Puts these in place of q, once the constants are defined.
    void name_fields(const Names& fields);

    // Lets later formulas use it, unless a constant has the name.
    void offer_name(const std::string& name, const Expression& meaning) { scope_.emplace(name, meaning); }

    Expression expression(const Value& value, Depends depends);
    CaseFormula formula(const Value& value, Depends depends, Sign sign = Sign::any);
    // As it is written, before an axis that the mesh lacks is taken as 0.
    Variables variables_in(const Value& value) { return parse(value).variables(); }
    // A formula of s alone, which stands in it as x.
    Expression formula_of_s(const Value& value);
    double number(const Value& value, Sign sign = Sign::any);
    Index whole_number(const Value& value, Index least);

    // A formula that was put together from others.
    CaseFormula entered(const Expression& expression, Sign sign, const Origin& origin);

    // The keys whose formulas have used it so far.
    const Names& keys_that_use(const Data& data) { return keys_of_data_[&data]; }
    void warn_of_unused_constants() const;

private:
    void put_in_scope(const Names& fields);
    void define_constants();
    Expression parse(const Value& value);
    void warn_of_split_number(const Value& value);

    const Value& constants_;
    Case& case_;
    Warnings& warnings_;
    Scope scope_;
    std::set<std::string> used_;
    std::map<const Data*, Names> keys_of_data_;
    std::string fields_text_ = "q";
};

}  // namespace fluxmarch
