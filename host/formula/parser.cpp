// Recursive descent, from the loosest operator to the tightest: ||, &&, comparisons, + -, * /, signs, powers.
#include "host/formula/parser.hpp"

#include <optional>

#include <fmt/format.h>

#include "host/formula/tokens.hpp"
#include "host/text/spelling.hpp"
#include "host/text/words.hpp"

namespace fluxmarch {
namespace {

constexpr int deepest_nesting = 200;

struct Function {
    Op op;
    std::size_t arguments;
    // Whether further arguments are folded in, one at a time.
    bool takes_more = false;
};

const std::map<std::string, Function>& functions() {
    // clang-format off
    static const std::map<std::string, Function> table{
        {"sin", {Op::sin, 1}},     {"cos", {Op::cos, 1}},     {"tan", {Op::tan, 1}},     {"asin", {Op::asin, 1}},
        {"acos", {Op::acos, 1}},   {"atan", {Op::atan, 1}},   {"sinh", {Op::sinh, 1}},   {"cosh", {Op::cosh, 1}},
        {"tanh", {Op::tanh, 1}},   {"exp", {Op::exp, 1}},     {"log", {Op::log, 1}},     {"log10", {Op::log10, 1}},
        {"sqrt", {Op::sqrt, 1}},   {"abs", {Op::abs, 1}},     {"sign", {Op::sign, 1}},   {"floor", {Op::floor, 1}},
        {"ceil", {Op::ceil, 1}},   {"erf", {Op::erf, 1}},     {"erfc", {Op::erfc, 1}},   {"atan2", {Op::atan2, 2}},
        {"mod", {Op::mod, 2}},     {"pow", {Op::power, 2}},   {"if", {Op::select, 3}},
        {"min", {Op::min, 2, true}}, {"max", {Op::max, 2, true}}, {"hypot", {Op::hypot, 2, true}}};
    // clang-format on
    return table;
}

template <class Map>
Names keys_of(const Map& map) {
    Names names;
    for (const auto& entry : map) {
        names.push_back(entry.first);
    }
    return names;
}

class Parser {
public:
    Parser(const std::string& text, const Scope& scope) : tokens_(tokenize(text)), scope_(scope) {}

    Expression whole() {
        if (next().kind == Token::Kind::end) {
            throw FormulaError("the formula is empty. Write a number or a formula, such as \"sin(2*pi*x)\"");
        }
        Expression result = either();
        if (next().kind != Token::Kind::end) {
            refuse_next();
        }
        return result;
    }

private:
    using Level = Expression (Parser::*)();
    using Operators = std::initializer_list<std::pair<const char*, Op>>;

    const Token& next() const { return tokens_[position_]; }

    bool take(const char* symbol) {
        const bool found = next().kind == Token::Kind::symbol && next().text == symbol;
        position_ += found ? 1 : 0;
        return found;
    }

    std::optional<Op> take_one_of(Operators operators) {
        for (const auto& [symbol, op] : operators) {
            if (take(symbol)) {
                return op;
            }
        }
        return std::nullopt;
    }

    Expression chain(Level operand, Operators operators) {
        Expression result = (this->*operand)();
        while (const std::optional<Op> op = take_one_of(operators)) {
            result = Expression::apply(*op, {result, (this->*operand)()});
        }
        return result;
    }

    Expression nested(Level level) {
        if (++depth_ > deepest_nesting) {
            throw FormulaError(fmt::format("the formula is nested {} deep here, and the limit is {}. Move parts to "
                                           "[constants]",
                                           depth_, deepest_nesting),
                               next().position);
        }
        Expression result = (this->*level)();
        --depth_;
        return result;
    }

    Expression either() { return chain(&Parser::both, {{"||", Op::logical_or}}); }
    Expression both() { return chain(&Parser::comparison, {{"&&", Op::logical_and}}); }
    Expression sum() { return chain(&Parser::term, {{"+", Op::add}, {"-", Op::subtract}}); }
    Expression term() { return chain(&Parser::signed_power, {{"*", Op::multiply}, {"/", Op::divide}}); }

    // a < b < c is a < b && b < c.
    Expression comparison() {
        Expression left = sum();
        std::optional<Expression> all;
        while (true) {
            const bool swapped = next().text == ">" || next().text == ">=";
            const std::optional<Op> op = take_one_of({{"<", Op::less},
                                                      {"<=", Op::less_equal},
                                                      {">", Op::less},
                                                      {">=", Op::less_equal},
                                                      {"==", Op::equal},
                                                      {"!=", Op::not_equal}});
            if (!op) {
                return all.value_or(left);
            }
            const Expression right = sum();
            const Expression link = Expression::apply(*op, {swapped ? right : left, swapped ? left : right});
            all = all ? Expression::apply(Op::logical_and, {*all, link}) : link;
            left = right;
        }
    }

