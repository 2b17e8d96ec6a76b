#include "host/input/formula_reader.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/formula/tokens.hpp"
#include "host/text/encoding.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

// The part of a formula around a position, with a mark below it.
std::string excerpt(const std::string& formula, std::size_t position) {
    constexpr std::size_t margin = 50;
    const std::size_t first = position > margin ? position - margin : 0;
    std::string part = formula.substr(first, 2 * margin);
    std::replace_if(
        part.begin(), part.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
    return fmt::format("\n    {}\n    {}^", part, std::string(position - first, ' '));
}

// A lone number may have a decimal comma. In a formula that separates arguments.
std::string formula_of(const Value& value) {
    std::string text = with_plain_signs(value.text);
    if (const std::optional<TypedNumber> number = read_number(text); number && number->mark == ',') {
        if (number->is_ambiguous) {
            throw InputError(value.origin, complaint_about_mark(text));
        }
        text[text.find(',')] = '.';
    }
    return text;
}

template <class Action>
auto with_formula_of(const Value& value, const Action& action) {
    const std::string formula = formula_of(value);
    try {
        return action(formula);
    } catch (const FormulaError& error) {
        const bool has_position = error.position() != FormulaError::nowhere;
        throw InputError(value.origin, error.what() + (has_position ? excerpt(formula, error.position()) : ""));
    }
}

// Those of functions are left out.
Names names_in(const Value& value, const Scope& scope) {
    const std::vector<Token> tokens = with_formula_of(value, tokenize);
    Names names;
    for (auto token = tokens.begin(); token->kind != Token::Kind::end; ++token) {
        if (token->kind == Token::Kind::name && token[1].text != "(") {
            names.push_back(name_meant(token->text, scope).value_or(token->text));
        }
    }
    return names;
}

void check_constant_name(const Value& constant) {
    if (!is_name(constant.name)) {
        throw InputError(constant.origin,
                         "a formula could not use this name. Use letters, digits and _, and start with a letter");
    }
    if (built_in_names().count(constant.name) > 0) {
        throw InputError(constant.origin, "formulas already have this name. Choose another");
    }
}

void check_constant(const Value& value, double number, Sign sign) {
    if (!std::isfinite(number) || !has_sign(number, sign)) {
        const std::string subject = value.kind == Value::Kind::text ? in_quotes(value.text) : value.to_toml();
        throw InputError(value.origin, subject + " " + complaint_about(std::isfinite(number), sign));
    }
}

}  // namespace

FormulaReader::FormulaReader(const Value& constants, const Scope& data, Case& target, Warnings& warnings)
    : constants_(constants), case_(target), warnings_(warnings), scope_(built_in_names()) {
    scope_.insert(data.begin(), data.end());
    if (!target.fields.empty()) {
        put_in_scope(target.fields);
    }
    define_constants();
}

// Depth first, so that each constant comes after those that it uses. The chain may be too long for recursion.
void FormulaReader::define_constants() {
    struct Pending {
        const Value* value;
        Names needs;
        bool is_open = false;
    };
    std::map<std::string, Pending> pending;
    for (const Value& constant : constants_.items) {
        check_constant_name(constant);
        // Until it is defined, this lets "did you mean" find the name.
        scope_[constant.name] = 0;
    }
    for (const Value& constant : constants_.items) {
        pending[constant.name] = {&constant, names_in(constant, scope_)};
    }
    for (const Value& constant : constants_.items) {
        for (Names path{constant.name}; !path.empty() && pending.count(path.back()) > 0;) {
            Pending& last = pending[path.back()];
            last.is_open = true;
            if (last.needs.empty()) {
                scope_[path.back()] = parse(*last.value);
                pending.erase(path.back());
                path.pop_back();
                continue;
            }
            const auto needed = pending.find(last.needs.back());
            last.needs.pop_back();
            if (needed != pending.end() && needed->second.is_open) {
                const auto circle = fmt::join(std::find(path.begin(), path.end(), needed->first), path.end(), " -> ");
                throw InputError(
                    last.value->origin,
                    fmt::format("constants define one another in a circle ({:.200} -> {}). Give one a value",
                                fmt::to_string(circle), needed->first));
            }
            if (needed != pending.end()) {
                path.push_back(needed->first);
            }
        }
    }
}

void FormulaReader::name_fields(const Names& fields) {
    put_in_scope(fields);
    for (const Value& constant : constants_.items) {
        if (scope_[constant.name].variables().has(Op::q)) {
            throw InputError(constant.origin, "this equation has no field q. Write it without q");
        }
    }
}

void FormulaReader::put_in_scope(const Names& fields) {
    for (const Value& constant : constants_.items) {
        if (std::count(fields.begin(), fields.end(), constant.name) > 0) {
            throw InputError(constant.origin, "this equation has a field of this name. Choose another");
        }
    }
    scope_.erase("q");
    int number = 0;
    for (const std::string& field : fields) {
        scope_[field] = Expression::variable(Op::q, number++);
    }
    fields_text_ = fields.size() > 5 ? "the fields" : list_of(fields, "and");
}