    Expression signed_power() {
        if (take("+")) {
            return nested(&Parser::signed_power);
        }
        if (const std::optional<Op> op = take_one_of({{"-", Op::negate}, {"!", Op::logical_not}})) {
            return Expression::apply(*op, {nested(&Parser::signed_power)});
        }
        Expression base = primary();
        if (take("^") || take("**")) {
            return Expression::apply(Op::power, {base, nested(&Parser::signed_power)});
        }
        return base;
    }

    Expression primary() {
        const Token& token = next();
        if (take("(")) {
            Expression inside = nested(&Parser::either);
            close(token);
            return inside;
        }
        if (token.kind == Token::Kind::end) {
            throw FormulaError("the formula ends too soon. Add a value here", token.position);
        }
        if (token.kind == Token::Kind::symbol) {
            throw FormulaError(fmt::format("a value is missing before \"{}\". Add one", token.text), token.position);
        }
        ++position_;
        if (token.kind == Token::Kind::number) {
            return token.number;
        }
        return next().text == "(" ? call(token) : look_up(token);
    }

    Expression look_up(const Token& name) const {
        if (const std::optional<std::string> meant = name_meant(name.text, scope_)) {
            return scope_.at(*meant);
        }
        if (functions().count(lower_case(name.text)) > 0) {
            throw FormulaError(fmt::format("{0} is a function. Write {0}(...)", name.text), name.position);
        }
        const std::optional<std::string> nearest = near_miss(name.text, keys_of(scope_));
        throw FormulaError(
            fmt::format("unknown name {}. {} it under [constants]", in_quotes(name.text),
                        nearest ? fmt::format("Did you mean \"{}\"? If not, define", *nearest) : "Define"),
            name.position);
    }

    Function function_named(const Token& name) const {
        if (const auto found = functions().find(lower_case(name.text)); found != functions().end()) {
            return found->second;
        }
        throw FormulaError(scope_.count(name.text) > 0
                               ? fmt::format("{0} is not a function. To multiply, write {0}*(...)", name.text)
                               : fmt::format("unknown function {}. {}", in_quotes(name.text),
                                             suggest(name.text, keys_of(functions()))),
                           name.position);
    }

    Expression call(const Token& name) {
        const Function function = function_named(name);
        const Token& bracket = tokens_[position_++];
        std::vector<Expression> arguments;
        do {
            arguments.push_back(nested(&Parser::either));
        } while (take(","));
        close(bracket);
        if (function.takes_more && arguments.size() > function.arguments) {
            Expression result = arguments.front();
            for (auto argument = arguments.begin() + 1; argument != arguments.end(); ++argument) {
                result = Expression::apply(function.op, {result, *argument});
            }
            return result;
        }
        if (arguments.size() != function.arguments) {
            throw FormulaError(
                fmt::format("{} takes {}{}, and has {}. Check its commas", name.text,
                            function.takes_more ? "at least " : "",
                            counted(static_cast<double>(function.arguments), "argument"), arguments.size()),
                name.position);
        }
        return Expression::apply(function.op, std::move(arguments));
    }

    void close(const Token& bracket) {
        if (next().kind == Token::Kind::end) {
            throw FormulaError("this bracket is never closed. Add a \")\"", bracket.position);
        }
        if (!take(")")) {
            refuse_next();
        }
    }

    // For a token that follows a whole value.
    [[noreturn]] void refuse_next() const {
        if (next().text == ")") {
            throw FormulaError("this bracket was never opened. Remove it, or add a \"(\"", next().position);
        }
        if (next().text == ",") {
            throw FormulaError("a comma only separates a function's arguments. Write decimals as 0.5", next().position);
        }
        throw FormulaError(
            fmt::format("an operator is missing before {}. To multiply, write *", in_quotes(next().text)),
            next().position);
    }

    std::vector<Token> tokens_;
    const Scope& scope_;
    std::size_t position_ = 0;
    int depth_ = 0;
};

}  // namespace

const Scope& built_in_names() {
    static const Scope names{{"x", Expression::variable(Op::x)},
                             {"y", Expression::variable(Op::y)},
                             {"z", Expression::variable(Op::z)},
                             {"t", Expression::variable(Op::t)},
                             {"q", Expression::variable(Op::q)},
                             {"pi", M_PI},
                             {"e", M_E}};
    return names;
}

bool is_function_name(const std::string& name) { return functions().count(name) > 0; }

std::optional<std::string> name_meant(const std::string& typed, const Scope& scope) {
    if (scope.count(typed) > 0) {
        return typed;
    }
    Names alike;
    // An undefined T or E is more likely a forgotten constant than the time or Euler's number.
    for (auto entry = scope.begin(); entry != scope.end() && typed != "T" && typed != "E"; ++entry) {
        if (entry->first.size() == typed.size() && find_in_any_case(entry->first, typed) == 0) {
            alike.push_back(entry->first);
        }
    }
    return alike.size() == 1 ? std::optional(alike.front()) : std::nullopt;
}

Expression parse_formula(const std::string& text, const Scope& scope) { return Parser(text, scope).whole(); }

}  // namespace fluxmarch