// min, max and hypot take any number of arguments, so a decimal comma in them is no error.
void FormulaReader::warn_of_split_number(const Value& value) {
    struct Call {
        int commas = 0;
        std::string function;
        std::string suspect;
    };
    std::vector<Call> calls;
    const std::vector<Token> tokens = with_formula_of(value, tokenize);
    for (auto token = tokens.begin(); token != tokens.end(); ++token) {
        if (token->text == "(") {
            calls.push_back({0, token != tokens.begin() ? lower_case(token[-1].text) : "", ""});
        } else if (token->text == ",") {
            ++calls.back().commas;
            const std::string joined = token[-1].text + "," + token[1].text;
            calls.back().suspect =
                token[1].position == token->position + 1 && read_number(joined) ? joined : calls.back().suspect;
        } else if (token->text == ")") {
            if (const Call& call = calls.back(); call.commas > 1 && call.function != "if" && !call.suspect.empty()) {
                warnings_.add(value.origin, fmt::format("{} is read as two arguments of {}. Write a decimal point if "
                                                        "it is one number, or else a space after the comma",
                                                        call.suspect, call.function));
            }
            calls.pop_back();
        }
    }
}

Expression FormulaReader::parse(const Value& value) {
    const bool is_number = value.is_number();
    if (!is_number && value.kind != Value::Kind::text) {
        throw InputError(value.origin,
                         fmt::format("this is {}. Write a number, or a formula in quotation marks", value.describe()));
    }
    for (const std::string& name : names_in(value, scope_)) {
        used_.insert(name);
    }
    Expression result =
        is_number ? value.real
                  : with_formula_of(value, [&](const std::string& formula) { return parse_formula(formula, scope_); });
    warn_of_split_number(value);
    if (result.is_constant()) {
        check_constant(value, result.value(), Sign::any);
    }
    return result;
}

Expression FormulaReader::expression(const Value& value, Depends depends) {
    Expression result = parse(value);
    const Variables used = result.variables();
    if (depends == Depends::on_nothing && !used.none()) {
        throw InputError(value.origin, "this must be one number. Write it without x, y, z, t, data and the fields");
    }
    if (depends != Depends::on_all && used.has(Op::q)) {
        throw InputError(
            value.origin,
            fmt::format("only source, diffusivity and a flux or robin boundary may depend on {0}. Write it without {0}",
                        fields_text_));
    }
    if (depends == Depends::on_place && used.has(Op::t)) {
        throw InputError(value.origin, "this cannot change in time. Write it without t, and without data that do");
    }
    for (const std::shared_ptr<const Data>& data : result.all_data()) {
        keys_of_data_[data.get()].push_back(value.origin.key);
    }
    for (int axis = case_.box.dimension; axis < 3; ++axis) {
        if (used.has_axis(axis)) {
            warnings_.add(value.origin, fmt::format("{} is 0 on this {}-D mesh", axis_name(axis), case_.box.dimension));
            result = result.substituted(static_cast<Op>(axis), 0);
        }
    }
    return result;
}

CaseFormula FormulaReader::formula(const Value& value, Depends depends, Sign sign) {
    const Expression result = expression(value, depends);
    if (result.is_constant()) {
        check_constant(value, result.value(), sign);
    }
    return entered(result, sign, value.origin);
}

CaseFormula FormulaReader::entered(const Expression& expression, Sign sign, const Origin& origin) {
    // The origin may be one of the list.
    case_.formula_origins.push_back(Origin(origin));
    return {expression, sign, static_cast<int>(case_.formula_origins.size()) - 1};
}

Expression FormulaReader::formula_of_s(const Value& value) {
    const Scope saved = scope_;
    scope_["s"] = 0.5;
    const bool is_of_s = parse(value).is_constant();
    scope_["s"] = Expression::variable(Op::x);
    Expression result = parse(value);
    scope_ = saved;
    if (!is_of_s) {
        throw InputError(
            value.origin,
            "this may depend only on s, which runs from 0 to 1. Write it without x, y, z, t, data and the fields");
    }
    return result;
}

double FormulaReader::number(const Value& value, Sign sign) {
    const double result = expression(value, Depends::on_nothing).value();
    check_constant(value, result, sign);
    return result;
}

Index FormulaReader::whole_number(const Value& value, Index least) {
    constexpr double largest = 4e18;
    const double real = number(value);
    // 0.3/0.1 is 3, though round-off says otherwise.
    const double whole = std::round(real);
    if (std::abs(real - whole) > 1e-9 || whole < static_cast<double>(least)) {
        throw InputError(
            value.origin,
            fmt::format("this is {}. Give a whole number of {} or more{}", real, least,
                        value.text.find(',') != std::string::npos ? ", or a list in [square brackets]" : ""));
    }
    if (value.has_three_decimals || read_number(value.text).value_or(TypedNumber{}).is_ambiguous) {
        warnings_.add(value.origin,
                      fmt::format("{0}.000 is read as {0}. Write {0}000 if the point separates thousands", whole));
    }
    if (whole > largest) {
        throw InputError(value.origin,
                         fmt::format("this is {:g}, and the limit is {:g}. Give a smaller number", real, largest));
    }
    return static_cast<Index>(whole);
}

void FormulaReader::warn_of_unused_constants() const {
    for (const Value& constant : constants_.items) {
        if (used_.count(constant.name) == 0) {
            const auto is_alike = [&](const std::string& name) { return are_alike(name, constant.name); };
            const auto alike = std::find_if(used_.begin(), used_.end(), is_alike);
            warnings_.add(constant.origin,
                          "this constant has no effect, since nothing uses it" +
                              (alike != used_.end() ? fmt::format(". Did you mean \"{}\"?", *alike) : ""));
        }
    }
}

}  // namespace fluxmarch
